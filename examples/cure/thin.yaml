# The paper's problem, which `corbo cure optimize` solves by default.
parameters:
  T1: { min: 125, max: 180, unit: °C }
  t1: { min: 10, max: 110, unit: min }
  T2: { min: 150, max: 180, unit: °C }
  t2: { min: 120, max: 200, unit: min }
minimize: deformation
constraints:
  cure: { min: 0.96 }
