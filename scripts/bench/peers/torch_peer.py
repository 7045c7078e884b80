"""The least work that scores independent Matérn 5/2 GPs, and each of corbo's main kernels, in plain torch."""

import math

import torch

from base import BasePeer, least_seconds

torch.set_default_dtype(torch.float64)
torch.set_grad_enabled(False)

# Distances are multiplied by √5 / length-scale. The time does not depend on the value, so it is not fitted.
INVERSE_SCALE = math.sqrt(5) / 0.5
NUGGET = 1e-6
ONE = torch.ones(())


def correlation(a, b):
    """(1 + r + r²/3) exp(−r), of points that are already scaled."""
    r = torch.cdist(a, b)
    polynomial = torch.addcmul(ONE, r, r, value=1 / 3).add_(r)
    return r.neg_().exp_().mul_(polynomial)


class Process:
    def __init__(self, points, values):
        self.runs = points * INVERSE_SCALE
        self.matrix = correlation(self.runs, self.runs) + NUGGET * torch.eye(len(points))
        # A row-major factor with column-major right-hand sides is the fastest of the four layouts.
        self.factor = torch.linalg.cholesky(self.matrix).contiguous()
        self.centre, self.scale = values.mean(), values.std()
        self.weights = torch.cholesky_solve((values - self.centre)[:, None], self.factor)[:, 0]

    def posterior(self, x):
        k = correlation(x * INVERSE_SCALE, self.runs)
        mean = self.centre + k @ self.weights
        solved = torch.linalg.solve_triangular(self.factor, k.T, upper=False)
        explained = torch.linalg.vector_norm(solved, dim=0).square_()
        return mean, self.scale * (1 - explained).clamp_min_(1e-18).sqrt_()


class Peer(BasePeer):
    package = "torch"

    def fit(self, points, outputs):
        points, outputs = torch.tensor(points), torch.tensor(outputs)
        self.objective, self.constraint = (Process(points, values) for values in outputs.T)
        self.best = outputs[outputs[:, 1] >= 0, 0].min()

    def log_eci(self, x):
        mean, sd = self.objective.posterior(x)
        a = (self.best - mean) / sd
        improvement = sd * (a * torch.special.ndtr(a) + torch.exp(-a * a / 2) / math.sqrt(2 * math.pi))
        mean, sd = self.constraint.posterior(x)
        return improvement.log_() + torch.special.log_ndtr(mean / sd)

    def score(self, count, chunk, repeats):
        chunks = torch.rand(count, self.objective.runs.shape[1]).split(chunk)
        return least_seconds(lambda: torch.cat([self.log_eci(x) for x in chunks]), repeats)

    def kernel(self, name, m, n, d, repeats):
        """Seconds for one kernel, with m candidates, n runs and d parameters."""
        process = Process(torch.rand(n, d), torch.rand(n))
        x, wide, narrow = torch.rand(m, d), torch.rand(m, n).T, torch.rand(n, 2)

        def gaussian_forms():
            factor = torch.linalg.cholesky(process.matrix)
            solved = torch.cholesky_solve(narrow, factor)
            gradient = torch.cholesky_inverse(factor).addmm_(solved, solved.T, alpha=-1)
            return factor.diagonal().log().sum(), narrow.T @ solved, gradient

        kernels = {
            "matMul": lambda: process.matrix @ wide,
            "cholesky": lambda: torch.linalg.cholesky(process.matrix),
            "solveTriangular": lambda: torch.linalg.solve_triangular(process.factor, wide, upper=False),
            "gaussianForms": gaussian_forms,
            "correlation": lambda: correlation(x, process.runs),
            "krige": lambda: process.posterior(x),
        }
        return least_seconds(kernels[name], repeats)
