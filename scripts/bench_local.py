"""The part of scripts/bench that compares the local search with the full grid.

The full grid is raced, which finds its exact winners in less time. A race runs seed
1 of every configuration, so each run is taken to cost what that seed took, on both
sides. SWEEP_BENCH_DIR names a folder that keeps the databases, so that it resumes.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path

from common import export, sweep

MARGIN = 1.1


def scores(db: Path) -> dict[tuple[str, str], float]:
    problems = json.loads(sweep("status", "--db", db, "--format=json"))["problems"]
    return {(p["name"], m["method"]): m["score"] or float("inf") for p in problems for m in p["methods"]}


def compare(name: str, grid: str, folder: Path) -> tuple[int, int, float, float]:
    """Returns the series that came within the margin, all series, and the shares of the runs and the time."""
    full, local = folder / f"{name}.db", folder / f"{name}-local.db"
    for db, text, flags in ((full, grid, ["--race"]), (local, grid + "search: {method: local}\n", [])):
        db.with_suffix(".yaml").write_text(text)
        sweep("tune", db.with_suffix(".yaml"), "--db", db, *flags)

    def configuration(row: dict[str, str]) -> tuple[str, ...]:
        return tuple(row[column] for column in ("problem", "method", "N", "nu", "alpha"))

    seconds = {configuration(row): float(row["seconds"]) for row in export("--db", full) if row["seed"] == "1"}
    runs = export("--db", local)
    shares = len(runs) / (3 * len(seconds)), sum(seconds[configuration(row)] for row in runs) / (3 * sum(seconds.values()))
    best, found = scores(full), scores(local)
    ratios = {series: found[series] / score for series, score in best.items()}
    close = sum(ratio <= MARGIN for ratio in ratios.values())
    exact = sum(ratio == 1 for ratio in ratios.values())
    print(f"{name}: {close} of {len(ratios)} series within {MARGIN}×, {exact} exactly;", end=" ")
    print(f"{shares[0]:.1%} of the runs, {shares[1]:.1%} of the time")
    for (problem, method), ratio in ratios.items():
        if ratio > MARGIN:
            print(f"  {method} on {problem}: {ratio:.2f}×")
    return close, len(ratios), *shares


def bench_local(target: Callable[[str, float, float], None]) -> None:
    folder = Path(os.environ.get("SWEEP_BENCH_DIR", "."))
    grids = {"nlls": sweep("init", "paper-nlls"), "mushroom": "problems: [mushroom]\nnu: 1e-8\n"}
    results = {name: compare(name, grid, folder) for name, grid in grids.items()}
    for name, (_, _, runs, time) in results.items():
        target(f"local search on {name}: fewer runs", 1 / runs, 10)
        target(f"local search on {name}: less time", 1 / time, 6)
    close, series = (sum(result[column] for result in results.values()) for column in (0, 1))
    target(f"local search: share of the series within {MARGIN}×", close / series, 0.95)
