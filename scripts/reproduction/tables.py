"""Prints the tables of docs/reproduction.md from the reports in a folder."""

import json
import math
import sys
from pathlib import Path
from typing import Any

Record = dict[str, Any]
MARKS = {"reproduced": "yes", "not reproduced": "**no**", "inconclusive": "?", "not tested": "not tested"}


def table(header: list[str], rows: list[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def winner(method: Record) -> str:
    p, median = method["params"], method["fresh"]["median"] if method.get("fresh") else None
    if not p:
        return "none"
    gap = "∞" if median is None else f"{median:.1e}"
    gap += " †" if method.get("fresh", {}).get("diverged") else ""
    return f"{gap} ({p['N']}, {p['nu']:.0e}, 2^{round(math.log2(p['alpha']))})".replace("e-0", "e-")


def main(folder: Path) -> None:
    reports: dict[str, Record] = {p.parent.name: json.loads(p.read_text()) for p in sorted(folder.glob("*/report.json"))}
    mnist = "mnist" if "mnist" in reports else "mnist-small"
    claims = [c for name in ("mushroom", "chebyquad", mnist, "choices") for c in reports.get(name, {}).get("claims", [])]
    for builtin in dict.fromkeys(c["builtin"] for c in claims):
        mine = [c for c in claims if c["builtin"] == builtin]
        problems = list(dict.fromkeys(c["problem"] for c in mine))
        verdicts = {(c["id"], c["problem"]): MARKS[c["verdict" if builtin == mnist else "by_numbers"]] for c in mine}
        texts = {c["id"]: c["claim"] for c in mine}
        header = ["claim", builtin, *(p.removeprefix(builtin + "-") for p in problems if p != builtin)]
        table(header, [[text, *(verdicts.get((claim, p), "") for p in problems)] for claim, text in texts.items()])

    methods, rows = ["fd", "gs", "ss", "rc"], []
    for name in ("mushroom", mnist, "nlls"):
        for problem in reports.get(name, {}).get("problems", []):
            by_name = {m["method"]: m for m in problem["methods"]}
            rows.append([problem["name"], *(winner(by_name[m]) for m in methods)])
    table(["problem", *methods], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
