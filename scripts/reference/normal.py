"""Reference values of log Φ, the normal hazard and log EI, with their slopes, by mpmath.

    python scripts/reference/normal.py > test/fixtures/normal.csv
"""

import mpmath as mp

mp.mp.dps = 150
SIZES = [1e-9, 0.01, 0.3, 0.75, 1, 1.7, 2.5, 4, 6, 8.5, 13, 21, 30, 37, 40, 150, 1e3, 1e5, 1e9, 1e15, 1e20]

print("x,log_cdf,d_log_cdf,hazard,d_hazard,log_ei,d_log_ei")
for point in sorted([0, *SIZES, *(-size for size in SIZES)]):
    x = mp.mpf(point)
    density, below, above = mp.npdf(x), mp.ncdf(x), mp.ncdf(-x)
    hazard, improvement = density / above, x * below + density
    log_cdf = mp.log(below) if x < 0 else mp.log1p(-above)
    values = log_cdf, density / below, hazard, hazard * (hazard - x), mp.log(improvement), below / improvement
    print(",".join(repr(float(value)) for value in (x, *values)))
