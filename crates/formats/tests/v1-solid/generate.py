"""Lets Gmsh write the meshes and the STL files beside this file. They are those of Gmsh 4.15.2 (`pip install gmsh`)."""

from pathlib import Path

import gmsh  # type: ignore

# A block of 2 by 1 by 1, less a step of 1 by 1 by 0.5. Its volume is 1.5, and its area 9.
STEP = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1}; Box(2) = {1, 0, 0.5, 1, 1, 0.5};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }"""
FLOOR = 'Physical Surface("floor") = Surface In BoundingBox{-1, -1, -1, 3, 2, 0.1};'
NAMED = STEP + FLOOR + 'Physical Volume("steel") = {1};'
SKIN = STEP + FLOOR + 'Physical Surface("skin") = Surface{:};'
# A unit cube of hexahedra or of prisms.
BASE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};'
LAYERS = "Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }"

# The geometry, the dimension, the version, and whether the file is binary.
FILES = {
    "tetrahedra-2.2.msh": (NAMED, 3, 2.2, False),
    "tetrahedra-4.1-binary.msh": (NAMED + "Mesh.ElementOrder = 2;", 3, 4.1, True),
    "skin-2.2-binary.msh": (SKIN + "Mesh.RecombineAll = 1;", 2, 2.2, True),
    "skin-4.1.msh": (SKIN, 2, 4.1, False),
    "hexahedra.msh": (BASE + "Recombine Surface{1};" + LAYERS, 3, 4.1, True),
    "prisms.msh": (BASE + LAYERS, 3, 2.2, True),
    "step.stl": (STEP, 2, 2.2, False),
    "step-binary.stl": (STEP, 2, 2.2, True),
}

for name, (geometry, dimension, version, binary) in FILES.items():
    script = Path(__file__).with_name("script.geo")
    script.write_text(geometry + "Mesh.MeshSizeMin = 3;\n")
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    gmsh.open(str(script))
    gmsh.model.mesh.generate(dimension)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(str(script.with_name(name)))
    gmsh.finalize()
    script.unlink()
