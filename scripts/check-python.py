#!/usr/bin/env python3
"""Check a Python method and a Python simulator against their built-in twins.

Each pair must agree in distribution over 20 seeds, by the Kolmogorov–Smirnov
test, and the Python ss must run mushroom at N = 22 within 3 times the built-in's
time. A control shows that each test can tell a wrong twin.

It needs NumPy and SciPy. $SWEEP names the binary (default: sweep on the PATH),
and $SWEEP_DATA_DIR the folder that holds the mushroom data.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from scipy.stats import ks_2samp

ROOT = Path(__file__).resolve().parent.parent
SEEDS = 20
LEVEL = 0.01
SLOWEST = 3.0

CUBE = """
import random, sys, sweepkit
sigma = float(sys.argv[1])
def f(x, seed):
    rng = random.Random(seed)
    residuals = [x[0] - 1] + [10 * (b - a**3) for a, b in zip(x, x[1:])]
    return sum((r + rng.gauss(0, sigma)) ** 2 - sigma**2 for r in residuals)
sweepkit.simulator(f)
"""

Run = dict[str, Any]


def sweep(folder: Path, *args: str) -> str:
    """Run sweep on the files in a folder, and return its stdout."""
    command = [os.environ.get("SWEEP", "sweep"), *args, "--quiet"]
    command += ["--db", str(folder / "check.db")]
    env = {**os.environ, "PYTHONPATH": str(ROOT / "scripts" / "python")}
    return subprocess.check_output(command, env=env, text=True)


def write_grid(folder: Path, grid: dict[str, Any]) -> str:
    """Write a grid as JSON, which is YAML too."""
    path = folder / "grid.yaml"
    path.write_text(json.dumps(grid))
    return str(path)


def compare(what: str, key: str, ours: list[Run], theirs: list[Run]) -> float:
    """Print and return the p-value for one field of two sets of runs."""
    a, b = [run[key] for run in ours], [run[key] for run in theirs]
    if len(a) != SEEDS or len(b) != SEEDS:
        sys.exit(f"{what}: expected {SEEDS} runs of each")
    p = float(ks_2samp(a, b).pvalue)
    print(
        f"{what}, {key}: medians {statistics.median(a):.4g} built in and "
        f"{statistics.median(b):.4g} in Python, p = {p:.2g}"
    )
    return p


def agree(what: str, built_in: list[Run], twin: list[Run], wrong: list[Run]) -> bool:
    """Return whether the twin passes, and the wrong one does not."""
    keys = ("gap", "iterations")
    right = min(compare(what, key, built_in, twin) for key in keys)
    control = min(compare(what + " (control)", key, built_in, wrong) for key in keys)
    return right >= LEVEL > control


def check_method(folder: Path) -> bool:
    axes = {"N": 22, "nu": 1e-8, "alpha": 0.5}
    python = {**axes, "command": [sys.executable, str(ROOT / "docs/examples/ss.py")]}
    methods = {"ss": axes, "python": python, "wrong": {**python, "theta": 0.3}}
    grid = write_grid(
        folder,
        {"problems": ["mushroom"], "methods": methods, "seeds": {"tune": SEEDS}},
    )
    sweep(folder, "tune", grid, "--workers=1")
    runs = json.loads(sweep(folder, "export", "--format=json"))
    ours, twin, wrong = ([r for r in runs if r["method"] == m] for m in methods)
    same = agree("ss on mushroom", ours, twin, wrong)
    # The sum includes the start of Python and the import of NumPy.
    a, b = (sum(run["seconds"] for run in rs) / SEEDS for rs in (ours, twin))
    print(f"ss on mushroom, seconds a run: {a:.3f} built in and {b:.3f} in Python")
    print(f"ss on mushroom, time ratio: {b / a:.2f}")
    return same and b / a <= SLOWEST


def check_simulator(folder: Path) -> bool:
    def solve(problem: object) -> list[Run]:
        grid = write_grid(folder, {"problems": [problem], "budget": 10000})
        # fd draws no directions, so the seeds differ by the noise alone.
        args = ["solve", grid, "--method=fd", "--nu=1e-6", "--alpha=2^-10"]
        runs = [
            json.loads(sweep(folder, *args, f"--seed={seed}", "--format=json"))
            for seed in range(1, SEEDS + 1)
        ]
        for run in runs:  # a simulator's own score is only an estimate of this
            x = run["x"]
            run["gap"] = (x[0] - 1) ** 2 + sum(
                100 * (x[i + 1] - x[i] ** 3) ** 2 for i in range(4)
            )
        return runs

    def simulator(sigma: str) -> object:
        command = [sys.executable, "cube.py", sigma]
        return {"command": command, "x0": [0.5] * 5, "score_samples": 1}

    (folder / "cube.py").write_text(CUBE)
    name = "cube_5-abs-1e-1"
    return agree(name, solve(name), solve(simulator("0.1")), solve(simulator("0.01")))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        passed = [check(Path(folder)) for check in (check_method, check_simulator)]
    print("passed" if all(passed) else "FAILED")
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
