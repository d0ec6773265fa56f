"""Play sweep's side of the protocol against real processes."""

from __future__ import annotations

import base64
import importlib.util
import json
import math
import struct
import subprocess
import sys
import unittest
from pathlib import Path
from typing import Any


def packed(*numbers: float) -> str:
    return base64.b64encode(struct.pack(f"<{len(numbers)}d", *numbers)).decode()


def talk(code: str, *messages: dict[str, Any]) -> tuple[list[Any], str, int]:
    """Return the messages, the stderr and the status of a script."""
    done = subprocess.run(
        [sys.executable, "-B", "-c", "import os, sweepkit\n" + code],
        input="".join(json.dumps(message) + "\n" for message in messages),
        cwd=Path(__file__).parent.parent,
        capture_output=True,
        text=True,
        check=False,
    )
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    return lines, done.stderr, done.returncode


REQUEST = {"protocol": 1, "id": 7, "d": 2, "points": [[1.0, 2.0], [3.0, 4.0]]}
REQUEST["seeds"] = [10, 20, 2**53 - 8]
VALUES = {"id": 7, "values": packed(12, 22, 2**53 - 6, 14, 24, 2**53 - 4)}

RUN: dict[str, Any] = {"event": "run", "protocol": 1, "seed": 3, "budget": 99}
RUN.update(batch0=2, max_batch=0, params={"a": 0.5}, x0=[1.0, 2.0], lower=[0.0, 0.0])
END = {"op": "end"}


class Simulator(unittest.TestCase):
    def test_answers_lists_and_base64(self) -> None:
        again = {**REQUEST, "points": packed(1, 2, 3, 4)}
        # pop changes x, which must not reach the next seed.
        code = "sweepkit.simulator(lambda x, seed: x.pop() + seed)"
        self.assertEqual(talk(code, REQUEST, again), ([VALUES, VALUES], "", 0))

    @unittest.skipUnless(importlib.util.find_spec("numpy"), "NumPy is not installed")
    def test_rng_takes_any_seed_and_has_streams(self) -> None:
        code = """
import numpy
seed = 2**53 - 1
draws = [sweepkit.rng(seed, stream).random() for stream in (0, 1, 2, 1)]
assert draws[0] == numpy.random.default_rng(seed).random()
print(len(set(draws)))"""
        self.assertEqual(talk(code), ([3], "", 0))

    def test_prints_and_subprocesses_leave_the_channel_alone(self) -> None:
        code = """
def f(x, seed):
    print('{"values": 0}', end="")
    os.system("cat; echo from a subprocess")
    return x[1] + seed
sweepkit.simulator(f)"""
        lines, stderr, _ = talk(code, REQUEST, REQUEST)
        self.assertEqual(lines, [VALUES, VALUES])
        self.assertIn("from a subprocess", stderr)

    def test_named_variables_arrive_as_a_dict(self) -> None:
        variables = [{"name": "n", "whole": True}, {"name": "rate"}, {"name": "policy", "values": ["fifo", "priority"]}]
        request = {**REQUEST, "d": 3, "points": [[6.0, 2.0, 1.0]], "seeds": [1], "variables": variables}
        for serve, asked in [
            ("simulator(lambda x, seed: print(x) or 1)", request),
            ("residual_simulator(lambda x, seed: print(x) or [1])", request),
            ("batch_simulator(lambda xs, seeds: print(*xs) or [[1]])", request),
            ("simulator(max, exact=lambda x: print(x) or 1)", {**request, "want": "exact"}),
        ]:
            _, printed, status = talk("sweepkit." + serve, asked)
            self.assertEqual((printed, status), ("{'n': 6, 'rate': 2.0, 'policy': 'priority'}\n", 0))

    def test_overflow_is_infinity(self) -> None:
        lines, _, _ = talk("sweepkit.simulator(lambda x, s: 9.0**999)", REQUEST)
        self.assertEqual(lines[0]["values"], packed(*[math.inf] * 6))

    def test_exception_shows_its_traceback(self) -> None:
        lines, stderr, status = talk("sweepkit.simulator(lambda x, s: 1/0)", REQUEST)
        self.assertEqual((lines, status), ([], 1))
        self.assertIn("ZeroDivisionError", stderr)

    def test_batch_checks_its_rows(self) -> None:
        code = "sweepkit.batch_simulator(lambda xs, ss: [[x[1] + s %s] %s])"
        lines, _, _ = talk(code % ("for s in ss", "for x in xs"), REQUEST)
        self.assertEqual(lines, [VALUES])
        _, stderr, _ = talk(code % ("for x in xs", "for s in ss"), REQUEST)
        self.assertIn("a row has 2 numbers, not 3", stderr)

    def test_another_protocol_is_refused(self) -> None:
        _, stderr, status = talk("sweepkit.simulator(max)", {**REQUEST, "protocol": 2})
        self.assertEqual(status, 1)
        self.assertIn("protocol 2", stderr)


class Method(unittest.TestCase):
    def test_a_run_ends_at_stop_and_the_next_begins(self) -> None:
        code = """
def search(t):
    assert (t.seed, t.budget, t.max_batch, t.params) == (3, 99, None, {"a": 0.5})
    assert (t.lower, t.upper) == ([0, 0], [float("inf")] * 2)
    while True:
        try:
            a = t.evaluate([t.x0, (3, 4)], range(2, 5), batch=8, variances=True)
        except Exception:
            os.abort()
        assert len(a.covariance) == 0
        t.report([a.differences[0], a.variances[0]], t.evals)
sweepkit.method(search)"""
        answer = {"event": "answer", "evals": 6, "means": packed(1, 6)}
        answer.update(differences=packed(5), variances=packed(0.25))
        stop = {"event": "stop"}
        ask = {"op": "evaluate", "batch": 8, "from": 2, "to": 5, "variances": True}
        ask.update(points=packed(1, 2, 3, 4))  # a part that is not wanted is left out
        report = {"op": "report", "batch_size": 6, "x": packed(5, 0.25)}
        self.assertEqual(
            talk(code, RUN, answer, stop, RUN, stop),
            ([ask, report, ask, END, ask, END], "", 0),
        )

    @unittest.skipUnless(importlib.util.find_spec("numpy"), "NumPy is not installed")
    def test_arrays_of_any_type_and_layout(self) -> None:
        code = """
import numpy as np
a = np.array([[1.0, 3.0], [2.0, 4.0]]).T
forms = [a, a.astype("f4"), a.astype(int), a.astype(">f8"), list(a), a.ravel()]
sweepkit.method(lambda t: t.evaluate(forms.pop(), np.int64(1), batch=np.int64(0)))"""
        lines, stderr, _ = talk(code, *[RUN, {"event": "stop"}] * 6)
        points = [line["points"] for line in lines[::2]]
        self.assertEqual((points, stderr), ([packed(1, 2, 3, 4)] * 6, ""))


if __name__ == "__main__":
    unittest.main()
