# The strongest adhesive joint that does not warp the part. The runs in runs.csv are invented.

# What you set.
parameters:
  temperature: { min: 80, max: 160, step: 5, unit: °C }
  time: { min: 20, max: 120, step: 5, unit: min }
  thickness: { min: 0.1, max: 0.6, step: 0.01, unit: mm }
  surface: { choices: [abraded, etched, plasma] }

# The result to improve.
maximize: strength
unit: MPa

# Limits on what you measure.
constraints:
  warpage: { max: 0.5, unit: mm }
