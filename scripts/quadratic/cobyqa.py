"""Runs SciPy's COBYQA with its defaults, for main.go.

It reads a start as a line of JSON. It then writes each point that it wants and reads its
value, until it writes null or reads the word stop.
"""

import json
import sys
from contextlib import suppress
from typing import Any

from scipy.optimize import minimize


class Stop(BaseException):
    """The run is over."""


def objective(x: Any) -> float:
    print(json.dumps(x.tolist()), flush=True)
    answer = input()
    if answer == "stop":
        raise Stop
    return float(answer)


if __name__ == "__main__":
    for line in sys.stdin:
        with suppress(Stop):
            minimize(objective, json.loads(line), method="COBYQA", options={"maxfev": 10**6, "maxiter": 10**6})
        print("null", flush=True)
