"""Writes the constants of the normal kernels, for both backends. Needs mpmath.

    python scripts/reference/normal_tables.py && npm run format

kernels/wasm/normal-moments.ts says what the rational function approximates.
"""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
DEGREE = 10
LOWEST = -0.75
SAMPLES = 120


def ratio(c):
    """M₃(c) / M₂(c): by Laplace's continued fraction where the recurrence would cancel."""
    if c > 8:
        tail = mp.mpf(0)
        for k in range(200, 2, -1):
            tail = k / (c + tail)
        return tail
    m0 = mp.ncdf(-c) / mp.npdf(c)
    m1 = 1 - c * m0
    m2 = m0 - c * m1
    return (2 * m1 - c * m2) / m2


def fit_rational():
    """Reweighted least squares (Sanathanan and Koerner) at Chebyshev points mapped to [LOWEST, ∞)."""
    grid = [(1 - mp.cos(mp.pi * (i + 0.5) / SAMPLES)) / 2 for i in range(SAMPLES)]
    samples = [(c, ratio(c)) for c in (LOWEST + 5 * t / (1 - t) for t in grid)]
    weights = [1 / (c + r) / (c + 5) ** DEGREE for c, r in samples]
    for _ in range(4):
        rows = [[w * f * c**k for f in (1, -r) for k in range(DEGREE)] for (c, r), w in zip(samples, weights)]
        design = mp.matrix(rows)
        target = mp.matrix([w * r * c**DEGREE for (c, r), w in zip(samples, weights)])
        solution = list(mp.lu_solve(design.T * design, design.T * target))
        numerator, denominator = solution[:DEGREE], solution[DEGREE:] + [1]
        weights = [1 / (c + r) / mp.polyval(denominator[::-1], c) for c, r in samples]
    return numerator, denominator


def gauss_legendre(count):
    """Nodes and weights on [0, 1]."""
    legendre = lambda x: mp.legendre(count, x)
    roots = [mp.findroot(legendre, -mp.cos(mp.pi * (i + 0.75) / (count + 0.5)), solver="newton") for i in range(count)]
    return [(x + 1) / 2 for x in roots], [1 / ((1 - x * x) * mp.diff(legendre, x) ** 2) for x in roots]


def write(path, tables, form):
    lines = [f"export const {name} = {form % [float(v) for v in values]};\n" for name, values in tables.items()]
    header = "// Written by scripts/reference/normal_tables.py. Polynomials start at the constant term.\n"
    (Path(__file__).parents[2] / path).write_text(header + "".join(lines))


if __name__ == "__main__":
    tables = dict(zip(("NUMERATOR", "DENOMINATOR", "NODES", "WEIGHTS"), fit_rational() + gauss_legendre(18)))
    write("src/tensor/tensorflow/kernels/normal-tables.ts", tables, "%r")
    tables["TAIL_NODES"], tables["TAIL_WEIGHTS"] = gauss_legendre(8)
    write("kernels/wasm/normal-tables.ts", tables, "memory.data<f64>(%r, 16)")
