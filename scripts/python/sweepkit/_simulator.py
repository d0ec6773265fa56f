"""Simulators."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsFloat

from ._wire import Channel, connect, pack, pack_flat, unpack

if TYPE_CHECKING:
    from typing import TypeAlias

    import numpy as np

    # A list of floats, or a dict where the grid names the variables.
    Point: TypeAlias = Any
    Points: TypeAlias = "list[Point]"
    Exact: TypeAlias = "Callable[[Point], SupportsFloat]"
    Outcome: TypeAlias = "SupportsFloat | Mapping[str, Any]"
    Request: TypeAlias = "dict[str, Any]"
    # It takes a request and its points, and returns the keys of the answer.
    Answerer: TypeAlias = "Callable[[Request, Points], bytes]"


def rng(seed: int, stream: int = 0) -> np.random.Generator:
    """Return a NumPy generator for a seed, which numpy.random.seed would refuse.

    Give each purpose a stream of its own if the number of draws depends on x.
    """
    import numpy as np  # noqa: PLC0415 - only this function needs NumPy

    key = (stream,) if stream else ()
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def simulator(
    f: Callable[[Point, int], Outcome], *, exact: Exact | None = None
) -> None:
    """Serve f(x, seed), which must take all its randomness from seed.

    x is a list, or a dict if the grid has `variables`. f returns a number, or a
    dict that holds it under "value", beside the outputs that constraints name.
    A seed is below 2**53. An OverflowError counts as infinity, so that run has
    diverged. Any other exception fails it.

    exact(x) is the noise-free value, and goes with `exact: true` in the grid.
    """
    with connect() as channel:
        serve_simulator(values_of(f), exact, channel)


def values_of(f: Callable[[Point, int], Outcome]) -> Answerer:
    """Return what answers a request with the values of f."""

    def answer(request: Request, points: Points) -> bytes:
        if request.get("want") == "outputs":
            return _outputs(f, request, points)
        seeds = request["seeds"]
        values = array("d")
        for x in points:
            for seed in seeds:
                try:
                    values.append(_number(f(x.copy(), seed)))
                except OverflowError:
                    values.append(math.inf)
        return b'"values":"%b"' % pack_flat(values)

    return answer


def _outputs(f: Callable[[Point, int], Any], request: Request, points: Points) -> bytes:
    names = ["value", *request["names"]]
    numbers = array("d")
    for x in points:
        for seed in request["seeds"]:
            try:
                outcome = f(x.copy(), seed)
            except OverflowError:
                outcome = dict.fromkeys(names, math.inf)
            if not isinstance(outcome, Mapping) or any(name not in outcome for name in names):
                return b'"values":[]'  # sweep then says which outputs it needs
            numbers.extend(float(outcome[name]) for name in names)
    return b'"outputs":"%b"' % pack_flat(numbers)


def _number(outcome: Any) -> float:
    try:
        return float(outcome)
    except TypeError:
        if isinstance(outcome, Mapping) and "value" in outcome:
            return float(outcome["value"])
        raise TypeError(f'the function must return a number, or a dict with "value", and not {outcome!r:.80}') from None


def batch_simulator(
    f: Callable[[Points, list[int]], Iterable[Iterable[SupportsFloat]]],
    *,
    exact: Exact | None = None,
) -> None:
    """Serve f(points, seeds), which returns a row of values for each point.

    It can draw a seed's randomness once for all points. A value must still
    depend on its own point and seed alone. exact is as for simulator.
    """

    def answer(request: Request, points: Points) -> bytes:
        seeds = request["seeds"]
        return b'"values":"%b"' % pack(f(points, seeds), len(seeds))

    with connect() as channel:
        serve_simulator(answer, exact, channel)


def residual_simulator(
    f: Callable[[Point, int], Iterable[SupportsFloat]],
    *,
    exact: Exact | None = None,
) -> None:
    """Serve f(x, seed), which returns residuals. The value is their sum of squares.

    Their number never changes, and stands in the grid as `residuals: COUNT`.
    An OverflowError and exact are as for simulator.
    """
    with connect() as channel:
        serve_simulator(residuals_of(f), exact, channel)


def residuals_of(f: Callable[[Point, int], Iterable[SupportsFloat]]) -> Answerer:
    """Return what answers a request with the residuals of f, or their sum of squares."""
    count = 0

    def residuals(x: Point, seed: int) -> list[float] | None:
        nonlocal count
        try:
            vector = _as_vector(f(x.copy(), seed))
        except OverflowError:
            return None
        if not vector or count not in {0, len(vector)}:
            wanted = count or "at least 1"
            raise ValueError(f"there are {len(vector)} residuals, not {wanted}")
        count = len(vector)
        return vector

    def answer(request: Request, points: Points) -> bytes:
        found = [residuals(x, seed) for x in points for seed in request["seeds"]]
        overflowed = [math.inf] * (count or request.get("count", 1))
        vectors = [vector or overflowed for vector in found]
        if request.get("want") == "residuals":
            key, numbers = b"residuals", [r for vector in vectors for r in vector]
        else:
            key, numbers = b"values", [_sum_of_squares(vector) for vector in vectors]
        packed = pack_flat(array("d", numbers))
        return b'"has_residuals":%d,"%b":"%b"' % (count, key, packed)

    return answer


def _as_vector(given: Iterable[SupportsFloat]) -> list[float]:
    # A loop over a dict or a data frame would give its labels, and not its numbers.
    flat = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    if not flat or isinstance(given, Mapping):
        kind = type(given).__name__
        raise TypeError(f"residuals must be one flat list of numbers, not a {kind}")
    return [float(r) for r in given]


def _sum_of_squares(vector: list[float]) -> float:
    # The built-in sum rounds in another way from Python 3.12 on.
    total = 0.0
    for r in vector:
        total += r * r
    return total


def _exact_values(exact: Exact, points: Points) -> bytes:
    values = array("d")
    for x in points:
        try:
            values.append(float(exact(x)))
        except OverflowError:
            values.append(math.inf)
    return b'"exact":"%b"' % pack_flat(values)


def _value_of(variable: dict[str, Any], coordinate: float) -> object:
    if "values" in variable:
        return variable["values"][round(coordinate)]
    return round(coordinate) if variable.get("whole") else coordinate


def points_of(request: Request) -> Points:
    """Return the points of a request."""
    d, flat = request["d"], unpack(request["points"]).tolist()
    rows = [flat[i : i + d] for i in range(0, len(flat), d)]
    variables = request.get("variables")
    if not variables:
        return rows
    return [{v["name"]: _value_of(v, row[i]) for i, v in enumerate(variables)} for row in rows]


def serve_simulator(answer: Answerer, exact: Exact | None, channel: Channel) -> None:
    """Answer the requests that come through a channel."""
    offer = b"" if exact is None else b'"has_exact":true,'
    while (request := channel.receive()) is not None:
        points = points_of(request)
        if request.get("want") == "exact" and exact is not None:
            keys = _exact_values(exact, points)
        else:
            keys = answer(request, points)
        channel.send(b'{"id":%d,%b%b}\n' % (request["id"], offer, keys))
