"""A program: train a small classifier by SGD, and print its loss on held-out points."""

from __future__ import annotations

import argparse
import json
import math
import random
from typing import List, Tuple

Example = Tuple[List[float], int]  # Python 3.8 cannot evaluate tuple[...]


def examples(rng: random.Random, count: int, degree: int) -> list[Example]:
    """Return points of the plane as monomials, labelled by a noisy circle."""
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    data = []
    for _ in range(count):
        a, b = rng.gauss(0, 1), rng.gauss(0, 1)
        label = 1 if a * a + b * b + rng.gauss(0, 0.3) > 1.4 else -1
        data.append(([a**i * b**j for i, j in powers], label))
    return data


def loss(weights: list[float], example: Example) -> float:
    features, label = example
    margin = label * sum(w * f for w, f in zip(weights, features))
    return max(-margin, 0) + math.log1p(math.exp(-abs(margin)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lr", type=float, required=True)
    parser.add_argument("--kind", choices=["small", "large"], required=True)
    parser.add_argument("--seed", type=int, required=True)
    args = parser.parse_args()

    degree = {"small": 2, "large": 3}[args.kind]
    held_out = examples(random.Random(0), 200, degree)
    rng = random.Random(args.seed)
    train = examples(rng, 200, degree)
    weights = [0.0] * len(train[0][0])
    print(f"training {len(weights)} weights")
    for epoch in range(1, 9):
        rng.shuffle(train)
        for features, label in train:
            step = -args.lr * label * math.expm1(-loss(weights, (features, label)))
            weights = [w + step * f for w, f in zip(weights, features)]
        value = sum(loss(weights, example) for example in held_out) / len(held_out)
        print(json.dumps({"step": epoch, "value": value}))


if __name__ == "__main__":
    main()
