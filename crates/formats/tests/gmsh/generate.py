"""Lets Gmsh write the meshes beside this file. They are those of Gmsh 4.15.2 (`pip install gmsh`)."""

from pathlib import Path

import gmsh  # type: ignore

OCC = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1};'
DISK = OCC + "Disk(2) = {0.7, 0.5, 0, 0.2};"
CUT = DISK + "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
BORE = CUT + 'Physical Curve("bore") = {5};'
PLATE = BORE + 'Physical Surface("plate") = {1};'
CURVED = PLATE + "Mesh.ElementOrder = 3; Mesh.SaveParametric = 1;"
QUADS = PLATE + "Mesh.ElementOrder = 2; Mesh.RecombineAll = 1;"
BESIDE = OCC + "Rectangle(2) = {3, 0, 0, 1, 1};"

# The geometry, the version, and whether the file is binary.
MESHES = {
    "curved-2.2": (CURVED, 2.2, False),
    "curved-2.2-binary": (CURVED, 2.2, True),
    "curved-4.1-binary": (CURVED, 4.1, True),
    "quads-2.2-binary": (QUADS, 2.2, True),
    "quads-4.1-binary": (QUADS + "Mesh.SecondOrderIncomplete = 1;", 4.1, True),
    "no-surface-2.2": (BORE, 2.2, False),
    "no-surface-4.1": (BORE, 4.1, True),
    "save-all": (PLATE + "Mesh.SaveAll = 1;", 2.2, True),
    "disk-on-plate": (DISK, 4.1, False),
    "crossing": (OCC + "Rectangle(2) = {1.1, 0.3, 0, 2, 1};", 2.2, False),
    "two-layers": (CUT + "Curve Loop(9) = {6:9}; Plane Surface(9) = {9};", 2.2, False),
    "unmerged": (OCC + "Rectangle(2) = {2, 0.2, 0, 1, 0.5};", 2.2, False),
    "unmerged-core": (CUT + "Disk(3) = {0.7, 0.5, 0, 0.2};", 4.1, False),
    "two-bodies": (BESIDE, 4.1, False),
    "island": (CUT + "Disk(3) = {0.7, 0.5, 0, 0.1};", 2.2, False),
    "one-of-two": (BESIDE + "Physical Surface(1) = {1};", 4.1, False),
}

for name, (geometry, version, binary) in MESHES.items():
    script = Path(__file__).with_name("script.geo")
    script.write_text(geometry + "Mesh.MeshSizeMin = 1; Mesh.MinimumCirclePoints = 5;\n")
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    gmsh.open(str(script))
    gmsh.model.mesh.generate(2)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(str(script.with_name(f"{name}.msh")))
    gmsh.finalize()
    script.unlink()
