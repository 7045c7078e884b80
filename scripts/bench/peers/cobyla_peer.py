"""SciPy's COBYLA, started from the best run so far, and again whenever it stops."""

import functools

import numpy
from greenlet import greenlet
from scipy.optimize import minimize

from base import BasePeer

FIRST_RADIUS = 0.2
# COBYLA nears a limit from either side, and only a run that meets it counts.
MARGIN = 1e-6


class Peer(BasePeer):
    package = "scipy"

    def start(self, seed, points, outputs):
        self.points, self.outputs = list(points), list(outputs)
        self.solver = greenlet(self.solve)

    def solve(self):
        scale = numpy.std(self.outputs, axis=0)

        @functools.cache
        def evaluate(point):
            self.points.append(numpy.clip(point, 0, 1).tolist())
            self.solver.parent.switch()
            return self.outputs[-1] / scale

        radius = FIRST_RADIUS
        while True:
            merits = [(numpy.maximum(-row[1:], 0).sum(), row[0]) for row in self.outputs / scale]
            minimize(
                lambda x: evaluate(tuple(x))[0],
                self.points[merits.index(min(merits))],
                method="COBYLA",
                bounds=[(0, 1)] * len(self.points[0]),
                constraints={"type": "ineq", "fun": lambda x: evaluate(tuple(x))[1:] - MARGIN},
                options={"rhobeg": radius},
            )
            radius *= 0.9

    def ask(self):
        self.solver.switch()
        return self.points[-1]

    def tell(self, outputs):
        self.outputs.append(outputs)
