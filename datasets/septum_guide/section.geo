// The section of septum_guide.toml, in millimetres: gmsh -2 -order 2 -format msh2 section.geo
// The septum is a slit: its two sides are two lines in one place, which meet only at the centre.
Geometry.AutoCoherence = 0;
radius = 10;
size = 4.5;
Point(1) = {0, 0, 0, size};
For i In {0:4}
  Point(2 + i) = {radius * Round(Cos(i * Pi / 2)), radius * Round(Sin(i * Pi / 2)), 0, size};
EndFor
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 3 + i};
EndFor
Line(5) = {6, 1};
Line(6) = {1, 2};
Line(7) = {1, 4};
Curve Loop(1) = {6, 1, 2, -7};
Curve Loop(2) = {7, 3, 4, 5};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Surface("air") = {1, 2};
