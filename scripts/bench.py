"""The measurements of scripts/bench. It writes in the working folder."""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from bench_local import bench_local
from common import SWEEP, Record, baseline_script, cases, export, sweep

SEEDS = 3
summary: list[str] = []


def target(work: str, ratio: float, least: float) -> None:
    summary.append(f"{work:52} {ratio:7.2f}×  {least:5g}×  {'met' if ratio >= least else 'MISSED'}")


def measure(*args: object) -> tuple[float, float]:
    """Returns the seconds and the peak megabytes of a whole command."""
    start = time.perf_counter()
    process = subprocess.Popen([SWEEP, *map(str, args), "--quiet"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr
    errors = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(errors.decode())
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def bench_cases() -> None:
    def mean(runs: list[Record], field: str) -> float:
        return float(statistics.mean(run[field] for run in runs))

    print(f"{'means of ' + str(SEEDS) + ' seeds':30} {'ratio':>6}" + f" | {'seconds':>8} {'iterations':>10} {'batch':>6}" * 2)
    print(f"{'':37} | {'NumPy':26} | sweep")
    ratios = defaultdict(list)
    for case in cases():
        sides = case.baseline(SEEDS), case.ours(SEEDS)
        ratio = mean(sides[0], "seconds") / mean(sides[1], "seconds")
        ratios[case.family].append(ratio)
        cells = (f" | {mean(s, 'seconds'):8.3f} {mean(s, 'iterations'):10.0f} {mean(s, 'batch'):6.0f}" for s in sides)
        print(f"{case!s:30} {ratio:5.1f}×" + "".join(cells), flush=True)
    for family, least in (("least squares", 15), ("mushroom", 4), ("mnist", 4)):
        target(f"{family}, geometric mean", statistics.geometric_mean(ratios[family]), least)
    target("the slowest single case", min(map(min, ratios.values())), 1.5)


def planned(*args: object) -> float:
    seconds, _ = measure("plan", *args)
    estimate = float(json.loads(sweep("plan", *args, "--format=json"))["seconds"])
    print(f"plan took {seconds:.1f} s, and expects {estimate:.1f} s")
    return estimate


def bench_workers() -> None:
    planned("quick", "--workers", 2)
    one, two = (measure("tune", "quick", "--workers", n, "--db", f"workers{n}.db")[0] for n in (1, 2))
    print(f"tune quick: {one:.1f} s on one worker, {two:.1f} s on two", flush=True)
    target("two workers against one", one / two, 1.85)


def bench_race() -> None:
    grid = ("paper-nlls", "--problem", "chebyquad-abs-1e-3")
    planned(*grid)
    full, _ = measure("tune", *grid, "--db", "full.db")
    raced, _ = measure("tune", *grid, "--db", "raced.db", "--race")
    runs = [len(export("--db", db)) for db in ("full.db", "raced.db")]
    print(f"tune {' '.join(grid)}: {runs[0]} runs in {full:.1f} s; with --race {runs[1]} in {raced:.1f} s")
    print(f"the database takes {Path('full.db').stat().st_size / runs[0]:.0f} bytes a run", flush=True)
    target("tune --race against tune", full / raced, 2)


def write_sparse_data() -> None:
    """Writes sparse.svm, with 20,000 rows of 75 non-zeros among 50,000 features."""
    rng = random.Random(1)
    with open("sparse.svm", "w") as out:
        for _ in range(20_000):
            pairs = (f"{j + 1}:{rng.random():.3f}" for j in sorted(rng.sample(range(50_000), 75)))
            print(rng.choice((-1, 1)), *pairs, file=out)


def bench_harness() -> None:
    Path("free.yaml").write_text("problems: [cube-abs-1e-3]\nbudget: 1\nalpha: 2^-10..2^-1\nmethods: {ss: {N: [1, 2]}}\n")
    theirs = baseline_script("optuna_overhead.py", 300, "--dir", ".")[0]
    seconds = statistics.median(measure("tune", "free.yaml", "--workers", 1, "--db", f"free{i}.db")[0] for i in range(9))
    assert len(export("--db", "free0.db")) == theirs["trials"]
    print(f"300 free runs: Optuna {theirs['seconds']:.2f} s; sweep {seconds:.4f} s, its start-up included", flush=True)
    target("harness cost per run against Optuna", theirs["seconds"] / seconds, 100)


def bench_scale() -> None:
    """One method on one problem is the worst case: its table is in memory at once."""
    for count in (100_000, 1_000_000):
        Path("big.yaml").write_text(
            f"problems: [rosenbrock-abs-1e-3]\nbudget: 200\nalpha: 2^-30..2^-11\nnu: 1e-10..1e-6\n"
            f"methods: {{gs: {{N: 1, sampling: fixed, batch0: 1}}, ss: {{N: 1, theta: 1..{count // 300}}}}}\n"
        )
        for name in ("tune big.yaml", "confirm", "tune", "status", "export", "report"):
            seconds, megabytes = measure(*name.split(), "--db", "big.db")
            print(f"{count:9} runs, {name:14} {seconds:6.1f} s {megabytes:5.0f} MB", flush=True)
        Path("big.db").unlink()


def bench_memory() -> None:
    Path("mnist.yaml").write_text("problems: [mnist]\nbudget: 1e7\nnu: 1e-8\nalpha: 2^-4\nmethods: {fd: , ss: {N: [5, 1.2d]}}\n")
    for workers in (1, 6):
        _, megabytes = measure("tune", "mnist.yaml", "--workers", workers, "--db", f"mnist{workers}.db")
        print(f"mnist on {workers} workers: {megabytes:.0f} MB", flush=True)
    Path("groups.yaml").write_text("problems: [mnist]\nbudget: 2e6\nnu: 1e-9..1e-6\nmethods: {ss: {N: 1}}\nseeds: {tune: 2}\n")
    for workers in (1, 6):
        _, megabytes = measure("tune", "groups.yaml", "--workers", workers, "--db", f"groups{workers}.db")
        print(f"mnist in groups of 32 runs on {workers} workers: {megabytes:.0f} MB", flush=True)
    write_sparse_data()
    Path("sparse.yaml").write_text(
        "problems: [{data: sparse.svm}]\nbudget: 1e7\nnu: 1e-8\nalpha: 2^-8\nmethods: {rc: {N: 5}, ss: {N: 5}}\n"
    )
    print(f"20,000 × 50,000 sparse, rc and ss at N = 5: {measure('run', 'sparse.yaml', '--db', 'sparse.db')[1]:.0f} MB")


SUITE = """import sweepkit
sweepkit.suite([{"name": f"{f}-{d}-{i}", "f": lambda x, f=f, i=i: sum(abs(v - i / 10) ** (1 + f / 8) for v in x),
                 "x0": [3] * d, "fstar": 0, "labels": {"function": f, "instance": i}}
                for f in range(12) for d in (2, 3, 5) for i in range(1, 31)])"""


def bench_suite() -> None:
    Path("suite.py").write_text(SUITE)
    os.environ["PYTHONPATH"] = str(Path(__file__).resolve().parent / "python")
    seconds = defaultdict(list)
    for instances in (3, 30):
        Path("suite.yaml").write_text(
            f"problems: [{{suite: [python3, suite.py], instance: 1..{instances}}}]\n"
            "budget: 20d\nseeds: {tune: 1, confirm: 3}\nmethods: [cma-es, nelder-mead, random-search]\n"
        )
        measure("tune", "suite.yaml", "--db", "suite.db")
        measure("confirm", "suite.yaml", "--db", "suite.db")
        for kind in ("markdown", "html"):
            took, megabytes = min(measure("report", "suite.yaml", "--db", "suite.db", "--format", kind) for _ in range(5))
            print(f"report on {36 * instances} problems as {kind}: {took:.2f} s, {megabytes:.0f} MB")
            seconds[kind].append(took)
    for kind, (few, many) in seconds.items():
        target(f"12 reports on 108 problems over one on 1080, {kind}", 12 * few / many, 1)


PARTS: dict[str, Callable[[], None]] = {
    "cases": bench_cases,
    "workers": bench_workers,
    "race": bench_race,
    "harness": bench_harness,
    "local": lambda: bench_local(target),
    "scale": bench_scale,
    "memory": bench_memory,
    "suite": bench_suite,
}

if __name__ == "__main__":
    parts = sys.argv[1:] or list(PARTS)[:4]
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"bench: unknown part {unknown.pop()}; the parts are {', '.join(PARTS)}")
    for part in parts:
        PARTS[part]()
        print()
    if summary:
        print(f"{'':52} measured  target", *summary, sep="\n")
