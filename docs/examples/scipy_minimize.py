"""A method: one of SciPy's solvers, on the mean over a fixed batch.

The argument names the solver. The axes are samples, the size of the batch, and
radius, the size of the first simplex or trust region. With COBYQA, the grid may
say `handles: constraints`.
"""

from __future__ import annotations

import math
import sys
from functools import lru_cache
from typing import Any

import numpy as np
import sweepkit
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize

TOLERANCE = 1e-7  # by which COBYQA's answer may pass a limit


def run(trial: sweepkit.Trial) -> None:
    solver, samples, radius = (
        sys.argv[1],
        trial.params["samples"],
        trial.params["radius"],
    )
    x0, best = np.array(trial.x0), (math.inf, math.inf)

    @lru_cache(maxsize=None if trial.limits else 0)  # COBYQA asks for the excesses at a point again and again
    def answer(*x: float) -> sweepkit.Answer:
        nonlocal best
        found = trial.evaluate([x], samples, batch=0, excesses=True)  # raises Stop at the budget
        excess = max(found.excesses[0]) if trial.limits else 0
        rank = (max(excess, TOLERANCE), found.means[0])
        if rank < best and math.isfinite(found.means[0]):
            best = rank
            trial.report(x)
        return found

    constraints: list[Any] = [LinearConstraint(*row) for row in trial.linear]
    if trial.limits:
        constraints.append(NonlinearConstraint(lambda x: answer(*x).excesses[0], -np.inf, 0))
    options: dict[str, Any] = {"maxfev": trial.budget, "maxiter": trial.budget}
    if solver == "Nelder-Mead":
        simplex = np.vstack([x0, x0 + radius * np.eye(len(x0))])
        options.update(initial_simplex=simplex, xatol=1e-10, fatol=0)
    else:
        options.update(initial_tr_radius=radius, final_tr_radius=1e-10)
    bounds = Bounds(trial.lower, trial.upper)
    minimize(lambda x: answer(*x).means[0], x0, method=solver, bounds=bounds, constraints=constraints, options=options)


if __name__ == "__main__":
    sweepkit.method(run)
