"""sweep as a method of scipy.optimize.minimize."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

from ._errors import Error, InputError
from ._solve import solve

# The statuses of a result. SciPy's own methods give 99 where a callback stops them.
_SUCCESS, _NO_ANSWER, _STOPPED = 0, 1, 99


class _Stopped(Exception):
    """The callback has stopped the run. The argument is SciPy's result."""


def scipy_method(
    fun: Callable[..., Any],
    x0: Any,
    args: tuple[Any, ...] = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """Serve as `method=` of scipy.optimize.minimize.

    The options are the keywords of sweepkit.minimize, and SciPy's maxfev and disp.
    Derivatives and tol are not used. Constraints must be LinearConstraints.
    """
    import numpy as np
    from scipy.optimize import OptimizeResult

    for unused in ("jac", "hess", "hessp", "tol"):
        options.pop(unused, None)
    keywords = {"x0": np.asarray(x0, float), "budget": options.pop("maxfev", None), "quiet": not options.pop("disp", False)}
    keywords.update(options)
    if bounds is not None:
        keywords["lower"], keywords["upper"] = _limits(bounds, len(x0))
    if texts := _constraint_texts(constraints):
        keywords["constraints"] = [*options.get("constraints", ()), *texts]

    def objective(x: Any) -> Any:
        value = fun(x, *args)
        return value.item() if isinstance(value, np.ndarray) else value

    def on_iterate(iterate: dict[str, Any]) -> None:
        x = np.array(iterate["x"], float)
        value = math.nan if iterate["value"] is None else iterate["value"]
        so_far = OptimizeResult(x=x, fun=value, nit=iterate["iterations"], nfev=iterate["evals"])
        if callback is not None and _stops(callback, so_far):
            raise _Stopped(OptimizeResult(so_far, success=False, status=_STOPPED, message="`callback` raised `StopIteration`."))

    try:
        found = solve(objective, keywords, on_iterate if callback is not None else None)
    except _Stopped as stop:
        return stop.args[0]
    except Error as error:
        if error.result is None or error.result.status == "failed":
            raise
        found = error.result
    ok = found.status == "ok"
    usual: dict[str, Any] = {"fun": found.value, "nfev": found.calls["total"], "nit": found.iterations, "success": ok}
    usual.update(status=_SUCCESS if ok else _NO_ANSWER, message=found.stop if ok else found.status)
    return OptimizeResult(usual, x=found.x, standard_error=found.standard_error, sweep=found)


def _stops(callback: Callable[..., Any], so_far: Any) -> bool:
    """Call a callback in the way that its parameter's name asks for."""
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions do not tell
        wants_result = False
    try:
        if wants_result:
            callback(intermediate_result=so_far)
        else:
            callback(so_far.x.copy())
    except StopIteration:
        return True
    return False


def _limits(bounds: Any, d: int) -> tuple[Any, Any]:
    """Return the lower and the upper bounds, of a Bounds or of pairs."""
    import numpy as np

    if hasattr(bounds, "lb"):
        return np.broadcast_to(bounds.lb, d), np.broadcast_to(bounds.ub, d)
    pairs = list(bounds)
    return [-math.inf if low is None else low for low, _ in pairs], [math.inf if high is None else high for _, high in pairs]


def _constraint_texts(constraints: Any) -> list[str]:
    """Return LinearConstraints as a grid has them."""
    from scipy.optimize import LinearConstraint

    texts = []
    for constraint in constraints if isinstance(constraints, (list, tuple)) else [constraints]:
        if constraint is None:
            continue
        if not isinstance(constraint, LinearConstraint):
            raise InputError(f"scipy_method takes a LinearConstraint, and no {type(constraint).__name__}")
        matrix = constraint.A.toarray() if hasattr(constraint.A, "toarray") else constraint.A
        for row, low, high in zip(matrix.tolist(), constraint.lb.tolist(), constraint.ub.tolist()):
            terms = " + ".join(f"{weight!r}*x{i}" for i, weight in enumerate(row, 1) if weight != 0) or "0*x1"
            sides = [("==", low)] if low == high else [(">=", low), ("<=", high)]
            texts += [f"{terms} {sign} {limit!r}".replace("+ -", "- ") for sign, limit in sides if not math.isinf(limit)]
    return texts
