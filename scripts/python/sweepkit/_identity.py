"""A fingerprint of a function: its code, and all the data and code that it reaches.

pickle cannot serve. It names a function of a module and leaves out its code, and its
bytes depend on the order of sets and on which equal strings are one object.
"""

from __future__ import annotations

import copyreg
import dis
import functools
import hashlib
import importlib.util
import io
import os
import re
import sys
import sysconfig
import threading
import types
import warnings
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_ATOMS = (type(None), type(...), bool, int, float, complex, str)
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_METHODS = (types.FunctionType, staticmethod, classmethod)
_PICKLE_PROTOCOL = 4
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep


class _Library(NamedTuple):
    """An installed package, of which only the version counts."""

    name: str
    version: str


def fingerprint(*functions: object) -> str:
    """Return a text that changes with anything on which the functions' values may depend.

    Of an installed library only the version counts, and the code of the functions that are named.
    """
    digest = hashlib.sha256()
    for piece in _pieces(functions):
        digest.update(piece if isinstance(piece, bytes) else ascii(tuple(piece)).encode())
    return digest.hexdigest()[:32]


def libraries(f: object) -> dict[str, str]:
    """Return the versions of the libraries that a function reaches, apart from Python's own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what cannot be read matters only to a fingerprint
        reached = [piece for piece in _pieces([f]) if isinstance(piece, _Library)]
    return {name: version for name, version in reached if version and name != __package__}


def _pieces(functions: Iterable[object]) -> Iterator[bytes | _Library]:
    """Yield all that the functions reach, in an order that is always the same."""
    seen: dict[int, tuple[int, object]] = {}  # it holds each object, so that no other gets its id
    stack: list[object] = list(functions)
    while stack:
        value = stack.pop()
        if type(value) in _ATOMS:
            yield ascii(value).encode() + b","
        elif type(value) is _Library:
            yield value
        elif type(value) is bytes:
            yield b"%d bytes" % len(value)
            yield value
        elif id(value) in seen:
            yield b"as %d," % seen[id(value)][0]
        else:
            if type(value) is not tuple:  # equal tuples are one object or two by chance
                seen[id(value)] = len(seen), value
            parts = _parts(value)
            yield f"{type(value).__name__} of {len(parts)},".encode()
            stack.extend(parts)


def _parts(value: Any) -> list[object]:
    """Return what an object consists of."""
    if type(value) in (tuple, list):
        return list(value)
    if type(value) in (dict, types.MappingProxyType):
        return list(value.items())
    if type(value) in (set, frozenset):
        return sorted(value, key=repr)
    if isinstance(value, types.FunctionType):
        return _parts_of_function(value)
    if isinstance(value, types.CodeType):  # without its file and lines, which differ in each session of a notebook
        names = [value.co_names, value.co_varnames, value.co_freevars]
        return [value.co_code, value.co_consts, *names, value.co_argcount, getattr(value, "co_exceptiontable", None)]
    if isinstance(value, types.ModuleType):
        return _parts_of_module(value)
    if isinstance(value, type):
        module = sys.modules.get(value.__module__)
        own = module is None or not _is_library(module) or getattr(module, value.__name__, None) is not value
        return [value.__qualname__, value.__bases__, _members(value)] if own else [value.__qualname__, module]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, (staticmethod, classmethod)):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, weakref.ref):
        return [value()]
    if isinstance(value, _LOCKS) or _is_output(value):
        return []
    return _parts_by_pickle(value)


def _parts_of_module(module: types.ModuleType) -> list[object]:
    if _is_library(module):
        return [module.__name__, _loaded(module.__name__)]
    path = getattr(module, "__file__", None) or ""
    if path.endswith(".so"):
        return [module.__name__, Path(path).read_bytes()]
    return [module.__name__, _members(module)]


def _is_output(value: object) -> bool:
    return isinstance(value, io.IOBase) and (value.closed or not value.readable())


def _parts_by_pickle(value: Any) -> list[object]:
    try:
        reduce = copyreg.dispatch_table.get(type(value))
        reduced: Any = reduce(value) if reduce else value.__reduce_ex__(_PICKLE_PROTOCOL)
    except Exception:
        warnings.warn(
            f"the function reaches a {type(value).__qualname__}, whose contents cannot be read, so nothing that is stored "
            "for it can be used again. Give `version`, and change that whenever the function or its data change",
            stacklevel=2,
        )
        return [os.urandom(16)]
    if isinstance(reduced, str):  # only a name, as of a built-in function or one under functools.cache
        return [reduced, getattr(value, "__wrapped__", None) or sys.modules.get(getattr(value, "__module__", ""))]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _parts_of_function(f: types.FunctionType) -> list[object]:
    parts: list[object] = [f.__code__, f.__defaults__, f.__kwdefaults__, vars(f)]
    for cell in f.__closure__ or ():
        with suppress(ValueError):  # the variable has no value yet
            parts.append(cell.cell_contents)
    if _is_installed(f.__globals__.get("__file__")):
        return [*parts, _loaded(f.__globals__["__name__"])]
    for code in _codes(f.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for at, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                parts.append(f.__globals__.get(step.argval))
            elif step.opname == "IMPORT_NAME":
                parts.append(_imported(f, step.argval, level=steps[at - 2].argval, names=steps[at - 1].argval))
    return parts


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    """Yield a function's code, and that of the functions and comprehensions in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _imported(f: types.FunctionType, module: str, level: int, names: tuple[str, ...] | None) -> object:
    """Return the module that an import in a function gives. A library is left unloaded."""
    with suppress(ImportError, ValueError):
        if level == 0:
            spec = importlib.util.find_spec(module.partition(".")[0])
            if spec is None or spec.origin in ("built-in", "frozen"):
                return None
            if _is_installed(spec.origin):
                return _unloaded(spec.name, str(spec.origin))
        return __import__(module, f.__globals__, None, names or (), level)
    return None


def _members(owner: object) -> list[tuple[str, object]]:
    """Return what a user has defined in a module or a class, without Python's own bookkeeping."""
    return [
        (name, member)
        for name, member in sorted(vars(owner).items())
        if isinstance(member, _METHODS) or not name.startswith(("__", "_abc_"))
    ]


def _is_library(module: types.ModuleType) -> bool:
    return module.__name__ in sys.builtin_module_names or _is_installed(getattr(module, "__file__", None))


def _is_installed(path: str | None) -> bool:
    return path is not None and (path.startswith(_STANDARD_LIBRARY) or _is_third_party(path))


def _is_third_party(path: str | None) -> bool:
    return path is not None and ("site-packages" in path or "dist-packages" in path)


@functools.lru_cache(None)
def _loaded(module: str) -> _Library:
    name = module.partition(".")[0]
    members = vars(sys.modules[name]) if name in sys.modules else {}
    if not _is_third_party(members.get("__file__")):
        return _Library(name, "")
    return _Library(name, str(members["__version__"])) if "__version__" in members else _unloaded(name, members["__file__"])


def _unloaded(name: str, path: str) -> _Library:
    """Return a library by what its installer has noted, which is the same before and after an import."""
    if not _is_third_party(path):
        return _Library(name, "")
    from importlib import metadata  # it is slow to load

    with suppress(metadata.PackageNotFoundError):
        return _Library(name, metadata.version(name))
    for distribution in metadata.distributions():  # it is installed under another name, as sklearn is
        if re.search(rf"^{re.escape(name)}[/.]", distribution.read_text("RECORD") or "", re.MULTILINE):
            return _Library(name, distribution.version)
    return _Library(name, "")
