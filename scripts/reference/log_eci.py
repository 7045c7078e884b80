"""Reference values of log g, log P and their gradients, by mpmath's quadrature of the definitions.

    python scripts/reference/log_eci.py [COUNT] [SEED] > test/fixtures/log-eci-awkward.csv

The points are random, and crowd where an algorithm is likely to fail: |rho| near 1, limits that
nearly coincide, the borders between cases, and tails out to 1e9.
"""

import math
import random
import sys

import mpmath as mp

mp.mp.dps = 64  # log g reaches -1e30, and its differences must keep 20 digits.
RULE = mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(4, mp.mp.prec)
NEGLIGIBLE = 50  # The integrand is dropped this far, in its logarithm, under its peak.


def bisect(is_past, low, high):
    """Where is_past turns true, to a relative 1e-30 or so."""
    for _ in range(110):
        middle = mp.sqrt(low * high)
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return high


def integrals(a, b, rho, s):
    """P and g: the integrals of f(t) and t f(t) over t > 0, f(t) = φ(a − t) Φ((ρ(a − t) − b)/s)."""
    limit = lambda t: (rho * (a - t) - b) / s
    f = lambda t: mp.npdf(a - t) * mp.ncdf(limit(t))
    slope = lambda t: a - t - rho / s * mp.npdf(limit(t)) / mp.ncdf(limit(t))
    tiny, far = mp.mpf(10) ** -40, 2 * (abs(a) + abs(b)) + 100
    mode = bisect(lambda t: slope(t) < 0, tiny, far) if slope(0) > 0 else mp.mpf(0)
    floor = f(mode) * mp.exp(-NEGLIGIBLE)
    cuts = {mode}
    for side in (1, -1):
        reach = mp.mpf(16)
        while f(mode + side * reach / 2) < floor:
            reach /= 2
        cuts |= {max(mode + side * reach * k / 8, 0) for k in (1, 2, 4, 6, 8)}
    if rho != 0:  # Φ turns from 0 to 1 within a few s/ρ of here.
        knee = [a - b / rho + k * s / rho for k in (-10, -4, 0, 4, 10)]
        cuts |= {t for t in knee if min(cuts) < t < max(cuts)}
    cuts = sorted(cuts)
    p = g = 0
    for low, high in zip(cuts, cuts[1:]):
        for node, weight in RULE:
            t = (low + high + node * (high - low)) / 2
            term = weight * (high - low) / 2 * f(t)
            p, g = p + term, g + t * term
    return p, g


def row(*point):
    a, b, rho = map(mp.mpf, point)
    s = mp.sqrt(1 - rho**2)
    u, v = (a - rho * b) / s, (rho * a - b) / s
    p, g = integrals(a, b, rho, s)
    edge = mp.npdf(b) * mp.ncdf(u)
    density = mp.npdf(b) * mp.npdf(u)
    improvement = mp.log(g), p / g, -s * (u * edge + density) / g, -edge / g
    orthant = mp.log(p), mp.npdf(a) * mp.ncdf(v) / p, -edge / p, -density / s / p
    return [*point, *map(float, improvement + orthant)]


def draw(rng, extreme):
    sign = lambda: rng.choice((-1, 1))
    decades = lambda low, high: 10 ** rng.uniform(low, high)

    def limit():
        if extreme and rng.random() < 0.5:
            return sign() * decades(0, 9)
        return rng.choice((0, 0.05, 1, 3, 3, 8, 8, 40, 40)) * rng.uniform(-1, 1)

    near_one = sign() * (1 - decades(-12.3 if extreme else -3, 0))
    rho = rng.choice((near_one,) * 5 + (rng.uniform(-0.999, 0.999),) * 3 + (sign() * decades(-12, -1), 0))
    a, b = limit(), limit()
    gap = math.sqrt(1 - rho**2) * rng.choice((0, -0.5, 0.5, 1, 3, 10)) * rng.choice((1, rng.uniform(-1, 1)))
    return rng.choice(((a, b, rho), (a, b, rho), (a, rho * a + gap, rho), (rho * b - gap, b, rho)))


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    rng = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    print("a,b,rho,log_eci,d_a,d_b,d_rho,log_orthant,orthant_d_a,orthant_d_b,orthant_d_rho")
    for index in range(count):
        print(",".join(map(repr, row(*draw(rng, extreme=index % 2 == 1)))), flush=True)
