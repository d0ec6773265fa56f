#!/usr/bin/env python3
"""Checks that sweep and the NumPy baseline agree in distribution.

On each least-squares and mushroom case, the final gaps and batch sizes of 20 seeds
go through a two-sample Kolmogorov–Smirnov test, Holm-corrected at 1%. The same
check must reject a sweep with half the step size, and one with theta = 0.45.
It takes about ten minutes.
"""

import dataclasses
import math
import statistics
import sys

from common import Record, cases
from scipy.stats import ks_2samp

SEEDS = 20
LEVEL = 0.01


def column(runs: list[Record], field: str) -> list[float]:
    # The baseline goes on until x overflows, where sweep stops at 1e12.
    return [math.inf if run[field] is None or run[field] > 1e12 else run[field] for run in runs]


def p_value(ours: list[float], theirs: list[float]) -> float:
    pooled = ours + theirs
    if max(pooled) - min(pooled) < 1e-6 * abs(statistics.median(pooled)):  # only rounding differs
        ours, theirs = ([float(f"{v:.4g}") for v in side] for side in (ours, theirs))
    return float(ks_2samp(ours, theirs).pvalue)


def holm_rejections(p_values: dict[str, float]) -> list[str]:
    rejected = []
    for i, name in enumerate(sorted(p_values, key=lambda name: p_values[name])):
        if p_values[name] * (len(p_values) - i) >= LEVEL:
            break
        rejected.append(name)
    return rejected


def main() -> int:
    results: dict[str, dict[str, float]] = {"as it is": {}, "alpha/2": {}, "theta = 0.45": {}}
    for case in (case for case in cases() if case.family != "mnist"):
        theirs = case.baseline(SEEDS)
        variants = {
            "as it is": case.ours(SEEDS),
            "alpha/2": dataclasses.replace(case, log2_alpha=case.log2_alpha - 1).ours(SEEDS),
            "theta = 0.45": case.ours(SEEDS, "--set", "theta=0.45"),
        }
        for field in ("gap", "batch"):
            name, wanted = f"{case} {field}", column(theirs, field)
            for variant, ours in variants.items():
                results[variant][name] = p_value(column(ours, field), wanted)
            medians = (statistics.median(column(runs, field)) for runs in (variants["as it is"], theirs))
            print("{:38} median {:9.3g}, baseline {:9.3g}, p = {:.2g}".format(name, *medians, results["as it is"][name]))
    passed = True
    for variant, p_values in results.items():
        rejected = holm_rejections(p_values)
        print(f"{variant}: {len(rejected)} of {len(p_values)} tests reject; the smallest p is {min(p_values.values()):.2g}")
        passed = passed and bool(rejected) == (variant != "as it is")
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
