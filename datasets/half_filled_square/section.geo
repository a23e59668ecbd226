// The section of half_filled_square.toml, in millimetres: gmsh -2 -format msh2 section.geo
side = 10;
size = 2.5;
For i In {0:2}
  Point(1 + i) = {i * side / 2, 0, 0, size};
  Point(4 + i) = {i * side / 2, side, 0, size};
  Line(1 + i) = {1 + i, 4 + i};
EndFor
For i In {0:1}
  Line(4 + i) = {1 + i, 2 + i};
  Line(6 + i) = {4 + i, 5 + i};
  Curve Loop(1 + i) = {4 + i, 2 + i, -(6 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Physical Surface("slab") = {1};
Physical Surface("air") = {2};
