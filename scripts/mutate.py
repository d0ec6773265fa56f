#!/usr/bin/env python3
"""Breaks the solver, the winner rule and the percentiles on purpose.

A test must fail for each change. The stored bits are left out, since they would
catch any change at all: each fault must fail a test of what is true. The tree is
not touched; Go reads the changed file from an overlay.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# What is broken, the file, the right text, and the wrong one.
MUTATIONS = [
    ("γ lacks the factor d", "solver/internal/gradient/directions.go", "float64(dim) / float64(n)", "1 / float64(n)"),
    ("the variance is over |S|", "solver/internal/gradient/estimator.go", "float64(size-1)", "float64(size)"),
    ("θ is not squared", "solver/internal/gradient/sampling.go", "t.theta * t.theta", "t.theta"),
    ("the batch is rounded down", "solver/internal/core/evaluate.go", "math.Ceil(size)", "math.Floor(size)"),
    ("a run passes its budget", "solver/internal/gradient/run.go", "r.Left() / r.cost)", "r.Left()/r.cost) + 1"),
    ("rs is not orthogonal", "solver/internal/gradient/directions.go", "factors[i] = -f", "factors[i] = 0 * f"),
    ("the best seed wins", "internal/results/rule.go", "worst := losses[len(losses)-1]", "worst := losses[0]"),
    ("ties go to the last", "internal/results/rule.go", "score < lowest &&", "score <= lowest &&"),
    ("racing skips ties", "sweep/internal/search/race.go", "t.Bound(c, done) > bar", "t.Bound(c, done) >= bar"),
    ("percentiles are of type 4", "internal/stats/order.go", "len(sorted)-1) * p / 100", "len(sorted))*p/100 - 1"),
    ("percentiles skip a divergence", "internal/stats/order.go", "\t\treturn above\n", "\t\treturn below\n"),
]


def survives(path: Path, text: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        mutant, overlay = Path(folder, "mutant.go"), Path(folder, "overlay.json")
        mutant.write_text(text)
        overlay.write_text(json.dumps({"Replace": {str(path): str(mutant)}}))
        command = ["go", "test", "-overlay", str(overlay), "-failfast", "-timeout=2m", "-skip=Drifted", "."]
        # The methods are tested through the package solver.
        package = ROOT / "solver" if path.is_relative_to(ROOT / "solver") else path.parent
        result = subprocess.run(command, cwd=package, capture_output=True, text=True, check=False)
    if result.returncode and "--- FAIL" not in result.stdout:
        sys.exit(f"the changed {path} does not build, or hangs:\n{result.stdout}{result.stderr}")
    return result.returncode == 0


def main() -> int:
    survivors = 0
    for name, file, right, wrong in MUTATIONS:
        text = (ROOT / file).read_text()
        if text.count(right) != 1:
            sys.exit(f"{file} must have `{right}` once")
        survived = survives(ROOT / file, text.replace(right, wrong))
        survivors += survived
        print(f"{'SURVIVED' if survived else 'caught':9} {name}", flush=True)
    print(f"{len(MUTATIONS) - survivors} of {len(MUTATIONS)} caught")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
