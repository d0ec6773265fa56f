#!/usr/bin/env python3
"""Chooses the settings of solver.Minimize, and tests the default method of `sweep solve`.

    default-method.py choose DIR   ranks the candidates on the Moré–Wild set
    default-method.py test DIR     compares the default with the paper's tuned methods

DIR is that of scripts/reproduce, which must have run before `test`.
"""

import json
import math
import statistics
import sys
from collections import defaultdict
from pathlib import Path

from common import SCRIPTS, export, sweep


def choose(folder: Path) -> None:
    on = (SCRIPTS / "reproduction" / "default.yaml", "--db", folder / "default.db")
    sweep("tune", *on)
    worst: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(lambda: -math.inf))
    for row in export(*on):
        shown = [k for k in row if k in ("method", "nu") or k.startswith("param.")]
        name = " ".join(f"{k.removeprefix('param.')}={row[k]}" for k in shown if row[k])
        worst[row["problem"]][name] = max(worst[row["problem"]][name], float(row["gap"]))
    ranks: dict[str, list[float]] = defaultdict(list)
    for gaps in worst.values():
        for name, gap in gaps.items():
            ranks[name].append(0.5 + sum((other < gap) + (other == gap) / 2 for other in gaps.values()))
    print(f"mean rank of the worst of 3 seeds, over {len(worst)} problems")
    for rank, name in sorted((statistics.mean(values), name) for name, values in ranks.items()):
        print(f"{rank:5.1f}  {name}")


def test(folder: Path) -> None:
    print("| problem | best tuned method | its median gap | the default's | at or below |\n|---|---|--:|--:|---|")
    wins = []
    for grid, db, names in (("paper-nlls", "nlls.db", "*"), ("paper-mushroom", "mushroom.db", "mushroom")):
        for problem in json.loads(sweep("report", grid, "--db", folder / db, "--problem", names, "--format=json"))["problems"]:
            medians = {m["method"]: m["fresh"]["median"] for m in problem["methods"] if m["params"]}
            tuned, method = min((gap, name) for name, gap in medians.items() if gap is not None)
            runs = (json.loads(sweep("solve", problem["name"], "--seed", s, "--format=json")) for s in range(4, 21))
            ours = statistics.median(math.inf if run["gap"] is None else run["gap"] for run in runs)
            wins.append(ours <= tuned)
            print(f"| {problem['name']} | {method} | {tuned:.1e} | {ours:.1e} | {'yes' if wins[-1] else 'no'} |")
    print(f"\nAt or below on {sum(wins)} of {len(wins)}.")


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("choose", "test"):
        sys.exit(__doc__)
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    {"choose": choose, "test": test}[sys.argv[1]](Path(sys.argv[2]))
