"""sweep as a method of scipy.optimize.minimize."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ._errors import Error
from ._grid import parameters_of
from ._scipy_constraints import split_constraints
from ._solve import as_array, solve

# The statuses of a result. SciPy's own methods give 99 where a callback stops them.
_SUCCESS, _UNFINISHED, _STOPPED = 0, 1, 99


class _Stopped(Exception):
    """The callback or maxiter has stopped the run. The argument is SciPy's result."""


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

    The options are the keywords of sweepkit.minimize, and SciPy's maxfev, maxiter and disp.
    Derivatives and tol are not used. An equality must be a LinearConstraint.
    """
    import numpy as np
    from scipy.optimize import OptimizeResult

    for unused in ("jac", "hess", "hessp", "tol"):
        options.pop(unused, None)
    keywords = {"x0": np.asarray(x0, float), "budget": options.pop("maxfev", None), "quiet": not options.pop("disp", False)}
    maxiter = options.pop("maxiter", None)
    keywords.update(options)
    if bounds is not None:
        keywords["lower"], keywords["upper"] = _limits(bounds, len(x0))
    texts, outputs = split_constraints(constraints, keywords["x0"])
    if texts:
        keywords["constraints"] = [*options.get("constraints", ()), *texts]

    def objective(x: Any) -> Any:
        value = fun(x, *args)
        return value.item() if isinstance(value, np.ndarray) else value

    def with_outputs(f: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return f if outputs is None else lambda x: {"value": f(x.copy()), **outputs(x)}

    try:
        if callback is None and maxiter is None:
            found = solve(with_outputs(objective), keywords)
        else:
            watcher = _Watcher(objective, callback, maxiter)
            found = solve(with_outputs(watcher.objective), keywords, watcher.on_iterate)
    except _Stopped as stop:
        return stop.args[0]
    except Error as error:
        if error.result is None or error.result.status == "failed":
            raise
        found = error.result
    ok = found.status == "ok"
    usual: dict[str, Any] = {"fun": found.value, "nfev": found.calls["total"], "nit": found.iterations, "success": ok}
    usual.update(status=_SUCCESS if ok else _UNFINISHED, message=found.stop if ok else found.status)
    return OptimizeResult(usual, x=found.x, standard_error=found.standard_error, sweep=found)


class _Watcher:
    """Shows the iterates to a callback, and ends the run for it or for maxiter."""

    def __init__(self, f: Callable[[Any], Any], callback: Callable[..., Any] | None, maxiter: int | None) -> None:
        self._f = f
        self._callback = callback
        self._maxiter = math.inf if maxiter is None else maxiter
        self._values: dict[bytes, Any] = {}  # since the last iterate, by their points

    def objective(self, x: Any) -> Any:
        point = x.tobytes()
        value = self._values[point] = self._f(x)
        return value

    def on_iterate(self, iterate: dict[str, Any]) -> None:
        try:
            if self._callback is not None and _wants_result(self._callback):
                self._callback(intermediate_result=self._result(iterate))
            elif self._callback is not None:
                self._callback(as_array(iterate["x"]))
        except StopIteration:
            raise _Stopped(self._result(iterate, success=False, status=_STOPPED, message="callback")) from None
        if iterate["iterations"] >= self._maxiter:
            raise _Stopped(self._result(iterate, success=False, status=_UNFINISHED, message="maxiter"))
        point = as_array(iterate["x"]).tobytes()  # the next iterate may be the same
        self._values = {point: self._values[point]} if point in self._values else {}

    def _result(self, iterate: dict[str, Any], **ending: Any) -> Any:
        from scipy.optimize import OptimizeResult

        x = as_array(iterate["x"])
        value = self._values[x.tobytes()] if x.tobytes() in self._values else self.objective(x.copy())
        return OptimizeResult(x=x, fun=value, nit=iterate["iterations"], nfev=iterate["evals"], **ending)


def _wants_result(callback: Callable[..., Any]) -> bool:
    """Tell SciPy's two kinds of callback apart, as it does: by the name of the parameter."""
    return [parameter.name for parameter in parameters_of(callback)] == ["intermediate_result"]


def _limits(bounds: Any, d: int) -> tuple[Any, Any]:
    """Return the lower and the upper bounds, of a Bounds or of pairs."""
    import numpy as np

    if hasattr(bounds, "lb"):
        return np.broadcast_to(bounds.lb, d), np.broadcast_to(bounds.ub, d)
    pairs = list(bounds)
    return [-math.inf if low is None else low for low, _ in pairs], [math.inf if high is None else high for _, high in pairs]
