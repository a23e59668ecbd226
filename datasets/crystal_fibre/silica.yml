# Fused silica at 20 °C by Sellmeier's formula, with Malitson's coefficients, in the form of refractiveindex.info
DATA:
  - type: formula 1
    wavelength_range: 0.21 3.71
    coefficients: 0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161
