"""A simulator: how fast should two stations in a row work?

Jobs arrive at rate 1 and pass both stations. x holds the mean service times.
Short ones cost money, and long ones keep jobs waiting.
"""

from __future__ import annotations

import random

import sweepkit

JOBS = 20


def cost(x: list[float], seed: int) -> float:
    """Return the cost of one day: the mean time in the system, and the stations."""
    rng = random.Random(seed)
    arrival = first = second = total = 0.0
    for _ in range(JOBS):
        # Every x draws the same numbers for the same purposes, and only scales them.
        arrival += rng.expovariate(1)
        first = max(first, arrival) + x[0] * rng.expovariate(1)
        second = max(second, first) + x[1] * rng.expovariate(1)
        total += second - arrival
    return total / JOBS + 0.5 / x[0] + 2 / x[1]


if __name__ == "__main__":
    sweepkit.simulator(cost)
