#!/usr/bin/env python3
"""The paper's Algorithm 1 as a careful researcher would write it in NumPy.

It is the yardstick for speed and a second opinion on results. It uses the same
structure a tuned implementation can (one matrix product per batch, residuals
shared by all samples of a point), so it is no straw man. Its random streams are
NumPy's: compare results with it in distribution, not bit by bit. It calls a run
diverged only once x is not finite.

    baseline.py PROBLEM METHOD N NU LOG2_ALPHA [--seeds 3] [--budget EVALS]

PROBLEM is mushroom, mnist, a LIBSVM file, or a name like chebyquad-abs-1e-3.
Prints one JSON line per seed. Runs on one thread.
"""
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import gzip
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Callable[[int, int], Array]

THETA = 0.9
DATA = Path(os.environ.get("SWEEP_DATA_DIR", Path.home() / ".cache" / "sweep"))

# Osborne's observations, from Moré, Garbow and Hillstrom (1981).
OSBORNE_Y = np.array([
    1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725, 0.746, 0.679, 0.608, 0.655, 0.616,
    0.606, 0.602, 0.626, 0.651, 0.724, 0.649, 0.649, 0.694, 0.644, 0.624, 0.661, 0.612, 0.558, 0.533, 0.495,
    0.5, 0.423, 0.395, 0.375, 0.372, 0.391, 0.396, 0.405, 0.428, 0.429, 0.523, 0.562, 0.607, 0.653, 0.672,
    0.708, 0.633, 0.668, 0.645, 0.632, 0.591, 0.559, 0.597, 0.625, 0.739, 0.71, 0.729, 0.72, 0.636, 0.581,
    0.428, 0.292, 0.162, 0.098, 0.054,
])


def signs(count: int) -> Array:
    """+1 or -1 by the top bit of each output of SplitMix64 with seed 0."""
    z = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.where(z >> np.uint64(63), 1.0, -1.0)


class Logistic:
    """l2-regularised logistic loss; a sample is one row, drawn without replacement."""

    def __init__(self, features: Array, labels: Array) -> None:
        self.A = features * np.where(labels == labels.max(), 1.0, -1.0)[:, None]
        self.max_batch, self.d = self.A.shape
        self.lam = 1 / self.max_batch
        self.batch0 = max(2, round(0.1 * self.max_batch))
        self.budget = 100 * self.d * self.max_batch
        xstar = self.newton()
        self.fstar = self.mean(xstar)
        self.x0 = xstar + 0.1 * np.linalg.norm(xstar) * signs(self.d) / np.sqrt(self.d)

    def newton(self) -> Array:
        x = np.zeros(self.d)
        for _ in range(100):
            s = 1 / (1 + np.exp(self.A @ x))
            g = self.lam * (x - self.A.T @ s)
            if np.linalg.norm(g) < 1e-12:
                break
            H = self.lam * ((self.A.T * (s * (1 - s))) @ self.A + np.eye(self.d))
            x -= np.linalg.solve(H, g)
        return x

    def mean(self, x: Array) -> Any:
        return np.logaddexp(0, -self.A @ x).mean() + self.lam / 2 * x @ x

    def sampler(self, rng: np.random.Generator, x: Array, nu: float, U: Array, coords: Array | None) -> Values:
        order = rng.permutation(self.max_batch)
        X = np.vstack([x, x + nu * U])
        penalty = self.lam / 2 * np.einsum("ij,ij->i", X, X)

        def values(lo: int, hi: int) -> Any:
            rows = self.A if hi - lo == self.max_batch else self.A[order[lo:hi]]
            if coords is None:
                m = rows @ X.T
            else:
                m0 = (rows @ x)[:, None]
                m = np.hstack([m0, m0 + nu * rows[:, coords]])
            return np.log1p(np.exp(-np.abs(m))) + np.maximum(-m, 0) + penalty

        return values


def chebyquad(X: Array, p: int = 45) -> Array:
    t = 2 * X - 1
    R = np.empty((len(X), p))
    prev, cur = np.ones_like(t), t
    for i in range(p):
        R[:, i] = cur.sum(axis=1)
        prev, cur = cur, 2 * t * cur - prev
    R /= X.shape[1]
    R[:, 1::2] += 1 / (np.arange(2, p + 1, 2) ** 2 - 1)
    return R


def bdqrtic(X: Array) -> Array:
    Q = X * X
    n = X.shape[1] - 4
    quartic = sum((k + 1) * Q[:, k : k + n] for k in range(4)) + 5 * Q[:, -1:]
    return np.hstack([3 - 4 * X[:, :n], quartic])


def cube(X: Array, p: int = 30) -> Array:
    R = np.zeros((len(X), p))
    R[:, 0] = X[:, 0] - 1
    R[:, 1 : X.shape[1]] = 10 * (X[:, 1:] - X[:, :-1] * X[:, :-1] * X[:, :-1])
    return R


def osborne(X: Array, y: Array = OSBORNE_Y) -> Any:
    t = np.arange(65) / 10
    c = X.T[:, :, None]
    peaks = sum(c[k] * np.exp(-c[k + 4] * (t - c[k + 7]) ** 2) for k in (1, 2, 3))
    return y - c[0] * np.exp(-t * c[4]) - peaks


# Each function with its standard start, and the minimum reached from it.
FUNCTIONS: dict[str, tuple[Callable[[Array], Array], Array, float]] = {
    "chebyquad": (chebyquad, np.arange(1, 31) / 31, 0.017361508613856876),
    "bdqrtic": (bdqrtic, np.ones(50), 178.48870521047033),
    "cube": (cube, np.full(20, 0.5), 0.0),
    "osborne": (osborne, np.array([1.3, 0.65, 0.65, 0.7, 0.6, 3.0, 5.0, 7.0, 2.0, 4.5, 5.5]), 0.04013773629354775),
}


class LeastSquares:
    """Noisy sum of squares; a sample is one Gaussian vector."""

    max_batch = None
    batch0 = 2
    budget = 10**6

    def __init__(self, name: str, noise: str, sigma: float) -> None:
        self.phi, self.x0, self.fstar = FUNCTIONS[name]
        self.d, self.noise, self.sigma = len(self.x0), noise, sigma

    def mean(self, x: Array) -> Any:
        return (self.phi(x[None]) ** 2).sum()

    def sampler(self, rng: np.random.Generator, x: Array, nu: float, U: Array, coords: Array | None) -> Values:
        R = self.phi(np.vstack([x, x + nu * U]))
        R2, s2, p = R * R, self.sigma**2, R.shape[1]

        def values(lo: int, hi: int) -> Any:
            Z = self.sigma * rng.standard_normal((hi - lo, p))
            if self.noise == "rel":
                return (1 + Z) ** 2 @ R2.T / (1 + s2)
            return R2.sum(axis=1) + 2 * Z @ R.T + ((Z * Z).sum(axis=1) - p * s2)[:, None]

        return values


def directions(rng: np.random.Generator, method: str, n: int, d: int) -> tuple[Array, float, Array | None]:
    """Returns the directions as rows, their scale, and their indexes if they are coordinates."""
    if method in ("fd", "rc"):
        coords = np.arange(d) if method == "fd" else rng.permutation(d)[:n]
        return np.eye(d)[coords], d / len(coords), coords
    U = rng.standard_normal((n, d))
    if method == "gs":
        return U, 1 / n, None
    if method == "ss":
        return U / np.linalg.norm(U, axis=1)[:, None], d / n, None
    return np.linalg.qr(U.T)[0].T, d / n, None


def run(
    problem: Logistic | LeastSquares, method: str, n: int, nu: float, alpha: float, seed: int, budget: int
) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    x, batch, evals, iterations = problem.x0.copy(), problem.batch0, 0, 0
    cost = (problem.d if method == "fd" else n) + 1
    while evals + cost * batch <= budget and np.isfinite(x).all():
        U, gamma, coords = directions(rng, method, n, problem.d)
        values = problem.sampler(rng, x, nu, U, coords)

        def slopes(lo: int, hi: int, values: Values = values, gamma: float = gamma) -> Any:
            f = values(lo, hi)
            return (f[:, 1:] - f[:, :1]) * (gamma / nu)

        C = slopes(0, batch)
        c = C.mean(axis=0)
        g = c @ U
        limit = min(problem.max_batch or budget, (budget - evals) // cost)
        if batch < limit:
            D = C - c
            spread = (D @ (U @ U.T) * D if method in ("gs", "ss") else D * D).sum()
            wanted = spread / (batch - 1) / (THETA**2 * (g @ g))
            if wanted > batch:
                grown = int(min(np.ceil(wanted), limit))
                g = (batch * c + slopes(batch, grown).sum(axis=0)) / grown @ U
                batch = grown
        x -= alpha * g
        evals += cost * batch
        iterations += 1
    gap = problem.mean(x) - problem.fstar
    return {"gap": gap if np.isfinite(gap) else None, "batch": batch, "evals": evals, "iterations": iterations}


def libsvm(path: str | Path) -> tuple[Array, Array]:
    rows = [line.split() for line in Path(path).read_text().splitlines() if line.strip()]
    cells: list[tuple[Any, ...]] = [(i, *pair.split(":")) for i, row in enumerate(rows) for pair in row[1:]]
    features = np.zeros((len(rows), max(int(j) for _, j, _ in cells)))
    for i, j, value in cells:
        features[i, int(j) - 1] = float(value)
    return features, np.array([float(row[0]) for row in rows])


def idx(name: str, header: int) -> Array:
    return np.frombuffer(gzip.decompress((DATA / name).read_bytes()), np.uint8, offset=header)


def load(name: str) -> Logistic | LeastSquares:
    if name == "mushroom":
        features, labels = libsvm(DATA / "mushrooms")
        kept = np.arange(5500) * len(labels) // 5500
        return Logistic(features[kept], labels[kept])
    if name == "mnist":
        pixels = idx("train-images-idx3-ubyte.gz", 16).reshape(-1, 784)
        return Logistic(pixels / 255, idx("train-labels-idx1-ubyte.gz", 8) % 2 == 0)
    if os.path.exists(name):
        return Logistic(*libsvm(name))
    function, noise, sigma = name.split("-", 2)
    return LeastSquares(function, noise, float(sigma))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problem")
    parser.add_argument("method", choices=["fd", "gs", "ss", "rc", "rs"])
    parser.add_argument("n", type=int)
    parser.add_argument("nu", type=float)
    parser.add_argument("log2_alpha", type=int)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--budget", type=float)
    args = parser.parse_args()
    problem = load(args.problem)
    budget = int(args.budget or problem.budget)
    np.seterr(all="ignore")
    for seed in range(args.seeds):
        start = time.perf_counter()
        result = run(problem, args.method, args.n, args.nu, 2.0**args.log2_alpha, seed, budget)
        print(json.dumps({"seed": seed, **result, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
