//! Temperature fields, VTK files, SVG plots and the HTML report of a heatbem run.
