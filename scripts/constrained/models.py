"""Noisy models with constraints, whose true means and best values are known."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random
from statistics import NormalDist
from typing import Any

Point = Sequence[Any]
Noise = Callable[[float, Point, Random], float]  # gives a sample with a given mean


@dataclass
class Model:
    means: Callable[[Point], list[float]]  # the value, and then the outputs y1, y2 and so on
    noises: list[Noise]  # one for each mean
    limits: list[float]  # each output's mean must be at most this
    start: list[Any]
    ranges: list[Any]  # (low, high) of floats or of whole numbers, or a list of words; empty without bounds
    budget: int
    best: float  # by enumeration of what is discrete, and SLSQP on the means for the rest
    linear: list[tuple[list[float], str, float]] = field(default_factory=list)
    goal: str = "minimize"
    seeded: bool = True  # whether points share their random numbers

    def sample(self, x: Point, seed: int) -> list[float]:
        rng = Random(seed if self.seeded else f"{seed}{list(x)}")
        return [noise(mean, x, rng) for noise, mean in zip(self.noises, self.means(x), strict=True)]


def exact(mean: float, _x: Point, _rng: Random) -> float:
    return mean


def chance(mean: float, _x: Point, rng: Random) -> float:
    return float(rng.random() < mean)


def exponential(mean: float, _x: Point, rng: Random) -> float:
    return mean * rng.expovariate(1)


def squared(mean: float, _x: Point, rng: Random) -> float:
    return mean * rng.gauss(0, 1) ** 2


def lognormal(sigma: float) -> Noise:
    return lambda mean, _x, rng: mean * rng.lognormvariate(-(sigma**2) / 2, sigma)


def normal(sigma: float) -> Noise:
    return lambda mean, _x, rng: rng.gauss(mean, sigma)


def tilted(sigma: float) -> Noise:
    """Noise in the slopes, which shared random numbers do not cancel."""
    return lambda mean, x, rng: mean + sum(v * rng.gauss(0, sigma) for v in (1, *x))


def dot(a: Point, b: Point) -> float:
    return float(sum(u * v for u, v in zip(a, b, strict=True)))


def waits(servers: int, load: float) -> float:
    """Erlang's chance of waiting longer than half a service."""
    if servers <= load:
        return 1
    blocked = 1.0
    for k in range(1, servers + 1):
        blocked = load * blocked / (k + load * blocked)
    return blocked / (1 - load / servers * (1 - blocked)) * math.exp((load - servers) / 2)


def clinic(x: Point) -> list[float]:
    return [x[0] + 2.5 * x[1], 1 - (1 - waits(x[0], 7)) * (1 - waits(x[1], 2.2))]


def shifts(x: Point) -> list[float]:
    loads = [2, 5, 3.5, 1]
    return [dot([1, 1, 1.2, 1.5], x), dot(loads, [waits(n, a) for n, a in zip(x, loads, strict=True)]) / sum(loads)]


def portfolio(x: Point) -> list[float]:
    risks = [0.02, 0.1, 0.15, 0.25, 0.4]
    return [dot([2, 5, 7, 9, 12], x), 0.7 * sum((r * v) ** 2 for r, v in zip(risks, x, strict=True)) + 0.3 * dot(risks, x) ** 2]


def tank(x: Point) -> list[float]:
    return [x[0] * x[1] + 2 * x[2] * (x[0] + x[1]), 8 / math.prod(x)]


def far(x: Point) -> list[float]:
    return [dot([1, 2, -1, 0.5], x), sum((v - c) ** 2 for v, c in zip(x, [6, 5, -7, 4], strict=True))]


def corner(x: Point) -> list[float]:
    return [
        sum((v - 2) ** 2 for v in x),
        x[0] ** 2 + x[1] ** 2 + x[2],
        math.exp(x[2] / 2) + x[3] + x[4],
        x[4] ** 2 + x[5] ** 2 + x[0],
    ]


def beam(x: Point) -> list[float]:
    price, stiffness = {"alloy": (3, 4), "bamboo": (1, 0.4), "carbon": (9, 8), "steel": (1.5, 3), "wood": (1.4, 0.6)}[x[0]]
    return [price * x[1] * x[2] + x[2] ** 2, 20 / (stiffness * x[1] * x[2] ** 2)]


def reactor(x: Point) -> list[float]:
    a, b, c = x[0] * 1e3, x[1] / 1e4, (x[2] - 300) / 50
    return [1e6 * (a * b * c) ** 0.3, 1e-4 * (a * a + 2 * b + math.exp(c / 2))]


def stations(x: Point) -> list[float]:
    return [dot(range(1, 11), x), sum(1 / (v - 1) for v in x)]


def valley(x: Point) -> list[float]:
    return [5 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, x[0] ** 2 + x[1] ** 2]


def stock(x: Point) -> list[float]:
    short = [m * math.exp(-v / m) for v, m in zip(x, [10, 20, 40], strict=True)]  # under exponential demand
    return [dot([3, 2, 1], x) + dot([2, 1, 1], short), sum(short) / 70]


def spares(x: Point) -> list[float]:
    return [dot([2, 3, 1, 4, 2.5], x), 1 - math.prod(1 - q**n for q, n in zip([0.3, 0.2, 0.45, 0.15, 0.35], x, strict=True))]


def server(x: Point) -> list[float]:
    hit, price = {"arc": (0.8, 3), "fifo": (0.4, 0), "lru": (0.75, 0.5)}[x[0]]
    return [price + x[1] + 0.1 * x[2], 30 * (1 - hit * x[2] / (x[2] + 10)) / x[1] + 0.05 * x[1]]


def blend(x: Point) -> list[float]:
    return [dot([9, 7, 6, 5, 4, 3, 2.5, 2], x), dot([1, 2, 1, 4, 3, 7, 5, 9], x), dot([1, 1, 4, 2, 6, 3, 8, 7], x)]


def tolerances(x: Point) -> list[float]:
    return [sum(c / v for c, v in zip([1, 2, 0.5, 3, 1.5], x, strict=True)), 2 * NormalDist(0, math.hypot(*x)).cdf(-2)]


def shares(d: int) -> list[tuple[list[float], str, float]]:
    return [([1] * d, "==", 1)]


MODELS = {
    "clinic": Model(clinic, [normal(1), chance], [0.05], [18, 6], [(2, 25), (1, 10)], 2000, 23.5, [([1, 2], "<=", 30)]),
    "shifts": Model(shifts, [exact, chance], [0.1], [10] * 4, [(1, 15)] * 4, 4000, 21, [([1] * 4, "<=", 40)]),
    "portfolio": Model(
        portfolio, [tilted(2), squared], [0.012], [0.8] + [0.05] * 4, [(0.0, 1.0)] * 5, 4000, 6.689826, shares(5), "maximize"
    ),
    "tank": Model(tank, [lognormal(0.5), lognormal(1)], [1], [4, 4, 4], [(0.5, 6.0)] * 3, 3000, 19.04881),
    "far": Model(far, [tilted(0.2), tilted(0.2)], [4], [0] * 4, [], 2000, 20),
    "corner": Model(
        corner, [normal(0.5)] + [normal(0.2)] * 3, [2, 3, 2], [0] * 6, [(-3.0, 3.0)] * 6, 5000, 8.631878, seeded=False
    ),
    "beam": Model(
        beam,
        [lognormal(0.1), lognormal(0.3)],
        [1],
        ["carbon", 2, 2],
        [["alloy", "bamboo", "carbon", "steel", "wood"], (0.5, 4.0), (0.5, 4.0)],
        2000,
        8.772053,
    ),
    "reactor": Model(
        reactor,
        [lognormal(0.1), lognormal(0.1)],
        [1e-3],
        [5e-4, 5e3, 320],
        [(1e-4, 5e-3), (1e3, 1e5), (305.0, 600.0)],
        1500,
        1865431,
        goal="maximize",
        seeded=False,
    ),
    "stations": Model(stations, [tilted(0.5), exponential], [10], [4] * 10, [(1.2, 6.0)] * 10, 6000, 105.4824),
    "valley": Model(valley, [tilted(0.3), normal(0.5)], [4], [-1.2, 1], [], 1000, 1e-09),
    # The method was not tuned on these five.
    "stock": Model(
        stock, [exponential, lognormal(0.8)], [0.1], [60, 90, 150], [(0.0, 200.0)] * 3, 3000, 251.1842, [([1] * 3, "<=", 300)]
    ),
    "spares": Model(spares, [exact, chance], [0.1], [7] * 5, [(1, 8)] * 5, 5000, 37.5),
    "server": Model(
        server,
        [normal(0.5), exponential],
        [2.5],
        ["fifo", 2, 90],
        [["arc", "fifo", "lru"], (1, 20), (1.0, 200.0)],
        2500,
        9.447368,
    ),
    "blend": Model(blend, [tilted(0.3)] * 3, [3.5, 4], [1] + [0] * 7, [(0.0, 1.0)] * 8, 5000, 4.5, shares(8), seeded=False),
    "tolerances": Model(tolerances, [lognormal(0.2), chance], [0.1], [0.2] * 5, [(0.05, 2.0)] * 5, 6000, 13.96961),
}
