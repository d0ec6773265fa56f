#!/usr/bin/env python3
"""Run methods on the set `constrained`, and print the share of the gap that each closes.

    scripts/constrained/builtin.py [METHOD]...

A share is the median of 10 seeds, in which an infeasible answer counts as 0. The gap is the
distance from the start's value to the optimum. SWEEP names a binary to use.
"""

import json
import os
import statistics
import subprocess
import sys

PROBLEMS = ["hs12", "hs22", "hs29", "hs35", "hs43", "hs48", "hs65", "hs113", "truss", "service"]
SEEDS = range(1, 11)
# Samples change in jumps, so differences need a wide radius.
RADII = {"truss": 0.1}


def share(problem: str, method: str, seed: int) -> float | None:
    """Return the share of the gap that one run closes, or None if its answer is infeasible."""
    command = [os.environ.get("SWEEP", "sweep"), "solve", problem, f"--method={method}", f"--seed={seed}", "--format=json"]
    if method in {"fd", "gs", "ss", "rc", "rs"}:
        command.append(f"--nu={RADII.get(problem, 0.3)}")
    result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    if result["status"] != "ok":
        return None
    best = result["value"] - result["gap"]
    return float(1 - result["gap"] / abs(result["start_value"] - best))


def main() -> None:
    print("| Method |", " | ".join(PROBLEMS), "| Mean | Infeasible |")
    print("|---" + "|--:" * (len(PROBLEMS) + 2) + "|")
    for method in sys.argv[1:] or ["auto", "cma-es", "fd", "gs", "ss", "rc", "rs"]:
        shares = [[share(problem, method, seed) for seed in SEEDS] for problem in PROBLEMS]
        medians = [100 * statistics.median(s or 0 for s in row) for row in shares]
        infeasible = sum(row.count(None) for row in shares)
        print(
            f"| `{method}` |",
            " | ".join(f"{m:.1f}" for m in [*medians, statistics.mean(medians)]),
            f"| {infeasible}% |",
            flush=True,
        )


if __name__ == "__main__":
    main()
