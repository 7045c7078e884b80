"""BoTorch's SingleTaskGP with its defaults, and analytic constrained improvement."""

import torch

# linear_operator 0.6 decorates its conjugate gradients with torch.jit.script, which torch 2.16 lacks.
# BoTorch solves by Cholesky at these sizes, so leaving them uncompiled costs it nothing.
if not hasattr(torch.jit, "script"):
    torch.jit.script = lambda function: function

from botorch.acquisition.analytic import LogConstrainedExpectedImprovement, LogProbabilityOfFeasibility
from botorch.exceptions import ModelFittingError
from botorch.fit import fit_gpytorch_mll
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf
from gpytorch.mlls import ExactMarginalLogLikelihood

from base import BasePeer, least_seconds


class Peer(BasePeer):
    package = "botorch"

    def start(self, seed, points, outputs):
        torch.manual_seed(seed)
        self.points = torch.tensor(points, dtype=torch.float64)
        self.outputs = torch.tensor(outputs, dtype=torch.float64)

    def fit_acquisition(self):
        model = SingleTaskGP(self.points, self.outputs)
        try:
            fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
        except ModelFittingError:
            model.eval()  # The step goes on with the default hyperparameters.
        limits = {index: (0.0, None) for index in range(1, self.outputs.shape[1])}
        feasible = (self.outputs[:, 1:] >= 0).all(dim=1)
        if not feasible.any():
            return LogProbabilityOfFeasibility(model, limits)
        best = self.outputs[feasible, 0].min()
        return LogConstrainedExpectedImprovement(model, best, 0, limits, maximize=False)

    def ask(self):
        bounds = torch.tensor([[0.0], [1.0]], dtype=torch.float64).repeat(1, self.points.shape[1])
        self.pending, _ = optimize_acqf(self.fit_acquisition(), bounds, q=1, num_restarts=10, raw_samples=512)
        return self.pending[0].tolist()

    def tell(self, outputs):
        self.points = torch.cat([self.points, self.pending])
        self.outputs = torch.cat([self.outputs, torch.tensor([outputs], dtype=torch.float64)])

    def fit(self, points, outputs):
        self.start(0, points, outputs)
        self.acquisition = self.fit_acquisition()

    @torch.no_grad()
    def score(self, count, chunk, repeats):
        chunks = torch.rand(count, 1, self.points.shape[1], dtype=torch.float64).split(chunk)
        return least_seconds(lambda: torch.cat([self.acquisition(x) for x in chunks]), repeats)
