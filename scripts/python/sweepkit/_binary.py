"""The sweep binary."""

from __future__ import annotations

import os
import shutil
import signal
import sys
from pathlib import Path

_IN_WHEEL = Path(__file__).parent / "bin" / "sweep"


def find() -> str:
    """Return the path of the wheel's binary or, in a checkout, of the one on the path."""
    found = str(_IN_WHEEL) if _IN_WHEEL.exists() else shutil.which("sweep")
    if found is None:
        raise FileNotFoundError("sweep is not on the PATH; `pip install .` or `go install .` in its checkout puts it there")
    return found


def main() -> None:
    """Be the command `sweep`."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and sweep's children would too
    os.environ.setdefault("SWEEP_PYTHON", sys.executable)  # for the suites of this package
    os.execv(_IN_WHEEL, ["sweep", *sys.argv[1:]])
