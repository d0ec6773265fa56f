"""Reads the JSON of `sweep status`, and prints a grid with each winner at ten times its nu."""

import json
import sys

(problem,) = json.load(sys.stdin)["problems"]
print(f"problems: [{problem['name']}]\nseeds: {{tune: 3, confirm: 0}}\nmethods:")
for method in problem["methods"]:
    if p := method["params"]:
        print(f"  {method['method']}: {{N: {p['N']}, nu: {10 * p['nu']:.0e}, alpha: {p['alpha']!r}}}")
