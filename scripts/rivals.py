#!/usr/bin/env python3
"""Prints the measured tables of docs/methods.md.

    rivals.py auto            auto on the suite of simulators, and on the seven models
    rivals.py costly          auto, COBYQA, pycma and Optuna's GPSampler on simulators that allow few calls
    rivals.py paper           auto against the paper's best tuned methods
    rivals.py peers           cma-es and nelder-mead against pycma and SciPy
    rivals.py estimators DIR  the paper's estimators under lbfgs and gauss-newton
    rivals.py grid DIR        the grid `rivals`, which it runs or resumes in DIR

It needs Go and `sweep`. `paper` needs the data set mushroom, and `peers` needs pycma and SciPy.
`costly` needs those, and Optuna with PyTorch.
"""

import itertools
import json
import math
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from common import SCRIPTS, export, sweep

Function = Callable[[Sequence[float]], float]

# The median gap of the paper's best tuned method on seeds 4 to 20, as scripts/reproduce finds it.
NOISES = ("rel-1e-3", "abs-1e-3", "rel-1e-5", "abs-1e-5")
TUNED = {
    "chebyquad": (9.2e-9, 9.1e-6, 1.0e-12, 4.2e-10),
    "osborne": (3.8e-6, 5.5e-4, 1.6e-9, 1.9e-7),
    "bdqrtic": (1.0e-3, 2.7e-4, 2.6e-8, 1.6e-9),
    "cube": (1.2e-3, 7.1e-3, 1.2e-3, 1.6e-3),
}
TUNED_MUSHROOM = 3.4e-9


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in (head, ["---"] + ["--:"] * (len(head) - 1), *rows):
        print("| " + " | ".join(row) + " |")


def auto() -> None:
    for flags in (["-seeds=30"], ["-models", "-seeds=5"]):
        subprocess.run(["go", "run", "./simulators", *flags], cwd=SCRIPTS, check=True)
        print(flush=True)


def costly() -> None:
    for method, suite in itertools.product(("auto", "COBYQA", "pycma", "GPSampler"), ("costly", "held-out")):
        subprocess.run(["go", "run", "./scripts/simulators", "-method", method, "-suite", suite], cwd=SCRIPTS.parent, check=True)
        print(flush=True)


def paper() -> None:
    lower = []

    def cell(problem: str, tuned: float) -> str:
        runs = [json.loads(sweep("solve", problem, "--seed", seed, "--format=json")) for seed in range(4, 7)]
        ours = statistics.median(math.inf if run["gap"] is None else run["gap"] for run in runs)
        lower.append(ours < tuned)
        return f"{ours:.1e} against {tuned:.1e}"

    rows = [[name, *(cell(f"{name}-{noise}", gaps[k]) for k, noise in enumerate(NOISES))] for name, gaps in TUNED.items()]
    table(["Function", *NOISES], rows)
    print(f"\nmushroom: {cell('mushroom', TUNED_MUSHROOM)}. auto is lower on {sum(lower)} of {len(lower)}.")


def rosenbrock(x: Sequence[float]) -> float:
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def powell(x: Sequence[float]) -> float:
    return (x[0] + 10 * x[1]) ** 2 + 5 * (x[2] - x[3]) ** 2 + (x[1] - 2 * x[2]) ** 4 + 10 * (x[0] - x[3]) ** 4


def helical_valley(x: Sequence[float]) -> float:
    turns = math.atan(x[1] / x[0]) / (2 * math.pi) + (0.5 if x[0] < 0 else 0)
    return 100 * (x[2] - 10 * turns) ** 2 + 100 * (math.hypot(x[0], x[1]) - 1) ** 2 + x[2] ** 2


def linear(x: Sequence[float]) -> float:
    """This is linear_full_rank, with 45 residuals, less its minimum of 36."""
    shared = 2 * sum(x) / 45 + 1
    return sum((v - shared) ** 2 for v in x) + 36 * shared**2 - 36


def cube(x: Sequence[float]) -> float:
    return (x[0] - 1) ** 2 + sum(100 * (v - u**3) ** 2 for u, v in itertools.pairwise(x))


FUNCTIONS: dict[str, tuple[Function, list[float]]] = {
    "rosenbrock": (rosenbrock, [-1.2, 1]),
    "helical_valley": (helical_valley, [-1, 0, 0]),
    "powell_singular": (powell, [3, -1, 0, 1]),
    "cube_5": (cube, [0.5] * 5),
    "linear_full_rank": (linear, [1] * 9),
}
TARGET = 1e-6  # the share of the first gap that may be left
SEEDS = range(1, 10)
MOST = 20000


def our_evaluations(name: str, method: str, target: float, seed: int) -> float:
    """Returns the least budget that reaches the target, to within 3%."""
    low, high = 10.0, float(MOST)
    while high > 1.03 * low:
        middle = math.sqrt(low * high)
        flags = ("--method", method, "--budget", round(middle), "--seed", seed, "--format=json")
        if json.loads(sweep("solve", f"{name}-abs-0", *flags))["gap"] <= target:
            high = middle
        else:
            low = middle
    return high


def peers() -> None:
    """Both sides start with moves of 0.3 times the size of each coordinate, or 0.3 where that is 0."""
    import cma  # type: ignore[import-not-found,import-untyped,unused-ignore]
    import numpy as np
    from scipy.optimize import minimize  # type: ignore[import-untyped,unused-ignore]

    rows = []
    for name, (f, x0) in FUNCTIONS.items():
        target, steps = TARGET * f(x0), [0.3 * (abs(v) or 1) for v in x0]
        options = {"CMA_stds": steps, "ftarget": target, "maxfevals": MOST, "verbose": -9}
        pycma = [cma.CMAEvolutionStrategy(x0, 1, options | {"seed": seed}).optimize(f).countevals for seed in SEEDS]
        values: list[float] = []

        def counted(x: Sequence[float], f: Function = f, values: list[float] = values) -> float:
            values.append(f(x))
            return values[-1]

        simplex = np.vstack([x0, x0 + np.diag(steps)])
        minimize(counted, x0, method="Nelder-Mead", options={"initial_simplex": simplex, "xatol": 0, "fatol": 0, "maxfev": MOST})
        counts = [
            statistics.median(our_evaluations(name, "cma-es", target, seed) for seed in SEEDS),
            statistics.median(pycma),
            our_evaluations(name, "nelder-mead", target, 1),
            next((k + 1 for k, value in enumerate(values) if value <= target), math.inf),
        ]
        rows.append([name, str(len(x0)), *(f"{count:.0f}" for count in counts)])
    table(["Function", "d", "cma-es", "pycma", "nelder-mead", "SciPy"], rows)


def median_gaps(rows: list[dict[str, str]], name: Callable[[dict[str, str]], str]) -> dict[str, dict[str, float]]:
    """Returns, by problem and name, the median of the gap or else of the value to minimise."""
    losses: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        sign = -1 if row["problem"].startswith(("newsvendor", "gamma-fit", "ore")) else 1
        loss = float(row["gap"] or sign * float(row["value"])) if row["status"] == "ok" else math.inf
        losses[row["problem"]][name(row)].append(loss)
    return {problem: {key: statistics.median(v) for key, v in by.items()} for problem, by in losses.items()}


def estimators(folder: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    on = (SCRIPTS / "reproduction" / "estimators.yaml", "--db", Path(folder) / "estimators.db")
    sweep("tune", *on)
    rows = export(*on)
    facts = {p: json.loads(sweep("problems", p, "--format=json"))[0] for p in {row["problem"] for row in rows}}

    def name(row: dict[str, str]) -> str:
        half = row["N"] and int(row["N"]) < facts[row["problem"]]["d"]
        return f"{row['method']} {row['param.estimator']} {'0.5d' if half else 'd'}"

    gaps = median_gaps(rows, name)

    def solved(key: str) -> str:
        return str(sum(by[key] <= 1e-5 * (facts[p]["f0"] - facts[p]["fstar"]) for p, by in gaps.items()))

    choices = [("fd", "d")] + [(e, n) for n in ("d", "0.5d") for e in ("rc", "rs", "ss", "gs")]
    print(f"Problems of {len(gaps)} on which the median run leaves at most 1e-5 of the first gap:\n")
    methods = ("lbfgs", "gauss-newton")
    table(["Estimator", "N", *methods], [[e, n, *(solved(f"{m} {e} {n}") for m in methods)] for e, n in choices])


def grid(folder: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    on = ("rivals", "--db", Path(folder) / "sweep.db")
    sweep("tune", *on)
    sweep("confirm", *on)
    fresh = [row for row in export(*on, "--winners") if row["stage"] == "confirm"]
    print("Mean rank of each winner's median on the fresh seeds:\n")
    print_ranks(fresh)
    print("\nThe same, with only those rivals of auto that see nothing but values:\n")
    print_ranks([row for row in fresh if row["method"] != "gauss-newton"])


def print_ranks(fresh: list[dict[str, str]]) -> None:
    ranks: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for problem, losses in median_gaps(fresh, lambda row: row["method"]).items():
        family = next((f"σ = {sigma}" for sigma in ("1e-3", "1e-1") if f"-{sigma}" in problem), "models")
        group = family + (", independent" if "common_random_numbers=false" in problem else ", common")
        for method, loss in losses.items():
            ranks[method][group].append(0.5 + sum((other < loss) + (other == loss) / 2 for other in losses.values()))
    groups = sorted(ranks["auto"])
    rows = [[m, *(f"{statistics.mean(by[g]):.1f}" if by[g] else "" for g in groups)] for m, by in ranks.items()]
    table(["Method", *groups], rows)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["auto"]:
            auto()
        case ["costly"]:
            costly()
        case ["paper"]:
            paper()
        case ["peers"]:
            peers()
        case ["estimators", folder]:
            estimators(folder)
        case ["grid", folder]:
            grid(folder)
        case _:
            sys.exit(__doc__)
