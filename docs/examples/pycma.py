"""A method: pycma with restarts, on one sample a point. The axis is sigma, its first step."""

from __future__ import annotations

import itertools
import math

import cma
import sweepkit


def run(trial: sweepkit.Trial) -> None:
    best, batches = math.inf, itertools.count()
    for restart in itertools.count():  # until Stop is raised at the budget
        seed, bounds = 100 * trial.seed + restart, [trial.lower, trial.upper]
        options = {"bounds": bounds, "seed": seed, "popsize_factor": 2**restart, "verbose": -9}
        strategy = cma.CMAEvolutionStrategy(trial.x0, trial.params["sigma"], options)
        while not strategy.stop():
            points = strategy.ask()
            values = list(trial.evaluate(points, 1, batch=next(batches)).means)
            strategy.tell(points, values)
            if min(values) < best:
                best = min(values)
                trial.report(points[values.index(best)])


if __name__ == "__main__":
    sweepkit.method(run)
