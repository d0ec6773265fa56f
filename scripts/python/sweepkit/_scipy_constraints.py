"""SciPy's constraints, as a grid has them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ._errors import InputError


def split_constraints(constraints: Any, x0: Any) -> tuple[list[str], Callable[[Any], dict[str, float]] | None]:
    """Return their texts, and a function for the outputs c1, c2 and so on of those that are not linear."""
    import numpy as np
    from scipy.optimize import LinearConstraint

    texts: list[str] = []
    functions: list[Callable[[Any], Any]] = []
    names: list[str] = []
    for constraint in constraints if isinstance(constraints, (list, tuple)) else [constraints]:
        if isinstance(constraint, LinearConstraint):
            matrix = constraint.A.toarray() if hasattr(constraint.A, "toarray") else constraint.A
            for row, low, high in zip(matrix.tolist(), constraint.lb.tolist(), constraint.ub.tolist()):
                terms = " + ".join(f"{weight!r}*x{i}" for i, weight in enumerate(row, 1) if weight != 0) or "0*x1"
                texts += _comparisons(terms.replace("+ -", "- "), low, high)
        elif constraint is not None:
            function, lows, highs = _nonlinear(constraint)
            functions.append(function)
            for _, low, high in np.broadcast(np.ravel(function(x0.copy())), lows, highs):
                if low == high:
                    raise InputError(
                        "an equality must be a LinearConstraint; write any other as two inequalities with a tolerance"
                    )
                names.append(f"c{len(names) + 1}")
                texts += _comparisons(names[-1], float(low), float(high))

    def outputs(x: Any) -> dict[str, float]:
        return dict(zip(names, (float(value) for function in functions for value in np.ravel(function(x.copy())))))

    return texts, outputs if names else None


def _nonlinear(constraint: Any) -> tuple[Callable[[Any], Any], Any, Any]:
    """Return the function of a dict or a NonlinearConstraint, and its lower and upper limits."""
    from scipy.optimize import NonlinearConstraint

    if isinstance(constraint, NonlinearConstraint):
        return constraint.fun, constraint.lb, constraint.ub
    if not isinstance(constraint, dict) or constraint.get("type") not in ("eq", "ineq") or not callable(constraint.get("fun")):
        raise InputError("a constraint is a LinearConstraint, a NonlinearConstraint, or a dict with a fun and the type ineq")
    return lambda x: constraint["fun"](x, *constraint.get("args", ())), 0, 0 if constraint["type"] == "eq" else math.inf


def _comparisons(left: str, low: float, high: float) -> list[str]:
    sides = [("==", low)] if low == high else [(">=", low), ("<=", high)]
    return [f"{left} {sign} {limit!r}" for sign, limit in sides if not math.isinf(limit)]
