# A steel cantilever, 800 mm long and 30 mm wide, carries 2 kN at its tip. It is made in four steps of
# equal length. How high must each be, for the least mass?
parameters:
  h1: { min: 30, max: 90, unit: mm } # at the wall
  h2: { min: 25, max: 80, unit: mm }
  h3: { min: 20, max: 70, unit: mm }
  h4: { min: 15, max: 60, unit: mm } # at the tip
minimize: mass
unit: kg
constraints:
  deflection: { max: 5, unit: mm }
  stress: { max: 120, unit: MPa }
