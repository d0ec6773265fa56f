"""Runs another optimiser, untuned, on a simulator that peer.go serves. Each sees the box as the unit cube."""

import json
import math
import sys
from typing import Any

import numpy as np


class Simulator:
    def __init__(self) -> None:
        problem = json.loads(input())
        self.lower, self.upper = (np.array(problem[key], dtype=float) for key in ("lower", "upper"))
        self.width = self.upper - self.lower
        self.start = (problem["x0"] - self.lower) / self.width
        self.integer: list[int] = problem["integer"] or []
        self.choices: list[int] = problem["choices"] or []
        self.budget: int = problem["budget"]
        self.seed: int = problem["seed"]
        self.worst = -math.inf

    def send(self, u: Any, **more: object) -> None:
        print(json.dumps({"x": list(self.lower + self.width * u), **more}), flush=True)

    def value(self, u: Any, batch: int) -> float:
        """Points of one batch share their random numbers. A crash counts as the worst value so far."""
        self.send(u, batch=batch)
        value = float(input())
        if math.isnan(value):
            return self.worst
        self.worst = max(self.worst, value)
        return value


def cobyqa(s: Simulator) -> Any:
    from scipy.optimize import minimize

    options = {"maxfev": s.budget, "initial_tr_radius": 0.3}
    return minimize(s.value, s.start, args=(0,), method="COBYQA", bounds=[(0, 1)] * len(s.start), options=options).x


def pycma(s: Simulator) -> Any:
    import cma

    strategy = cma.CMAEvolutionStrategy(s.start, 0.3, {"bounds": [0, 1], "seed": s.seed, "verbose": -9})
    for generation in range(s.budget // strategy.popsize):
        points = strategy.ask()
        strategy.tell(points, [s.value(u, generation) for u in points])
    return strategy.result.xfavorite


def gp_sampler(s: Simulator) -> Any:
    import optuna

    def suggest(trial: Any, i: int) -> Any:
        if i in s.choices:
            return trial.suggest_categorical(str(i), list(range(int(s.lower[i]), int(s.upper[i]) + 1)))
        if i in s.integer:
            return trial.suggest_int(str(i), int(s.lower[i]), int(s.upper[i]))
        return trial.suggest_float(str(i), s.lower[i], s.upper[i])

    def point(trial: Any) -> Any:
        return ([suggest(trial, i) for i in range(len(s.start))] - s.lower) / s.width

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.GPSampler(seed=s.seed))
    study.enqueue_trial({str(i): round(x) if i in s.integer else x for i, x in enumerate(s.lower + s.width * s.start)})
    study.optimize(lambda trial: s.value(point(trial), trial.number), n_trials=s.budget)
    return point(study.best_trial)


if __name__ == "__main__":
    simulator = Simulator()
    peer = {"COBYQA": cobyqa, "pycma": pycma, "GPSampler": gp_sampler}[sys.argv[1]]
    simulator.send(peer(simulator), answer=True)
