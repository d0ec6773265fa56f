"""minimize and maximize: the command `solve` for a function."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from ._errors import InputError
from ._grid import Grid, name_of, takes_seed
from ._host import Command

# These keywords are flags of `sweep solve`. All others are keys of a simulator.
_FLAGS = ("method", "N", "nu", "alpha", "seed", "workers", "journal", "keep_runs", "redo_runs", "out", "quiet", "verbose")
_NUMBERS = ("value", "standard_error", "start_value", "start_standard_error")
_SEED_ADVICE = "common_random_numbers: false"  # is in sweep's refusal of a function that has noise of its own


class Result(SimpleNamespace):
    """What minimize or maximize found. It has every field of the JSON of `sweep solve`."""

    x: Any
    """A dict where the variables have names. Otherwise a list, or an array if x0 was one."""
    value: float
    standard_error: float
    start_value: float
    start_standard_error: float
    status: str
    stop: str
    method: str
    params: dict[str, Any]
    evals: int
    iterations: int
    seconds: float
    calls: dict[str, int]
    history: list[dict[str, Any]]
    warnings: list[str]

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in ("x", "value", "standard_error", "status"))
        return f"Result({shown}, ...)"


def minimize(
    f: Callable[..., Any],
    x0: Sequence[float] | Any = None,
    *,
    variables: Mapping[str, Any] | None = None,
    budget: int | str | None = None,
    seed: int = 1,
    workers: int = 1,
    journal: str | os.PathLike[str] | None = None,
    **keywords: Any,
) -> Result:
    """Return the x with the lowest mean of f(x, seed), or of f(x).

    Give the start x0, and x is a list, or `variables`, and x is a dict. budget limits the
    calls of f. A journal keeps them, so that the same call goes on after an interruption.

    Further keywords are the keys of a simulator, such as lower, upper, residuals and timeout,
    and the flags of `sweep solve`, such as method and quiet. `set` is a dict of the method's
    settings. `catch` names the exceptions that only mark a point as not allowed.

    Raises what f raises, InputError for a bad keyword, and Error if there is no usable answer.
    """
    given = {"x0": x0, "variables": variables, "budget": budget, "seed": seed, "workers": workers, "journal": journal}
    return solve(f, {**given, **keywords})


def maximize(f: Callable[..., Any], x0: Sequence[float] | Any = None, **keywords: Any) -> Result:
    """Return the x with the highest mean of f. The keywords are those of minimize."""
    return minimize(f, x0, goal="maximize", **keywords)


def solve(f: Callable[..., Any], keywords: Mapping[str, Any], on_iterate: Callable[[Any], None] | None = None) -> Result:
    """Do the work of minimize. on_iterate is given sweep's message on each iterate."""
    if not callable(f):
        raise TypeError(f"the first argument must be a function, and not {f!r:.80}")
    if "bounds" in keywords:
        raise InputError("there is no keyword bounds; give lower and upper, each a number or a list")
    try:
        return _solve_once(f, keywords, on_iterate)
    except InputError as refusal:
        if takes_seed(f) or _SEED_ADVICE not in str(refusal) or "common_random_numbers" in keywords:
            raise
    return _solve_once(f, {**keywords, "common_random_numbers": False}, on_iterate)


def _solve_once(f: Callable[..., Any], keywords: Mapping[str, Any], on_iterate: Callable[[Any], None] | None) -> Result:
    problem = {key: value for key, value in keywords.items() if value is not None}
    flags = {flag: problem.pop(flag) for flag in _FLAGS if flag in problem}
    flags.update(format="json", set=[f"{name}={value}" for name, value in problem.pop("set", {}).items()])
    catch = problem.pop("catch", ())
    as_point = as_array if hasattr(problem.get("x0"), "__array__") else None
    keys: dict[str, Any] = {"problems": [{**problem, "command": f}], "methods": ["auto"]}
    if callable(method := flags.get("method")):
        flags["method"] = name_of(method)
        keys["methods"] = {name_of(method): method}
    grid = Grid(keys, stored="journal" in flags, as_point=as_point)
    in_process = grid.can_stay_in_process(flags.get("workers"))
    command = Command(["solve", "<grid>.yaml"], flags, grid.text, grid.servers, in_process, catch, on_iterate, grid.libraries)
    try:
        outcome = command.run()
    except KeyboardInterrupt:
        if command.printed.endswith("\n"):  # it is whole
            print(f"interrupted; the best x so far is {_result(command.printed, None).x}", file=sys.stderr)
        raise

    result = _result(outcome.stdout, as_point) if outcome.stdout else None
    if outcome.status != 0 or result is None:
        error = outcome.error()
        error.result = result
        raise error
    return result


def _result(text: str, as_point: Callable[[Any], Any] | None) -> Result:
    fields = json.loads(text)
    fields.update({name: math.nan if fields[name] is None else float(fields[name]) for name in _NUMBERS})
    if isinstance(fields["x"], list):  # JSON does not tell 1.0 from 1
        fields["x"] = (as_point or list)([float(coordinate) for coordinate in fields["x"]])
    return Result(**fields)


def as_array(x: list[float]) -> Any:
    """Return a point as an array, for a caller who has NumPy."""
    import numpy as np

    return np.array(x, float)
