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
PAIR = OCC + "Rectangle(2) = {2, 0, 0, 1, 1}; Coherence; Physical Surface(1) = {1, 2};"

BOX = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};'
BOXES = BOX + "Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;"
NESTED = BOX + "Box(2) = {0.25, 0.25, 0.25, 0.5, 0.5, 0.5};"
HOLLOW = NESTED + "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }"

ROD = (
    'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 2, 5}; Cylinder(2) = {0, 0, 2, 0, 0, 6, 5};'
    "Cylinder(3) = {0, 0, 8, 0, 0, 4, 5}; Coherence; Mesh.ElementOrder = 2; MeshSize{:} = 4;"
    'Physical Volume("rest") = {1, 2}; Physical Volume("tip") = {3};'
)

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
    "inner-curve": (PAIR + 'Physical Curve("heater") = {1, 2}; Physical Curve("seam") = {2};', 4.1, True),
    "heptagon": (
        'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 8; Physical Surface(1) = {1};',
        4.1,
        True,
    ),
    "one-of-two-volumes": (BOXES + "Physical Volume(1) = {1};", 4.1, True),
    "stray-curve": (BESIDE + "Physical Surface(1) = {1}; Physical Curve(2) = {6};", 2.2, True),
    "stray-surface": (BOXES + "Physical Volume(1) = {1}; Physical Surface(2) = {7};", 2.2, True),
    "signed-volume": (BOXES + "Physical Volume(1) = {1, 2}; Physical Volume(2) = {-2};", 2.2, True),
    "inner-surface": (BOXES + 'Physical Volume(1) = {1, 2}; Physical Surface("heater") = {1, 2};', 4.1, True),
    "nested-volumes": (NESTED + "Physical Volume(1) = {1, 2};", 2.2, True),
    "nested-skins": (NESTED + "Physical Surface(1) = {1:12};", 4.1, True),
    "crossing-volumes": (BOX + "Box(2) = {0.6, 0.3, 0.2, 1, 1, 1}; Physical Volume(1) = {1, 2};", 2.2, True),
    "hollow": (HOLLOW + "Physical Volume(1) = {1};", 4.1, True),
    "unsaved-cavity": (HOLLOW + "Physical Surface(1) = {13:18};", 4.1, True),
    "../v1-volumes/rod": (ROD, 4.1, True),
}

for name, (geometry, version, binary) in MESHES.items():
    script = Path(__file__).with_name("script.geo")
    script.write_text(geometry + "Mesh.MeshSizeMin = 1; Mesh.MinimumCirclePoints = 5;\n")
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    gmsh.open(str(script))
    gmsh.model.mesh.generate(max(2, gmsh.model.getDimension()))
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(str(script.parent / f"{name}.msh"))
    gmsh.finalize()
    script.unlink()
