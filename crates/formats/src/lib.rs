//! Problem files, formulas, outlines, meshes and results of heatbem.
