"""A method: one of SciPy's solvers, on the mean over a fixed batch.

The argument names the solver. The axes are samples, the size of the batch, and
radius, the size of the first simplex or trust region.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np
import sweepkit
from scipy.optimize import Bounds, minimize


def run(trial: sweepkit.Trial) -> None:
    solver, samples, radius = (
        sys.argv[1],
        trial.params["samples"],
        trial.params["radius"],
    )
    x0, best = np.array(trial.x0), math.inf

    def objective(x: Any) -> float:
        nonlocal best
        value = trial.mean(x, samples, batch=0)  # raises Stop at the budget
        if value < best:
            best = value
            trial.report(x)
        return value

    options: dict[str, Any] = {"maxfev": trial.budget, "maxiter": trial.budget}
    if solver == "Nelder-Mead":
        simplex = np.vstack([x0, x0 + radius * np.eye(len(x0))])
        options.update(initial_simplex=simplex, xatol=1e-10, fatol=0)
    else:
        options.update(initial_tr_radius=radius, final_tr_radius=1e-10)
    bounds = Bounds(trial.lower, trial.upper)
    minimize(objective, x0, method=solver, bounds=bounds, options=options)


if __name__ == "__main__":
    sweepkit.method(run)
