// Makes holder.step, in millimetres: gmsh holder.geo -
SetFactory("OpenCASCADE");

// An aluminium block with rounded corners, two bores for water, and a seat.
Rectangle(1) = {0, 0, 0, 60, 30, 5};
Extrude {0, 0, 16} { Surface{1}; }
Cylinder(2) = {14, 0, 8, 0, 30, 0, 4};
Cylinder(3) = {46, 0, 8, 0, 30, 0, 4};
Cylinder(4) = {30, 15, 6, 0, 0, 10, 7};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2, 3, 4}; Delete; }

// A steel heater that is pressed into the seat, and stands out of it.
Cylinder(5) = {30, 15, 6, 0, 0, 14, 7};

Save "holder.step";
