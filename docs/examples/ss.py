"""A method: the paper's spherical smoothing with the norm test, in NumPy.

Its axes are N, nu, alpha and, if the grid gives it, theta.
"""

from __future__ import annotations

import itertools
import math

import numpy as np
import sweepkit


def spherical_smoothing(trial: sweepkit.Trial) -> None:
    n, nu, alpha = trial.params["N"], trial.params["nu"], trial.params["alpha"]
    theta = trial.params.get("theta", 0.9)
    rng = np.random.default_rng(trial.seed)
    x, size = np.array(trial.x0), trial.batch0
    scale = len(x) / n / nu
    points = np.empty((n + 1, len(x)))
    ceiling = None

    for k in itertools.count():
        limit = min((trial.budget - trial.evals) // (n + 1), trial.max_batch or 2**53)
        if size > limit:
            return
        u = rng.standard_normal((n, len(x)))
        u /= np.sqrt(np.einsum("ij,ij->i", u, u))[:, None]
        points[0], points[1:] = x, x + nu * u

        can_grow = size < limit
        answer = trial.evaluate(points, size, batch=k, covariance=can_grow)
        ceiling = ceiling or 1e12 * max(1, abs(answer.means[0]))
        if not abs(answer.means[0]) <= ceiling:
            trial.report(x * math.nan)  # diverged
            return
        differences = np.asarray(answer.differences)
        g = scale * differences @ u

        if can_grow:
            # The variance of the samples' estimates is scale² trace(C U Uᵀ).
            variance = scale**2 * np.vdot(answer.covariance, u @ u.T)
            allowed = theta**2 * (g @ g)
            if variance > size * allowed:
                grown = math.ceil(min(variance / allowed, limit)) if allowed else limit
                grown = max(grown, size + 1)
                more = trial.evaluate(points, range(size, grown), batch=k).differences
                total = size * differences + (grown - size) * np.asarray(more)
                g, size = scale / grown * total @ u, grown

        x = x - alpha * g
        trial.report(x, size)


if __name__ == "__main__":
    sweepkit.method(spherical_smoothing)
