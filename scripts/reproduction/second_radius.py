"""Reads the JSON of `sweep status` on one problem of paper-mnist-pruned, and prints a
grid with each winner at ten times its nu."""

import json
import sys

(problem,) = json.load(sys.stdin)["problems"]
name = problem["name"]
print(f"problems: [{{name: mnist, as: {name}, replace: {json.dumps(name == 'mnist-replace')}}}]")
print("seeds: {tune: 3, confirm: 0}\nmethods:")
for method in problem["methods"]:
    if p := method["params"]:
        print(f"  {method['method']}: {{N: {p['N']}, nu: {10 * p['nu']:.0e}, alpha: {p['alpha']!r}}}")
