"""What the checks and benchmarks share: the binary, the baseline and their cases."""

import csv
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).resolve().parent
SWEEP = os.environ.get("SWEEP", "sweep")

Record = dict[str, Any]


def sweep(*args: object) -> str:
    """Runs sweep, and returns what it prints."""
    return subprocess.check_output([SWEEP, *map(str, args), "--quiet"], text=True)


def export(*args: object) -> list[dict[str, str]]:
    """Returns the rows of `sweep export`."""
    return list(csv.DictReader(io.StringIO(sweep("export", *args))))


def baseline_script(name: str, *args: object) -> list[Record]:
    """Runs a script of the baseline on one thread, and returns its JSON lines."""
    # These two make OpenBLAS pass over its fastest kernels.
    env = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    command = [sys.executable, str(SCRIPTS / "baseline" / name), *map(str, args)]
    output = subprocess.check_output(command, text=True, env=env | {"OPENBLAS_NUM_THREADS": "1"})
    return [json.loads(line) for line in output.splitlines()]


@dataclass(frozen=True)
class Case:
    """One configuration that both sides run, with nu = 1e-8."""

    problem: str
    method: str
    n: int
    log2_alpha: int
    budget: str

    def __str__(self) -> str:
        return f"{self.problem} {self.method} N={self.n}"

    @property
    def family(self) -> str:
        return "least squares" if "-" in self.problem else self.problem

    def baseline(self, seeds: int) -> list[Record]:
        arguments = (self.problem, self.method, self.n, "1e-8", self.log2_alpha)
        return baseline_script("baseline.py", *arguments, "--seeds", seeds, "--budget", self.budget)

    def ours(self, seeds: int, *flags: str) -> list[Record]:
        command = ["solve", self.problem, "--method", self.method, "--N", self.n, "--nu", "1e-8"]
        command += ["--alpha", f"2^{self.log2_alpha}", "--budget", self.budget, "--format=json", *flags]
        return [json.loads(sweep(*command, "--seed", seed + 1)) for seed in range(seeds)]


def cases() -> list[Case]:
    lines = (SCRIPTS / "baseline" / "cases.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    return [Case(problem, method, int(n), int(alpha), budget) for problem, method, n, alpha, budget in rows]
