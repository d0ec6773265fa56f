#!/usr/bin/env python3
"""Run untuned `solve` or COBYQA on the models of models.py, and print the share of the gap that it closes.

    PYTHONPATH=scripts/python scripts/constrained/wider.py METHOD [MODEL]...

A share is the median of 10 seeds. Answers are judged by the true means, and an infeasible one
counts as 0. COBYQA sees the mean over a fixed batch, and whole numbers and words by rounding.
"""

import math
import statistics
import sys
from functools import cache
from typing import Any

import sweepkit
from models import MODELS, Model, Point, dot

SEEDS = range(1, 11)
ROUNDING = 1e-8  # by which an answer may pass a limit, as a share of that limit


def solve(m: Model, method: str, seed: int) -> Point:
    def simulator(x: Any, seed: int) -> dict[str, float]:
        value, *outputs = m.sample([x[name] for name in names] if m.ranges else x, seed)
        return {"value": value} | {f"y{k}": y for k, y in enumerate(outputs, 1)}

    def variable(start: Any, ends: Any) -> Any:
        if isinstance(ends, list):
            return {"values": ends, "start": start}
        return {"uniform": list(ends), "whole": isinstance(ends[0], int), "start": start}

    names = [f"x{i + 1}" for i in range(len(m.start))]
    keys: dict[str, Any] = (
        {"variables": dict(zip(names, map(variable, m.start, m.ranges), strict=True))} if m.ranges else {"x0": m.start}
    )
    keys["constraints"] = [f"y{k} <= {limit}" for k, limit in enumerate(m.limits, 1)]
    keys["constraints"] += [
        " + ".join(f"{f}*{name}" for f, name in zip(a, names, strict=True)) + f" {sign} {b}" for a, sign, b in m.linear
    ]
    front = sweepkit.minimize if m.goal == "minimize" else sweepkit.maximize
    try:
        x = front(simulator, method=method, budget=m.budget, seed=seed, quiet=True, **keys).x
    except sweepkit.Error as error:
        if error.result is None or error.result.status != "infeasible":
            raise
        x = error.result.x
    return [x[name] for name in names] if m.ranges else list(x)


def cobyqa(m: Model, seed: int) -> Point:
    """Run COBYQA on ranges that are scaled to run from 0 to 1."""
    import numpy as np
    from scipy.optimize import LinearConstraint, NonlinearConstraint, minimize

    d = len(m.start)
    low, high = np.array([(0, len(r) - 1) if isinstance(r, list) else r for r in m.ranges] or [(0, 1)] * d).T
    points = 20 * d
    batch = m.budget // points

    def decoded(u: Any) -> Point:
        x = (low + (high - low) * u).tolist()
        return [
            r[round(v)] if isinstance(r, list) else round(v) if isinstance(r[0], int) else v
            for v, r in zip(x, m.ranges, strict=False)
        ] or x

    @cache
    def means(*u: float) -> list[float]:
        x = decoded(u)
        return [statistics.fmean(column) for column in zip(*(m.sample(x, seed * batch + k) for k in range(batch)), strict=True)]

    constraints = [
        NonlinearConstraint(lambda u: [y / limit for y, limit in zip(means(*u)[1:], m.limits, strict=True)], -math.inf, 1)
    ]
    constraints += [
        LinearConstraint(a * (high - low), b - dot(a, low) if sign == "==" else -math.inf, b - dot(a, low))
        for a, sign, b in m.linear
    ]
    start = ([m.ranges[i].index(v) if isinstance(v, str) else v for i, v in enumerate(m.start)] - low) / (high - low)
    direction = 1 if m.goal == "minimize" else -1
    bounds, radius = ([(0, 1)] * d, 0.25) if m.ranges else (None, 1)
    options = {"maxfev": points, "initial_tr_radius": radius}
    return decoded(
        minimize(
            lambda u: direction * means(*u)[0], start, method="COBYQA", bounds=bounds, constraints=constraints, options=options
        ).x
    )


def share(m: Model, x: Point) -> float | None:
    """Return the percentage of the gap that x closes, or None if it is infeasible."""
    value, *outputs = m.means(x)
    excesses = [y / limit - 1 for y, limit in zip(outputs, m.limits, strict=True)]
    excesses += [abs(dot(a, x) / b - 1) if sign == "==" else dot(a, x) / b - 1 for a, sign, b in m.linear]
    if max(excesses) > ROUNDING:
        return None
    return max(0, 100 - 100 * abs(value - m.best) / abs(m.means(m.start)[0] - m.best))


def main() -> None:
    method, *names = sys.argv[1:]
    medians, infeasible = [], 0
    print("| Model | d | Calls | Median | Least feasible | Infeasible |\n|---|--:|--:|--:|--:|--:|")
    for name in names or MODELS:
        m = MODELS[name]
        shares = [share(m, cobyqa(m, seed) if method == "COBYQA" else solve(m, method, seed)) for seed in SEEDS]
        medians.append(statistics.median(s or 0 for s in shares))
        infeasible += shares.count(None)
        least = min((s for s in shares if s is not None), default=math.nan)
        print(f"| {name} | {len(m.start)} | {m.budget} | {medians[-1]:.1f} | {least:.1f} | {shares.count(None)} |", flush=True)
    print(f"\nThe medians have a mean of {statistics.mean(medians):.1f}% and a least of {min(medians):.1f}%.")
    print(f"{infeasible} of the {len(medians) * len(SEEDS)} answers are infeasible.")


if __name__ == "__main__":
    main()
