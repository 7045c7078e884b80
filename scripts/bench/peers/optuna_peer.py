"""Optuna's GPSampler."""

import optuna

from base import BasePeer


def violations(outputs):
    """Optuna's constraints are feasible at or below 0."""
    return {f"z{index}": -z for index, z in enumerate(outputs[1:], 1)}


class Peer(BasePeer):
    package = "optuna"

    def start(self, seed, points, outputs, noisy=False):
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = optuna.samplers.GPSampler(seed=seed, deterministic_objective=not noisy)
        self.study = optuna.create_study(sampler=sampler)
        unit = optuna.distributions.FloatDistribution(0, 1)
        self.space = {f"x{index:02}": unit for index in range(len(points[0]))}
        self.study.add_trials(
            optuna.trial.create_trial(
                params=dict(zip(self.space, point)),
                distributions=self.space,
                value=row[0],
                constraints=violations(row),
            )
            for point, row in zip(points, outputs)
        )

    def ask(self):
        self.trial = self.study.ask(self.space)
        return [self.trial.params[name] for name in self.space]

    def tell(self, outputs):
        for name, violation in violations(outputs).items():
            self.trial.set_constraint(name, violation)
        self.study.tell(self.trial, outputs[0])

    def recommend(self):
        return [self.study.best_trial.params[name] for name in self.space]
