// The surface of conformal_patch.toml, in millimetres: gmsh -2 -order 2 -format msh2 sphere.geo
// A meridian is turned about the patch's axis, which is tilted so that the probe stands on the z axis.
SetFactory("OpenCASCADE");
radius = 30;
tilt = 4 / radius;
arcs[] = {0, 4, 14, 20, Pi * radius};
Point(100) = {0, 0, 0};
For i In {0 : 4}
  angle = arcs[i] / radius - tilt;
  Point(i + 1) = {radius * Sin(angle), 0, radius * Cos(angle)};
EndFor
For i In {1 : 4}
  Circle(i) = {i, 100, i + 1};
EndFor
Extrude {{-Sin(tilt), 0, Cos(tilt)}, {0, 0, 0}, 2 * Pi} { Curve{1 : 4}; }
ReverseMesh Surface{2 : 4};
Physical Surface("patch") = {1, 2};
Physical Surface("gap") = {3};
Physical Surface("ground") = {4};

// Edges are shortest round the patch's rim.
Field[1] = MathEval;
Field[1].F = Sprintf("min(16, 3.5 + 0.7 * sqrt((x * (%g) + z * (%g) - (%g))^2 * 5))", -Sin(tilt), Cos(tilt), radius * Cos(14 / radius));
Background Field = 1;
Mesh.CharacteristicLengthExtendFromBoundary = 0;
