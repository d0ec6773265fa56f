"""The part of scripts/bench that compares the CPU time of whole studies with the release's.

The full studies would take the release hours, so these are cut down. They have
one nu, one tuning seed and six fresh ones in place of 3 and 17, and fewer step
sizes or a smaller budget. Batches take a while to grow to the whole data set, where
runs share the most. On mnist the budget here is 0.4% of the paper's, so one study
has the start of the runs, and another starts at the whole batch, which most reach later.
"""

import csv
import io
import random
import resource
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from common import SCRIPTS, SWEEP

RELEASE = "d5e518b"
RESULT = ("problem", "method", "N", "alpha", "seed", "status", "value", "evals", "iterations", "batch")


@dataclass(frozen=True)
class Study:
    name: str
    least: float  # the target for the release's time over ours
    problem: str
    budget: str
    methods: str
    alpha: str = "2^-17..2^9"
    tries: int = 1  # short studies are repeated, and each side's least time counts

    def grid(self) -> str:
        lines = [f"problems: [{self.problem}]", f"budget: {self.budget}", "nu: 1e-8", f"alpha: {self.alpha}"]
        return "\n".join([*lines, f"methods: {self.methods}", "seeds: {tune: 1, confirm: 6}", ""])


def powers(step: int) -> str:
    """Returns every so many of the paper's step sizes."""
    return str([2.0**k for k in range(-17, 10, step)])


STUDIES = (
    Study("mnist, N ≤ 5, whole batch", 2.5, "mnist", "2e7", "{ss: {N: [1, 5], batch0: 60000}}", powers(2)),
    Study("mnist, N ≤ 5, first batches", 1, "mnist", "2e7", "{ss: {N: [1, 5]}}", powers(2)),
    Study("mushroom, N ≤ 11", 2, "mushroom", "6.16e7", "{ss: {N: [1, 5, 11]}, rc: {N: [1, 5, 11]}}", powers(2)),
    Study("paper-mushroom at one nu", 1.5, "mushroom", "1e7", "[fd, gs, ss, rc]"),
    Study("least squares", 1, "chebyquad-abs-1e-3, cube-rel-1e-3", "1.5e5", "[fd, gs, ss, rc, rs]", tries=3),
    Study("50,000 sparse features", 1, "{data: sparse.svm}", "2e6", "{ss: {N: [1, 5]}, rc: {N: [1, 5]}}", "2^-9..2^-8", 3),
)


def write_sparse_data() -> None:
    """Writes sparse.svm, with 20,000 rows of 75 non-zeros among 50,000 features."""
    rng = random.Random(1)
    with open("sparse.svm", "w") as out:
        for _ in range(20_000):
            pairs = (f"{j + 1}:{rng.random():.3f}" for j in sorted(rng.sample(range(50_000), 75)))
            print(rng.choice((-1, 1)), *pairs, file=out)


def build_release() -> str:
    Path("release").mkdir(exist_ok=True)
    source = subprocess.check_output(["git", "-C", SCRIPTS.parent, "archive", RELEASE])
    subprocess.run(["tar", "-x", "-C", "release"], input=source, check=True)
    subprocess.run(["go", "build", "-C", "release", "-trimpath", "-o", "../sweep-release", "."], check=True)
    return str(Path("sweep-release").resolve())


def cpu_seconds(*command: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    process = subprocess.run([*command, "--quiet"], capture_output=True, text=True, check=False)
    if process.returncode:
        sys.exit(process.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime - before.ru_utime + after.ru_stime - before.ru_stime


def results(binary: str, db: str) -> list[list[str]]:
    text = subprocess.check_output([binary, "export", "--db", db, "--quiet"], text=True)
    return sorted([row[column] for column in RESULT] for row in csv.DictReader(io.StringIO(text)))


def time_both(study: Study, release: str) -> tuple[float, float, int]:
    """Returns the release's CPU time, ours, and the number of runs. It exits unless the results are equal."""
    sides = {release: "release.db", SWEEP: "ours.db"}
    seconds = dict.fromkeys(sides, 0.0)
    for stage in ("tune", "confirm"):
        for binary, db in sides.items():
            seconds[binary] += cpu_seconds(binary, stage, "study.yaml", "--db", db, "--workers", "1")
    theirs, ours = (results(binary, db) for binary, db in sides.items())
    if theirs != ours:
        sys.exit(f"bench: {study.name}: the results differ from the release's")
    for db in sides.values():
        Path(db).unlink()
    return seconds[release], seconds[SWEEP], len(ours)


def compare(study: Study, release: str) -> float:
    """Returns the release's CPU time over ours."""
    Path("study.yaml").write_text(study.grid())
    Path("start.yaml").write_text(f"problems: [{study.problem}]\nbudget: 1\nnu: 1e-8\nalpha: 1\nmethods: {{rc: {{N: 1}}}}\n")
    cpu_seconds(SWEEP, "tune", "start.yaml", "--db", "start.db")  # puts x* in the cache, for both sides
    Path("start.db").unlink()
    theirs, ours, runs = map(min, zip(*(time_both(study, release) for _ in range(study.tries)), strict=True))
    print(f"{study.name:28} {study.budget:>6} {runs:5} {theirs:8.1f} {ours:8.1f} {theirs / ours:5.2f}×", flush=True)
    return float(theirs / ours)


def bench_release(target: Callable[[str, float, float], None]) -> None:
    release = build_release()
    write_sparse_data()
    print("CPU seconds of tune and confirm on one worker, in studies that are cut down")
    print(f"{'':28} {'budget':>6} {'runs':>5} {'release':>8} {'now':>8} {'ratio':>6}")
    for study in STUDIES:
        target(f"against the release: {study.name}", compare(study, release), study.least)
