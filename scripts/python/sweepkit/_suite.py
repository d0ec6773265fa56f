"""Suites: many problems without noise, served by one process."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._simulator import points_of, values_of
from ._wire import connect

_KEYS = ("name", "f", "x0", "lower", "upper", "fstar", "constraints", "labels")


def suite(problems: Iterable[Mapping[str, Any]], *, version: str = "") -> None:
    """Serve some problems, each a dict with "name", "f" and "x0".

    f(x) takes a list and has no noise. It returns a number or, for constraints on
    outputs, a dict as a simulator does. A problem may also have "lower", "upper",
    "fstar", "constraints" and "labels", a dict of numbers and texts.

    version is part of the identity of the runs, and stands in reports.
    """
    listed = list(problems)
    for place, problem in enumerate(listed, 1):
        if not isinstance(problem, Mapping) or not {"name", "f", "x0"} <= set(problem) <= set(_KEYS):
            keys = ", ".join(_KEYS)
            raise ValueError(f"problem {place} must be a dict with name, f and x0, and no keys but {keys}: {problem!r:.200}")
        if not callable(problem["f"]):
            raise TypeError(f"problem {place} ({problem['name']}): f must be a function, and not {problem['f']!r:.80}")
    functions = {problem["name"]: problem["f"] for problem in listed}
    serve_suite(lambda _: listed, functions.__getitem__, lambda: version)


def serve_suite(
    select: Callable[[dict[str, list[str]]], Iterable[Mapping[str, Any]]],
    function: Callable[[str], Callable[[list[float]], Any]],
    version: Callable[[], str],
) -> None:
    """Answer sweep. select gets the wanted values of labels, and function the name of a problem."""
    with connect() as channel:
        while (request := channel.receive()) is not None:
            if request.get("want") == "problems":
                for problem in select(request["labels"]):
                    channel.send(_line({"problem": _entry(problem)}), flush=False)
                channel.send(_line({"suite": {"version": str(version())}}))
            else:
                answer = values_of(_without_seed(function(request["problem"])))
                channel.send(b'{"id":%d,%b}\n' % (request["id"], answer(request, points_of(request))))


def _without_seed(f: Callable[[list[float]], Any]) -> Callable[[list[float], int], Any]:
    return lambda x, _: f(x)


def _line(message: dict[str, Any]) -> bytes:
    # The numbers of NumPy have item().
    return json.dumps(message, allow_nan=False, default=lambda number: number.item()).encode() + b"\n"


def _finite(number: Any) -> float:
    if not math.isfinite(number):
        raise ValueError(number)
    return float(number)


def _entry(problem: Mapping[str, Any]) -> dict[str, Any]:
    entry = {key: value for key, value in problem.items() if key != "f" and value is not None}
    for key, unbounded in (("x0", None), ("fstar", None), ("lower", -math.inf), ("upper", math.inf)):
        if key not in entry:
            continue
        given = entry[key] if isinstance(entry[key], Iterable) else [entry[key]]
        try:
            numbers = [None if unbounded and v in (None, unbounded) else _finite(v) for v in given]
            entry[key] = _finite(entry[key]) if key == "fstar" else numbers
        except (TypeError, ValueError):
            sys.exit(f"the problem {entry['name']} needs finite numbers as its {key}, and has {entry[key]!r:.80}")
    if isinstance(entry.get("constraints"), str):
        entry["constraints"] = [entry["constraints"]]
    return entry
