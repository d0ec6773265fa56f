"""The suite `cutest`: the problems of CUTEst, as S2MPJ has them in Python."""

from __future__ import annotations

import hashlib
import importlib
import re
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from ._suite import serve_suite

try:
    import numpy as np
    import s2mpjlib
except ImportError as error:
    sys.exit(
        f"the suite cutest needs S2MPJ, NumPy and SciPy ({error}); run `git clone https://github.com/GrattonToint/S2MPJ`, "
        "put that folder on PYTHONPATH, and `pip install numpy scipy`"
    )

_FOLDER = Path(s2mpjlib.__file__).parent / "python_problems"
# As in "C-COOR2-AY-4-2": the kinds of the objective and the constraints, and the number of variables.
_CLASS = re.compile(r'classification = "\w+-C(?P<objective>\w)\w+-\w+-\s*(?P<d>\w+)-')
_INFINITE = 1e20  # a bound from here on is none
_MOST_CONSTRAINED = 100  # variables, and constraints


@lru_cache(maxsize=8)
def _problem(name: str) -> Any:
    return getattr(importlib.import_module(name), name)()


def _constraints(p: Any) -> list[str] | None:
    """Return a problem's constraints, or None if one is a nonlinear equality."""
    if not p.m:
        return []
    texts, linear = [], set(getattr(p, "lincons", ()))
    for i, (low, high) in enumerate(zip(p.clower.ravel().tolist(), p.cupper.ravel().tolist())):
        if i in linear:
            at_zero, slopes = p.cIJx(np.zeros(p.n), [i])
            terms = [f"{a!r}*x{j + 1}" for j, a in enumerate(slopes.toarray().ravel().tolist()) if a]
            side = " + ".join([*terms, repr(at_zero.item())]) if terms else ""
        elif low == high:
            return None
        else:
            side = f"c{i + 1}"
        limits = [("==", low)] if low == high else [(">=", low), ("<=", high)]
        texts += [f"{side} {sign} {limit!r}" for sign, limit in limits if side and abs(limit) < _INFINITE]
    return texts


def _entry(name: str) -> dict[str, Any] | None:
    """Return a problem for the list, or None if sweep cannot take it."""
    p = _problem(name)
    too_large = p.m and max(p.n, p.m) > _MOST_CONSTRAINED
    if too_large or not (len(getattr(p, "objgrps", ())) or hasattr(p, "H")) or (constraints := _constraints(p)) is None:
        return None
    lower, upper = ([v if abs(v) < _INFINITE else None for v in side.ravel().tolist()] for side in (p.xlower, p.xupper))
    kind = "unconstrained" if set(lower + upper) == {None} else "bounds"
    if constraints:
        kind = "nonlinear" if any(text.startswith("c") for text in constraints) else "linear"
    # The solutions that the files mention are often local ones, so no problem has an F*.
    labels = {"function": name, "kind": kind}
    return {"name": name, "x0": p.x0.ravel(), "lower": lower, "upper": upper, "constraints": constraints, "labels": labels}


def _select(labels: dict[str, list[str]]) -> Iterator[dict[str, Any]]:
    # Setting a problem up can take minutes, so its header decides. One of a free size must be named.
    names = labels.get("name") or labels.get("function")
    for path in sorted(_FOLDER.glob("*.py")):
        if names:
            wanted = path.stem in names
        else:
            header = _CLASS.search(path.read_text(errors="replace"))
            wanted = header is not None and header["objective"] != "N" and header["d"] in labels.get("d", map(str, range(1, 101)))
        if wanted and (entry := _entry(path.stem)):
            yield entry


def _function(name: str) -> Callable[[list[float]], Any]:
    p = _problem(name)

    def outputs(x: list[float]) -> dict[str, float]:
        point = np.array(x)
        try:
            value = np.asarray(p.fx(point)).item()
            values = p.cx(point).ravel() if p.m > len(getattr(p, "lincons", ())) else ()
        except ArithmeticError:  # as a division by 0
            value, values = np.nan, [np.nan] * p.m
        return {"value": value, **{f"c{i + 1}": c for i, c in enumerate(values)}}

    return outputs


def _version() -> str:
    """S2MPJ has no number of a version, so this is a hash of its files."""
    digest = hashlib.sha256()
    for path in [Path(s2mpjlib.__file__), *sorted(_FOLDER.glob("*.py"))]:
        digest.update(path.read_bytes())
    return f"S2MPJ with the hash {digest.hexdigest()[:12]}"


if __name__ == "__main__":
    sys.path.append(str(_FOLDER))
    np.seterr(all="ignore")  # a value that is not finite is an answer like any other
    serve_suite(_select, _function, _version)
