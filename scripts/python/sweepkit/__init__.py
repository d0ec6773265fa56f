"""Serve a simulator or an optimiser to the sweep command.

A simulator is a function of a point and a seed::

    sweepkit.simulator(lambda x, seed: x[0] ** 2 + random.Random(seed).gauss(0, 1))

A method is a function of a Trial, which it asks for values::

    sweepkit.method(search)

Either call returns when sweep has no more work. While it runs, whatever is
printed goes to stderr.
"""

from ._method import Answer, Stop, Trial, method
from ._simulator import batch_simulator, residual_simulator, rng, simulator
from ._wire import PROTOCOL

__all__ = [
    "PROTOCOL",
    "Answer",
    "Stop",
    "Trial",
    "batch_simulator",
    "method",
    "residual_simulator",
    "rng",
    "simulator",
]
