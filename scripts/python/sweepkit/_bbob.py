"""The suite `bbob`: COCO's 24 functions without noise, from the package cocoex."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any

from ._suite import serve_suite

try:
    from cocoex import BareProblem, __version__
except ImportError as error:
    sys.exit(f"the suite bbob needs a recent cocoex ({error}); run: {sys.executable} -m pip install --upgrade coco-experiment")

_FUNCTIONS, _SIZES, _INSTANCES = range(1, 25), (2, 3, 5, 10, 20, 40), range(1, 16)
_BOUND = 5


@lru_cache(maxsize=8)
def _function(name: str) -> Any:
    function, instance, d = (int(part[1:]) for part in name.split("_")[1:])
    return BareProblem("bbob", function, d, instance)


def _select(labels: dict[str, list[str]]) -> Iterator[dict[str, Any]]:
    def wanted(label: str, usual: Any) -> Any:
        return [v for v in usual if label not in labels or str(v) in labels[label]]

    instances = sorted({int(text) for text in labels.get("instance", ()) if text.isdecimal()} - {0}) or _INSTANCES
    for function, d, instance in product(wanted("function", _FUNCTIONS), wanted("d", _SIZES), instances):
        name = f"bbob_f{function:03}_i{instance:02}_d{d:02}"  # as COCO has it
        yield {
            "name": name,
            "x0": [0] * d,
            "lower": -_BOUND,
            "upper": _BOUND,
            "fstar": _function(name).best_value(),
            "labels": {"function": function, "instance": instance},
        }


if __name__ == "__main__":
    serve_suite(_select, _function, lambda: f"cocoex {__version__}")
