"""Simulators."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable
from typing import SupportsFloat

from ._wire import connect, pack, pack_flat, unpack


def simulator(f: Callable[[list[float], int], SupportsFloat]) -> None:
    """Serve f(x, seed), which must take all its randomness from seed.

    A seed is below 2**53. An OverflowError counts as infinity, so that run has
    diverged. Any other exception fails it.
    """

    def answer(points: list[list[float]], seeds: list[int]) -> bytes:
        values = array("d")
        for x in points:
            for seed in seeds:
                try:
                    values.append(float(f(x[:], seed)))
                except OverflowError:
                    values.append(math.inf)
        return pack_flat(values)

    _serve(answer)


def batch_simulator(
    f: Callable[[list[list[float]], list[int]], Iterable[Iterable[SupportsFloat]]],
) -> None:
    """Serve f(points, seeds), which returns a row of values for each point.

    It can draw a seed's randomness once for all points. A value must still
    depend on its own point and seed alone.
    """
    _serve(lambda points, seeds: pack(f(points, seeds), len(seeds)))


def _serve(answer: Callable[[list[list[float]], list[int]], bytes]) -> None:
    with connect() as channel:
        while (request := channel.receive()) is not None:
            d, flat = request["d"], unpack(request["points"]).tolist()
            points = [flat[i : i + d] for i in range(0, len(flat), d)]
            values = answer(points, request["seeds"])
            channel.send(b'{"id":%d,"values":"%b"}\n' % (request["id"], values))
