#!/usr/bin/env python3
"""Times sweepkit's calls beside pycma and Optuna, in one run.

    bench_python.py [calls] [trials] [tuning]      # default: all three

It needs sweepkit, cma, optuna and scikit-learn. Each side runs in a new process, in an
empty folder. The import of the optimiser is not timed, but that of scikit-learn is.
CPU seconds include those of child processes.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

CALLS, VARIABLES, FREE_TRIALS, SLOW_TRIALS, SLOW_SECONDS = 100_000, 10, 1000, 80, 0.1

Work = Callable[[], int]  # it returns how many calls it made


def bowl(x: Any) -> float:
    return float(sum(v * v for v in x))


def free(a: float, b: float) -> float:
    return (a - 0.3) ** 2 + b


def slow(a: float, b: float) -> float:
    import sklearn.linear_model  # noqa: F401 - its import is a part of the work

    time.sleep(SLOW_SECONDS)
    return free(a, b)


def our_calls() -> Work:
    import sweepkit

    def work() -> int:
        calls = 0
        while calls < CALLS:  # a run that converges is followed by another, on both sides
            calls += sweepkit.minimize(bowl, [1.0] * VARIABLES, budget=max(CALLS - calls, 100), quiet=True).calls["total"]
        return calls

    return work


def pycma_calls() -> Work:
    import cma

    def work() -> int:
        calls = 0
        while calls < CALLS:
            options = {"maxfevals": CALLS - calls, "verbose": -9, "seed": 1}
            calls += cma.CMAEvolutionStrategy([1.0] * VARIABLES, 0.5, options).optimize(bowl).countevals
        return calls

    return work


def our_search(f: Callable[[float, float], float], method: str, trials: int) -> Work:
    import sweepkit

    def work() -> int:
        params = {"a": {"uniform": [0, 1]}, "b": {"log": [1e-5, 1]}}
        search, seeds = {"method": method, "runs": trials}, {"tune": 1, "confirm": 0}
        grid = {"program": lambda p: f(p["a"], p["b"]), "params": params, "search": search, "seeds": seeds}
        study = sweepkit.run(grid, quiet=True)
        return int(study.status()["done"])

    return work


def optuna_search(f: Callable[[float, float], float], sampler: str, trials: int) -> Work:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.WARNING)

    def objective(trial: optuna.Trial) -> float:
        return f(trial.suggest_float("a", 0, 1), trial.suggest_float("b", 1e-5, 1, log=True))

    def work() -> int:
        storage = "sqlite:///optuna.db" if f is free else None  # TPE has its default, which is faster
        study = optuna.create_study(storage=storage, sampler=getattr(optuna.samplers, sampler)(seed=1))
        study.optimize(objective, n_trials=trials)
        return trials

    return work


SIDES: dict[str, dict[str, Callable[[], Work]]] = {
    "calls": {"sweepkit": our_calls, "pycma": pycma_calls},
    "trials": {
        "sweepkit": lambda: our_search(free, "random", FREE_TRIALS),
        "Optuna": lambda: optuna_search(free, "RandomSampler", FREE_TRIALS),
    },
    "tuning": {
        "sweepkit": lambda: our_search(slow, "bayes", SLOW_TRIALS),
        "Optuna": lambda: optuna_search(slow, "TPESampler", SLOW_TRIALS),
    },
}


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def measure(work: Work) -> None:
    wall, cpu = time.perf_counter(), cpu_seconds()
    calls = work()
    print(json.dumps({"calls": calls, "wall": time.perf_counter() - wall, "cpu": cpu_seconds() - cpu}))


def in_new_process(name: str, side: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, os.path.abspath(__file__), "--side", name, side]
        found: dict[str, float] = json.loads(subprocess.check_output(command, cwd=folder).splitlines()[-1])
    return found


def main() -> None:
    if sys.argv[1:2] == ["--side"]:
        measure(SIDES[sys.argv[2]][sys.argv[3]]())
        return
    print("| Work | Side | Calls | Wall s | CPU s | Load |\n|---|---|--:|--:|--:|--:|")
    for name in sys.argv[1:] or SIDES:
        for side in SIDES[name]:
            m = in_new_process(name, side)
            print(f"| {name} | {side} | {m['calls']} | {m['wall']:.2f} | {m['cpu']:.2f} | {os.getloadavg()[0]:.1f} |", flush=True)


if __name__ == "__main__":
    main()
