"""Turns a dict that may hold functions into the text of a grid."""

from __future__ import annotations

import inspect
import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._identity import fingerprint, libraries
from ._method import serve_method
from ._program import serve_program
from ._simulator import residuals_of, serve_simulator, values_of

if TYPE_CHECKING:
    from ._worker import Server

_NUMBER = r"[-+]?\d+(\.\d+)?([eE][-+]?\d+)?"
_POWER = rf"{_NUMBER}(\^{_NUMBER})?"
# Python has no literal for 1..8, 2^-3 or 0.5d. Any other string is a text, even "007" or "true".
_NOTATION = re.compile(rf"{_POWER}\.\.{_POWER}|{_NUMBER}\^{_NUMBER}|({_NUMBER})?d")
_NEEDS_A_PROCESS = ("timeout", "env", "logs")


class Grid:
    """A grid whose functions are replaced by commands that name them."""

    def __init__(self, given: Mapping[str, Any], *, stored: bool, as_point: Callable[[Any], Any] | None = None) -> None:
        """stored says that results will be kept, so that functions need an identity.

        as_point changes x on its way to a simulator.
        """
        self.servers: dict[str, Server] = {}
        self.libraries: dict[str, dict[str, str]] = {}  # of the methods' functions
        self._stored = stored
        self._as_point = as_point
        self._needs_process = any(given.get(key) for key in _NEEDS_A_PROCESS)
        self.keys = dict(given)
        if callable(given.get("program")):
            self.keys = self._replace(given, "program", partial(serve_program, with_seed(given["program"])))
        for key in ("problems", "holdout"):
            if isinstance(given.get(key), (list, tuple)):
                self.keys[key] = [self._problem(entry) for entry in given[key]]
            elif key in given:
                self.keys[key] = self._problem(given[key])
        methods = given.get("methods")
        if isinstance(methods, (list, tuple)) and any(map(callable, methods)):
            methods = _by_name(methods)
        if isinstance(methods, Mapping):
            self.keys["methods"] = {name: self._method(entry) for name, entry in methods.items()}
        _refuse_pairs(given.get("params"))
        self.text = _written(self.keys, "the grid")

    def can_stay_in_process(self, workers: int | None) -> bool:
        """Tell whether this process can itself be the worker of a command that does one thing at a time."""
        return workers in (None, 1) and len(self.servers) == 1 and not self._needs_process

    def _problem(self, entry: Any) -> Any:
        if not isinstance(entry, Mapping) or not callable(entry.get("command")):
            return entry
        _refuse_pairs(entry.get("variables"))
        answers = residuals_of if entry.get("residuals") else values_of
        answer = answers(with_seed(entry["command"], self._as_point))
        exact = entry.get("exact")
        if not callable(exact):
            return self._replace(entry, "command", partial(serve_simulator, answer, None))
        as_point = self._as_point or (lambda x: x)
        server = partial(serve_simulator, answer, lambda x: exact(as_point(x)))
        return {**self._replace(entry, "command", server), "exact": True}

    def _method(self, entry: Any) -> Any:
        entry = {"command": entry} if callable(entry) else entry
        if not isinstance(entry, Mapping) or not callable(entry.get("command")):
            return entry
        return self._replace(entry, "command", partial(serve_method, entry["command"]), named=False)

    def _replace(self, entry: Mapping[str, Any], key: str, server: Server, *, named: bool = True) -> dict[str, Any]:
        """Return an entry with a command in place of the function under a key."""
        name = name_of(entry[key])
        if name in self.servers:
            name += f"-{len(self.servers) + 1}"
        self.servers[name] = server
        if not named and self._stored:
            self.libraries[name] = libraries(entry[key])
        self._needs_process = self._needs_process or bool(entry.get("timeout"))
        replaced = {**entry, key: ["python:" + name]}
        if named and "as" not in entry:
            replaced.setdefault("name", name)
        if "version" not in entry:
            identity = fingerprint(entry[key], entry.get("exact")) if self._stored else "unstored"
            if "sources" in entry:  # a version would take their place
                replaced[key].append(identity)
            else:
                replaced["version"] = identity
        return replaced


def _by_name(methods: Sequence[Any]) -> dict[str, Any]:
    """Return a list of names and functions as the dict that it stands for."""
    named = {name_of(method) if callable(method) else str(method): method if callable(method) else None for method in methods}
    if len(named) < len(methods):
        raise InputError("two of the methods have one name; give them as a dict")
    return named


def _refuse_pairs(axes: Any) -> None:
    """Refuse (0, 1), which is a range to SciPy, and would be a choice of two here."""
    for name, values in axes.items() if isinstance(axes, Mapping) else ():
        if isinstance(values, tuple) and len(values) == 2 and all(type(v) is not bool and isinstance(v, Real) for v in values):
            pair = f"[{values[0]}, {values[1]}]"
            raise InputError(f'{name} is a pair; write {{"uniform": {pair}}} for a range, or {pair} for just those two values')


def name_of(f: object) -> str:
    """Return the name that a function has in messages and reports."""
    inner = f.func if isinstance(f, partial) else f
    return re.sub(r"\W", "", getattr(inner, "__name__", type(inner).__name__)) or "function"


def takes_seed(f: Callable[..., Any]) -> bool:
    """Tell whether a function has a parameter `seed`, or needs a second argument."""
    parameters = parameters_of(f)[1:]
    needed = [p for p in parameters if p.default is p.empty and p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return bool(needed) or any(p.name == "seed" for p in parameters)


def with_seed(f: Callable[..., Any], as_point: Callable[[Any], Any] | None = None) -> Callable[[Any, int], Any]:
    """Return a function as one of x and a seed."""
    if as_point is not None:
        plain = with_seed(f)
        return lambda x, seed: plain(as_point(x), seed)
    if any(p.name == "seed" and p.kind != p.POSITIONAL_ONLY for p in parameters_of(f)[1:]):
        return lambda x, seed: f(x, seed=seed)
    return f if takes_seed(f) else lambda x, _: f(x)


def parameters_of(f: Callable[..., Any]) -> list[inspect.Parameter]:
    """Return the parameters of a function, or none if they are not known."""
    try:
        return list(inspect.signature(f).parameters.values())
    except ValueError:  # some built-in functions do not tell
        return []


def _written(value: Any, key: str) -> str:
    """Return the value of a key as YAML on one line. Unlike JSON, that can leave a range without quotes."""
    if hasattr(value, "tolist"):  # from NumPy or pandas
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_quoted(str(name))}: {_written(item, name)}" for name, item in value.items()) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(_written(item, key) for item in value) + "]"
    if isinstance(value, str):
        return value if _NOTATION.fullmatch(value) else _quoted(value)
    if isinstance(value, float):
        return repr(value).replace("nan", ".nan")
    if value is None or isinstance(value, int):
        return json.dumps(value)
    raise TypeError(f"{key} holds {value!r:.80}, but a grid takes only numbers, strings, booleans, None, lists and dicts there")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
