"""Methods."""

from __future__ import annotations

import math
import operator
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, SupportsFloat

from ._wire import Channel, Gone, connect, pack, unpack


class Stop(BaseException):
    """The run is over: a request did not fit in the budget, or x was not finite.

    It is no Exception, so that it passes through a library's `except Exception`.
    """


@dataclass
class Answer:
    """The answer for n points. numpy.asarray takes its arrays without a copy.

    All but means and differences are empty unless asked for.
    """

    means: array[float]
    """The mean of f at each point."""
    differences: array[float]
    """The n - 1 means of f(points[j]) - f(points[0]), for j from 1."""
    variances: array[float]
    """The sample variance of each difference, or of a single point's values."""
    covariance: array[float]
    """The differences' sample covariance, row after row."""
    point_variances: array[float]
    """The sample variance of f at each point."""
    values: list[array[float]]
    """For each point, its value on each sample."""
    residuals: list[array[float]]
    """For each point, the mean of each residual."""
    excesses: list[array[float]]
    """For each point, the mean by which it passes each limit. Above 0 it is infeasible."""


def _rows(numbers: array[float], count: int) -> list[array[float]]:
    width = len(numbers) // count
    return [numbers[at : at + width] for at in range(0, len(numbers), width or 1)]


class Trial:
    """One run, as its method sees it."""

    def __init__(self, channel: Channel, run: dict[str, Any]) -> None:
        d = len(run["x0"])
        self.x0: list[float] = run["x0"]
        self.lower: list[float] = run.get("lower", [-math.inf] * d)
        self.upper: list[float] = run.get("upper", [math.inf] * d)
        self.params: dict[str, Any] = run["params"]
        """The value on each axis: a number, a bool, a str, a list or None."""
        self.seed: int = run["seed"]
        """The seed for the method's own randomness."""
        self.budget: int = run["budget"]
        self.evals: int = 0
        """The evaluations used so far."""
        self.batch0: int = run["batch0"]
        """The size of the problem's usual first batch."""
        self.max_batch: int | None = run["max_batch"] or None
        """The number of samples in a batch, where a data set's rows limit it."""
        self.scale: list[float] | None = run.get("scale")
        """The size of a meaningful change in each coordinate, if the problem says."""
        self.integer: list[int] = run.get("integer", [])
        """The coordinates, from 0, that the problem rounds to whole numbers."""
        self.residuals: int = run.get("residuals", 0)
        """The number of residuals, if the method has `needs: residuals`."""
        self.linear: list[tuple[list[float], float, float]] = [(row[:d], row[d], row[d + 1]) for row in run.get("linear", [])]
        """Each (a, low, high) keeps the product of a and x from low to high."""
        self.limits: int = run.get("limits", 0)
        """The number of constraints on outputs, whose excesses evaluate can give."""
        self._channel = channel
        self._d = d
        self._stopped = False

    def evaluate(
        self,
        points: Iterable[Iterable[SupportsFloat]],
        samples: int | range,
        *,
        batch: int,
        variances: bool = False,
        covariance: bool = False,
        point_variances: bool = False,
        values: bool = False,
        residuals: bool = False,
        excesses: bool = False,
    ) -> Answer:
        """Return means over some samples, for one evaluation a point and sample.

        batch numbers a sequence of samples: use it again for the same ones, and
        another for new ones. samples is a count, or a range such as
        range(10, 30) to extend a batch of 10. Stop is raised, and nothing is
        spent, if the request does not fit in the budget.
        """
        if not isinstance(samples, range):
            samples = range(samples)
        if samples.step != 1:
            raise ValueError("a range of samples must have step 1")
        if self._stopped:
            raise Stop
        parts = {
            b"variances": variances,
            b"covariance": covariance,
            b"point_variances": point_variances,
            b"values": values,
            b"residuals": residuals,
            b"excesses": excesses,
        }
        self._channel.send(
            b'{"op":"evaluate","batch":%d,"from":%d,"to":%d,%b"points":"%b"}\n'
            % (
                operator.index(batch),
                samples.start,
                samples.stop,
                b"".join(b'"%b":true,' % key for key in parts if parts[key]),
                pack(points, self._d),
            )
        )
        answer = self._channel.receive()
        if answer is None:
            raise Gone("sweep has gone")
        if answer["event"] == "stop":
            self._stopped = True
            raise Stop
        self.evals = answer["evals"]
        means = unpack(answer["means"])
        return Answer(
            means=means,
            differences=unpack(answer["differences"]),
            variances=unpack(answer.get("variances", "")),
            covariance=unpack(answer.get("covariance", "")),
            point_variances=unpack(answer.get("point_variances", "")),
            values=_rows(unpack(answer.get("values", "")), len(means)),
            residuals=_rows(unpack(answer.get("residuals", "")), len(means)),
            excesses=_rows(unpack(answer.get("excesses", "")), len(means)),
        )

    def mean(
        self, x: Iterable[SupportsFloat], samples: int | range, *, batch: int
    ) -> float:
        """Return the mean at one point, as evaluate does."""
        return self.evaluate([x], samples, batch=batch).means[0]

    def report(self, x: Iterable[SupportsFloat], batch_size: int = 0) -> None:
        """Make x the method's answer, until the next report.

        Report each iterate: after Stop it is too late. An x that is not finite
        ends the run as diverged. batch_size is for the figures, and is by
        default that of the last request.
        """
        self._channel.send(
            b'{"op":"report","batch_size":%d,"x":"%b"}\n'
            % (batch_size, pack(x, self._d)),
            flush=False,
        )


def method(minimize: Callable[[Trial], object]) -> None:
    """Serve an optimiser. minimize is called for each run, and may raise Stop."""
    with connect() as channel:
        serve_method(minimize, channel)


def serve_method(minimize: Callable[[Trial], object], channel: Channel) -> None:
    """Do the runs that come through a channel."""
    while (run := channel.receive()) is not None:
        with suppress(Stop):
            minimize(Trial(channel, run))
        channel.send(b'{"op":"end"}\n')
