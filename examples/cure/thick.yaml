# The fastest cure without overheating, which `corbo cure optimize --thickness 25.4` solves by default.
parameters:
  T1: { min: 125, max: 180, unit: °C }
  t1: { min: 10, max: 110, unit: min }
  T2: { min: 150, max: 180, unit: °C }
  t2: { min: 120, max: 200, unit: min }
minimize: time_to_cure
unit: min
constraints:
  peak_temperature: { max: 200, unit: °C }
