"""Compares `search: bayes` with Optuna's samplers, and measures what stop_early saves.

It needs Optuna, PyTorch for its GPSampler, scikit-learn and bash, and takes about an hour
of CPU time, most of it in GPSampler. SWEEP names the binary. Each run of sweep is a line of
bash that asks this script for its losses over loopback, which spares it the start of Python.
"""

import argparse
import contextlib
import json
import os
import select
import socketserver
import statistics
import subprocess
import tempfile
import threading
from collections import defaultdict
from pathlib import Path
from typing import Any

import optuna
from tasks import MAKERS, MODELS, SYNTHETIC, Axis, Params, Task, make

SWEEP = os.environ.get("SWEEP", "sweep")
SAMPLERS = {"TPE": optuna.samplers.TPESampler, "GP": optuna.samplers.GPSampler}
# The most that the geometric mean of our regret over a sampler's may be, on the models.
TARGETS = {"TPE": 0.7, "GP": 0.9}


def theirs(task: Task, sampler: str, repeat: int, runs: int) -> Params:
    """Returns the parameters of Optuna's best trial. As is usual there, all have one seed."""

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

    study = optuna.create_study(sampler=SAMPLERS[sampler](seed=repeat))
    study.optimize(objective, n_trials=runs)
    return dict(study.best_params)


def written(axis: Axis) -> object:
    """Returns an axis as a grid has it."""
    values = f"{axis.values[0]}..{axis.values[1]}" if axis.kind == "whole" else list(axis.values)
    text = f"{axis.kind if axis.kind in ('log', 'uniform') else 'values'}: {values}"
    return "{" + text + (f", when: {{{axis.when[0]}: {axis.when[1]}}}}}" if axis.when else "}")


def ours(task: Task, search: dict[str, object]) -> tuple[Params, Params, int]:
    """Returns sweep's winner, the one that `select: worst` would pick, and the steps of all runs."""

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
        rows = json.loads(sweep("export", "--format=json"))
        return winner, best_worst_seed(rows), sum(row["evals"] for row in rows)


def best_worst_seed(rows: list[dict[str, Any]]) -> Params:
    """Returns the configuration of an export whose worst of three seeds is best."""
    values: dict[tuple[tuple[str, Any], ...], list[float]] = defaultdict(list)
    for row in rows:
        # The columns named like the paper's axes have no prefix.
        params = tuple((k.removeprefix("param."), v) for k, v in row.items() if k.startswith("param.") or k == "alpha")
        if row["status"] == "ok":
            values[params].append(row["value"])
    worst = {params: max(own) for params, own in values.items() if len(own) == 3}
    winner = min(worst, key=worst.__getitem__)
    return dict(winner)


def compare(name: str, args: argparse.Namespace, known: dict[str, float]) -> dict[str, float]:
    """Prints a task's row, and returns our mean regret over that of each other side."""
    losses, steps = defaultdict(list), [0, 0]
    for repeat in range(args.repeats):
        task = make(name, repeat)
        search: dict[str, object] = {"method": "bayes", "runs": args.runs, "seed": repeat}
        winner, by_worst, spent = ours(task, search)
        losses["bayes"].append(task.true(winner))
        losses["worst"].append(losses["bayes"][-1] if by_worst == winner else task.true(by_worst))
        for sampler in args.samplers:
            key = f"{sampler} {name} {repeat} {args.runs}"
            if key not in known:
                known[key] = task.true(theirs(task, sampler, repeat, args.runs))
                if args.keep:
                    args.keep.write_text(json.dumps(known))
            losses[sampler].append(known[key])
        if task.curve:
            winner, _, fewer = ours(task, search | {"stop_early": True})
            losses["stop_early"].append(task.true(winner))
            steps = [steps[0] + spent, steps[1] + fewer]
    best = min(map(min, losses.values())) if task.best is None else task.best  # else the best that any side found
    regrets = {side: max(statistics.mean(values) - best, 1e-12) for side, values in losses.items()}
    print(f"{name:18}", *(f"{side} {regret:<9.3g}" for side, regret in regrets.items()), end="")
    print(f" with {steps[1] / steps[0]:.2f} of the steps" if task.curve else "", flush=True)
    return {side: regrets["bayes"] / regret for side, regret in regrets.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=[maker.__name__ for maker in MAKERS])
    parser.add_argument("--repeats", type=int, default=15)
    parser.add_argument("--runs", type=int, default=80)
    parser.add_argument("--samplers", nargs="*", choices=SAMPLERS, default=list(SAMPLERS))
    parser.add_argument("--keep", type=Path, help="a file that keeps Optuna's results for the next call")
    args = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    known = json.loads(args.keep.read_text()) if args.keep and args.keep.exists() else {}

    print("The mean true regret of each side; worst is bayes with `select: worst`.")
    ratios = {name: compare(name, args, known) for name in args.tasks}
    for kind, makers in (("synthetic tasks", SYNTHETIC), ("models", MODELS)):
        rows = [ratios[maker.__name__] for maker in makers if maker.__name__ in ratios]
        for side in [*args.samplers, "worst"] if rows else []:
            overall = statistics.geometric_mean(row[side] for row in rows)
            target = f" (at most {TARGETS[side]})" if makers is MODELS and side in TARGETS else ""
            print(f"{kind}, bayes over {side}: geometric mean {overall:.2f}{target}")


if __name__ == "__main__":
    main()
