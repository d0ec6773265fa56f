"""Compares `search: bayes` with Optuna's TPE, and measures what stop_early saves.

It needs Optuna, scikit-learn and bash, and takes about ten CPU minutes. SWEEP
names the binary. Each run of sweep is a line of bash that asks this script for
its losses over loopback, which spares it the start of Python.
"""

import argparse
import contextlib
import json
import math
import os
import select
import socketserver
import statistics
import subprocess
import tempfile
import threading
from pathlib import Path

import optuna
from tasks import MAKERS, Axis, Params, Task, make

SWEEP = os.environ.get("SWEEP", "sweep")
ROOT = Path(__file__).resolve().parents[2]


def tpe(task: Task, repeat: int, runs: int) -> Params:
    """Returns the parameters of Optuna's best trial."""

    def objective(trial: optuna.Trial) -> float:
        params: Params = {}
        for name, axis in task.space.items():
            if axis.when and params[axis.when[0]] != axis.when[1]:
                continue
            if axis.kind == "words":
                params[name] = trial.suggest_categorical(name, axis.values)
            elif axis.kind == "whole":
                params[name] = trial.suggest_int(name, axis.values[0], axis.values[1])
            else:
                params[name] = trial.suggest_float(name, axis.values[0], axis.values[1], log=axis.kind == "log")
        return task.run(params, 1)[-1]

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=repeat))
    study.optimize(objective, n_trials=runs)
    return dict(study.best_params)


def written(axis: Axis) -> object:
    """Returns an axis as a grid has it."""
    values = f"{axis.values[0]}..{axis.values[1]}" if axis.kind == "whole" else list(axis.values)
    text = f"{axis.kind if axis.kind in ('log', 'uniform') else 'values'}: {values}"
    return "{" + text + (f", when: {{{axis.when[0]}: {axis.when[1]}}}}}" if axis.when else "}")


def ours(task: Task, search: dict[str, object]) -> tuple[Params, int]:
    """Returns the parameters of sweep's winner, and the steps of all its runs."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self) -> None:
            seed, *words = self.rfile.readline().decode().split()
            pairs = (word.split("=") for word in words)
            params = {k: {"words": str, "whole": int}.get(task.space[k].kind, float)(v) for k, v in pairs}
            *lines, last = (json.dumps({"step": i + 1, "value": v}) + "\n" for i, v in enumerate(task.run(params, int(seed))))
            self.wfile.write("".join(lines).encode())
            if search.get("stop_early"):  # a run that ends at once is never stopped
                select.select([self.connection], [], [], 0.1)
            with contextlib.suppress(OSError):
                self.wfile.write(last.encode())

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server, tempfile.TemporaryDirectory() as folder:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        ask = f'exec 3<>/dev/tcp/127.0.0.1/{server.server_address[1]}; echo "$@" >&3; exec cat <&3'
        program = ["bash", "-c", ask, "ask", "{seed}", *(f"{name}={{{name}}}" for name in task.space)]
        params = "".join(f"  {name}: {written(axis)}\n" for name, axis in task.space.items())
        Path(folder, "g.yaml").write_text(f"program: {json.dumps(program)}\nsearch: {json.dumps(search)}\nparams:\n{params}")

        def sweep(*args: str) -> str:
            return subprocess.run([SWEEP, *args], cwd=folder, text=True, capture_output=True, check=True).stdout

        try:
            sweep("tune", "g.yaml")
        finally:
            server.shutdown()
        winner = json.loads(sweep("status", "--format=json"))["problems"][0]["methods"][0]["params"]
        return winner, sum(run["evals"] for run in json.loads(sweep("export", "--format=json")))


def compare(name: str, repeats: int, runs: int, known: dict[str, float]) -> tuple[float, float]:
    """Prints a task's row, and returns the ratios of the mean and the median regrets."""
    theirs, own, early, steps = [], [], [], [0, 0]
    for repeat in range(repeats):
        task, key = make(name, repeat), f"{name} {repeat} {runs}"
        search: dict[str, object] = {"method": "bayes", "runs": runs, "seed": repeat}
        if key not in known:
            known[key] = task.true(tpe(task, repeat, runs))
        winner, spent = ours(task, search)
        theirs.append(known[key])
        own.append(task.true(winner))
        if task.curve:
            winner, fewer = ours(task, search | {"stop_early": True})
            early.append(task.true(winner))
            steps = [steps[0] + spent, steps[1] + fewer]
    best = min(theirs + own) if task.best is None else task.best  # else the best that either side found
    means = [statistics.mean(side) - best for side in (own, theirs)]
    medians = [statistics.median(side) - best for side in (own, theirs)]
    ratios = means[0] / means[1], medians[0] / medians[1]
    print(f"{name:14}", *(f"{ours:9.3g} {tpes:9.3g} {ours / tpes:6.2f}" for ours, tpes in (means, medians)), end="")
    if early:
        print(f"   stop_early: {steps[1] / steps[0]:.2f} of the steps, mean regret {statistics.mean(early) - best:.3g}", end="")
    print(flush=True)
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=[maker.__name__ for maker in MAKERS])
    parser.add_argument("--repeats", type=int, default=15)
    parser.add_argument("--runs", type=int, default=80)
    parser.add_argument("--keep", type=Path, help="a file that keeps Optuna's results for the next call")
    args = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    known = json.loads(args.keep.read_text()) if args.keep and args.keep.exists() else {}

    print(f"{'true regret':14} {'mean':>9} {'TPE':>9} {'ratio':>6} {'median':>9} {'TPE':>9} {'ratio':>6}")
    ratios = [compare(name, args.repeats, args.runs, known) for name in args.tasks]
    if args.keep:
        args.keep.write_text(json.dumps(known))
    for kind, column in zip(("means", "medians"), zip(*ratios, strict=True), strict=True):
        overall = math.exp(statistics.mean(map(math.log, column)))
        print(f"ratio of {kind}: geometric mean {overall:.2f} (at most 0.7), worst task {max(column):.2f} (at most 1.5)")
    if len(args.tasks) == len(MAKERS):
        print("time to propose after 1000 runs on 10 parameters (at most 0.1 s):", flush=True)
        subprocess.run(["go", "test", "./sweep/internal/search", "-run=^$", "-bench=Propose"], cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
