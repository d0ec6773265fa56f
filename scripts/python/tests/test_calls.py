"""Call minimize, scipy_method and run as a user would, with the sweep that is on the path."""

from __future__ import annotations

import collections
import contextlib
import importlib.util
import io
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import unittest
from pathlib import Path

import sweepkit

PACKAGE = str(Path(sweepkit.__file__).parents[1])
ONE_SEED = {"tune": 1, "confirm": 0}


def needs(module):
    return unittest.skipUnless(importlib.util.find_spec(module), f"{module} is not installed")


def python(code, **options):
    return subprocess.Popen([sys.executable, "-B", "-c", "import os, time, sweepkit\n" + code], text=True, **options)


def stored_runs(db="sweep.db"):
    return json.loads(subprocess.check_output(["sweep", "export", "--db", db, "--format", "json"]))


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout.strip()
    return state != "" and not state.startswith("Z")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        os.environ["PYTHONPATH"] = PACKAGE

    def assert_near(self, x, wanted, delta):
        self.assertEqual(len(x), len(wanted))
        for got, want in zip(x, wanted):
            self.assertAlmostEqual(got, want, delta=delta)


class Minimize(InFolder):
    def test_a_closure_of_x_alone_keeps_its_side_effects_and_its_budget(self):
        asked = []
        result = sweepkit.minimize(lambda x: asked.append(x) or (x[0] - 3) ** 2 + (x[1] + 1) ** 2, [1, 2], lower=0, budget=200)
        self.assert_near(result.x, [3, 0], 1e-3)
        self.assertAlmostEqual(result.value, 1, delta=1e-3)
        self.assertEqual(len(asked), result.calls["total"])
        self.assertLessEqual(len(asked), 200)

    def test_a_function_of_x_alone_may_have_noise_of_its_own(self):
        noise = random.Random(1)
        result = sweepkit.maximize(lambda x: noise.gauss(5, 0.01) - (x[0] - 2) ** 2, [0], budget=500)
        self.assert_near([*result.x, result.value], [2, 5], 0.2)

    def test_a_function_that_ignores_its_seed_is_refused(self):
        with self.assertRaises(sweepkit.InputError):
            sweepkit.minimize(lambda x, seed: random.random(), [0], budget=500)

    def test_x_is_that_of_a_grid_for_any_number_of_workers(self):
        source = """
import random
def clinic(x, seed):
    return {"value": (x["n"] - 7) ** 2 + (x["rate"] - random.Random(seed).gauss(1, 0.1)) ** 2 + (x["policy"] == "fifo")}
"""
        Path("clinic.py").write_text(source + "import sweepkit; sweepkit.simulator(clinic)")
        Path("clinic.yaml").write_text(
            f"problems: [{{command: [{sys.executable}, clinic.py], budget: 300, "
            "variables: {n: 1..12, rate: {uniform: [0, 3]}, policy: [fifo, priority]}}]"
        )
        wanted = json.loads(subprocess.check_output(["sweep", "solve", "clinic.yaml", "--format", "json"]))
        self.assertEqual((wanted["x"]["n"], wanted["x"]["policy"]), (7, "priority"))
        names = {}
        exec(source, names)
        variables = {"n": "1..12", "rate": {"uniform": [0, 3]}, "policy": ["fifo", "priority"]}
        for workers in (1, 3):
            result = sweepkit.minimize(names["clinic"], variables=variables, budget=300, workers=workers)
            self.assertEqual((result.x, result.value), (wanted["x"], wanted["value"]))
            self.assertEqual(vars(result).keys(), wanted.keys())

    def test_residuals(self):
        result = sweepkit.minimize(lambda x: [x[0] - 1, x[0] - 3, x[1] - 5], [0, 0], residuals=3, budget=300)
        self.assert_near([*result.x, result.value], [2, 5, 2], 1e-3)

    def test_an_exception_comes_back_with_its_traceback(self):
        def fragile(x):
            return x[0] ** 2 if x[0] > 0.9 else {}["far"]

        for workers in (1, 2):
            try:
                sweepkit.minimize(fragile, [1], budget=200, workers=workers)
            except KeyError:
                self.assertIn('else {}["far"]', traceback.format_exc())
            else:
                self.fail("nothing was raised")
        self.assert_near(sweepkit.minimize(fragile, [1], budget=200, catch=KeyError).x, [0.9], 0.05)

    def test_failures_raise(self):
        with self.assertRaises(sweepkit.Error):
            sweepkit.minimize(lambda x: float("nan"), [1], budget=100)
        with self.assertRaises(sweepkit.Error):
            sweepkit.minimize(lambda x: os._exit(3), [1], budget=100, workers=2)
        with self.assertRaisesRegex(sweepkit.InputError, "lowr"):
            sweepkit.minimize(sum, [1], lowr=0)
        self.assertRaisesRegex(sweepkit.InputError, "lower and upper", sweepkit.minimize, sum, [1], bounds=[(0, 1)])
        self.assertRaisesRegex(sweepkit.InputError, "tuple", sweepkit.minimize, sum, [1], catch=[KeyError])
        with self.assertRaisesRegex(sweepkit.InputError, "uniform"):
            sweepkit.minimize(lambda x: x["rate"], variables={"rate": (0, 1)})

    def test_a_journal_serves_only_the_same_function_and_data(self):
        target = [3]

        def solve():
            return sweepkit.minimize(lambda x: (x[0] - target[0]) ** 2, [0], budget=100, journal="calls", quiet=True)

        first, second = solve(), solve()
        self.assertEqual((second.x, second.calls["replayed"]), (first.x, first.calls["total"]))
        target[0] = 4
        self.assertRaisesRegex(sweepkit.InputError, "add keep_runs=True to .* add redo_runs=True to", solve)

    def test_advice_names_keywords_and_leaves_the_users_words(self):
        with contextlib.redirect_stderr(io.StringIO()) as notes, self.assertRaises(sweepkit.Error):
            sweepkit.minimize(sum, [1, 2], budget=1)
        self.assertIn("aise budget", notes.getvalue())
        users = "`train --workers 3 --race` failed\nthe end of its stderr:\nbad --budget"
        self.assertEqual(sweepkit._wording.for_python("add --workers 8; " + users), "add workers=8; " + users)


@needs("scipy")
class SciPy(InFolder):
    def minimize(self, maxiter=None, **keywords):
        from scipy.optimize import minimize

        def f(x, centre):
            return ((x - centre) ** 2).sum()

        options = {"budget": 300, "maxiter": maxiter}
        return minimize(f, [0.5, 0.5], args=(2,), method=sweepkit.scipy_method, options=options, **keywords)

    def test_bounds_and_callback(self):
        from scipy.optimize import Bounds

        for bounds in ([(None, 1), (0, None)], Bounds(0, [1, float("inf")])):
            iterates = []
            result = self.minimize(bounds=bounds, callback=iterates.append)
            self.assert_near([*result.x, result.fun], [1, 2, 1], 1e-3)
            self.assertEqual((result.success, len(iterates)), (True, result.nit))
            self.assertTrue(all(x[0] <= 1 for x in iterates))

    def test_a_callback_stops_the_run(self):
        def stop(intermediate_result):
            raise StopIteration

        result = self.minimize(callback=stop)
        self.assertEqual((result.success, result.status, result.nit), (False, 99, 1))

    def test_maxiter_and_the_value_of_each_iterate(self):
        seen = []
        result = self.minimize(maxiter=2, callback=lambda intermediate_result: seen.append(intermediate_result))
        self.assertEqual((result.success, [r.nit for r in seen]), (False, [1, 2]))
        for r in [*seen, result]:
            self.assertEqual(r.fun, ((r.x - 2) ** 2).sum())

    def test_a_constraint_is_met(self):
        from scipy.optimize import LinearConstraint, NonlinearConstraint

        in_a_dict = {"type": "ineq", "fun": lambda x, most: most - sum(x), "args": (2,)}
        in_a_list = [NonlinearConstraint(lambda x: [x[0], sum(x)], 0, [5, 2])]
        for constraint in (LinearConstraint([[1, 1]], ub=2), in_a_dict, in_a_list):
            x = self.minimize(constraints=constraint).x
            self.assert_near(x, [1, 1], 1e-2)
            self.assertLessEqual(sum(x), 2)
        with self.assertRaisesRegex(sweepkit.InputError, "LinearConstraint"):
            self.minimize(constraints={"type": "eq", "fun": sum})


class Run(InFolder):
    def test_parameters_keep_their_types_and_runs_are_done_once(self):
        given = []

        def train(params, seed):
            given.append(params)
            return params["n"]

        params = {"n": range(2, 4), "flag": True, "word": "007", "share": 1.0, "sizes": [[8, 4]], "none": [None]}
        grid = {"program": train, "params": params, "seeds": {"tune": 2, "confirm": 1}, "version": "1"}
        for _ in range(2):
            best = sweepkit.run(grid, quiet=True).best_params
        wanted = {"n": 2, "flag": True, "word": "007", "share": 1.0, "sizes": [8, 4], "none": None}
        self.assertEqual(len(given), 5)
        for got in (best, given[-1], sweepkit.load().best_params):
            self.assertEqual(json.dumps(got, sort_keys=True), json.dumps(wanted, sort_keys=True))

    def test_new_data_gives_new_runs_and_the_old_study_stays(self):
        target = [1]
        grid = {"program": lambda p: abs(p["a"] - target[0]), "params": {"a": [1, 2]}, "seeds": ONE_SEED}
        first = sweepkit.run(grid, quiet=True)
        target[0] = 2
        self.assertEqual((sweepkit.run(grid, quiet=True).best_params, first.best_params), ({"a": 2}, {"a": 1}))

    def test_workers_stay_alive_print_and_have_their_variables(self):
        code = """
def train(params):
    print("process", os.getpid(), os.environ["PLACE"])
    return params["a"]
sweepkit.run({"program": train, "params": {"a": "1..8"}, "env": {"PLACE": "{worker}"}, "seeds": {"tune": 1, "confirm": 0}},
             workers=2, quiet=True)"""
        lines = python(code, stdout=subprocess.PIPE).communicate()[0].splitlines()
        self.assertEqual(len(lines), 8)
        self.assertLessEqual(len(set(lines)), 2)
        self.assertLessEqual({line.split()[2] for line in lines}, {"0", "1"})

    def test_a_generator_is_stopped_early_and_cleans_up(self):
        counts = collections.Counter()

        def train(params, seed):
            try:
                for step in range(1, 33):
                    counts["steps"] += 1
                    yield {"value": params["a"] + 1 / step, "size": 7}
            finally:
                counts["ended"] += 1

        search = {"method": "random", "runs": 40, "stop_early": True}
        sweepkit.run({"program": train, "params": {"a": {"uniform": [0, 5]}}, "search": search, "seeds": ONE_SEED}, quiet=True)
        runs = stored_runs()
        self.assertEqual({run["status"] for run in runs}, {"ok", "stopped"})
        self.assertEqual(counts, {"steps": sum(run["evals"] for run in runs), "ended": 40})
        self.assertEqual({run["metric.size"] for run in runs}, {7})

    def test_an_exception_ends_the_call_unless_it_is_caught(self):
        begun = []
        grid = {"program": lambda p: begun.append(p) or 1 / (3 - p["a"]), "params": {"a": [1, 2, 3]}, "seeds": ONE_SEED}
        grid["version"] = "1"
        self.assertRaises(ZeroDivisionError, sweepkit.run, grid, quiet=True)
        self.assertEqual([run["status"] for run in stored_runs()], ["ok"] * (len(begun) - 1))
        self.assertRaises(ZeroDivisionError, sweepkit.run, grid, workers=2, quiet=True)
        with contextlib.redirect_stderr(io.StringIO()):
            sweepkit.run(grid, catch=ArithmeticError)
        self.assertIn("ZeroDivisionError", stored_runs()[2]["error"])

    def test_a_timeout_fails_only_its_run(self):
        grid = {"program": lambda p: time.sleep(p["nap"]) or 1, "params": {"nap": [0, 600]}, "seeds": ONE_SEED, "timeout": 3}
        with contextlib.redirect_stderr(io.StringIO()):
            sweepkit.run(grid)
        self.assertEqual([run["status"] for run in stored_runs()], ["ok", "failed"])

    @needs("pandas")
    def test_functions_as_simulator_and_method_give_frames_and_a_report(self):
        def jump(trial):
            trial.mean(trial.x0, 1, batch=0)
            trial.report([trial.params["to"]])

        problem = {"command": lambda x, seed: (x[0] - 2) ** 2, "x0": [0], "budget": 10, "score_samples": 2}
        grid = {"problems": [problem], "methods": {"jump": {"command": jump, "to": [1, 2, 4], "flag": "-O2"}}}
        grid["seeds"] = ONE_SEED
        study = sweepkit.run(grid, quiet=True)
        self.assertEqual(study.runs()[["param.to", "value"]].values.tolist(), [[1, 1], [2, 0], [4, 4]])
        self.assertEqual(study.winners()[["param.to", "param.flag"]].values.tolist(), [[2, "-O2"]])
        self.assertEqual(study.traces()["value"].iloc[0], 4)
        self.assertTrue(Path(study.report(format="html", out="report")).is_file())

    def test_a_library_that_a_method_imports_is_in_the_report_and_in_its_identity(self):
        notes = Path("site-packages/shelf_ware-0.dist-info")
        notes.mkdir(parents=True)
        (notes / "RECORD").write_text("shelfware.py,,")
        Path("site-packages/shelfware.py").write_text("")
        code = """
import sys; sys.path.append(os.path.abspath("site-packages"))
def mine(trial):
    import json, shelfware
    print("ran")
    trial.report(trial.x0)
grid = {"problems": ["rosenbrock-abs-1e-3"], "budget": 20, "methods": ["cma-es", mine], "seeds": {"tune": 1, "confirm": 0}}
print(sweepkit.run(grid, quiet=True).report("json"))"""
        for version, runs in (("1.5", 1), ("1.5", 0), ("2", 1)):
            (notes / "METADATA").write_text(f"Name: shelf-ware\nVersion: {version}\n")
            printed = python(code, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL).communicate()[0]
            self.assertEqual(printed.count("ran\n"), runs)
            self.assertEqual(json.loads(printed.replace("ran\n", ""))["versions"], {"shelfware, which mine imports": version})

    def test_a_signal_leaves_no_process_and_keeps_the_finished_runs(self):
        code = """
done = []
def train(params):
    done.append(1)
    if len(done) > 3:
        try:
            with open("pids", "a") as pids:
                print(os.getpid(), file=pids)
            time.sleep(600)
        except KeyboardInterrupt:
            pass
    return params["a"]
sweepkit.run({"program": train, "params": {"a": "1..20"}, "seeds": {"tune": 1}}, db="%s", workers=%d)"""
        pids = Path("pids")
        for workers, sent in [(1, signal.SIGINT), (2, signal.SIGINT), (2, signal.SIGKILL)]:
            with self.subTest(workers=workers, signal=sent):
                pids.write_text("")
                db = f"{workers}-{sent}.db"
                caller = python(code % (db, workers), stderr=subprocess.DEVNULL)
                wait_until(lambda: pids.read_text().count("\n") == workers)  # noqa: B023 - it is called at once
                children = subprocess.check_output(["pgrep", "-P", str(caller.pid)], text=True).split()
                caller.send_signal(sent)
                self.assertEqual(caller.wait(), -sent)
                wait_until(lambda: not any(map(is_running, children)))  # noqa: B023
                self.assertEqual([run["status"] for run in stored_runs(db)], ["ok"] * 3 * workers)


class Identity(InFolder):
    SOURCE = """
import dataclasses, enum, functools, logging, math, re, threading
import helper
log, lock, pattern, words = logging.getLogger("a"), threading.Lock(), re.compile("a+"), {"x", "y", "z"}
unused = 0
class Colour(enum.Enum):
    RED = 10
@dataclasses.dataclass
class Model:
    weight: float
    @property
    def twice(self): return 11 * self.weight
@functools.lru_cache(None)
def cached(): return 12
def make(captured):
    def f(x, default=13):
        import late
        return log, lock, pattern, words, Colour.RED, model.twice, cached(), helper.g(), late.N, [math.sin(14) for _ in captured]
    return f
model = Model(15)
f = functools.partial(make([16]), default=17)
"""

    def fingerprint(self, old="", new=""):
        Path("helper.py").write_text("LIMIT = 18\ndef g(): return LIMIT".replace(old, new))
        Path("late.py").write_text("N = 19".replace(old, new))
        code = self.SOURCE.replace(old, new) + "print(sweepkit._identity.fingerprint(f))"
        printed = python(code, stdout=subprocess.PIPE).communicate()[0]
        self.assertTrue(printed)
        return printed

    def test_it_changes_with_all_that_a_function_reaches_and_with_nothing_else(self):
        first = self.fingerprint()
        self.assertEqual(self.fingerprint("unused = 0", "\n\nunused = 1"), first)
        for old, new in [*((str(n), "99") for n in range(10, 20)), ("math.sin", "math.cos"), ("a+", "b+"), ('"z"', '"w"')]:
            self.assertNotEqual(self.fingerprint(old, new), first, old)

    @needs("pandas")
    def test_one_cell_of_a_frame_counts(self):
        import pandas as pd

        def of(last):
            frame = pd.DataFrame({"a": [*range(5000), last], "b": "text"})
            return sweepkit._identity.fingerprint(lambda x: frame)

        self.assertEqual(of(1), of(1))
        self.assertNotEqual(of(1), of(2))

    def test_what_cannot_be_read_never_counts_as_the_same(self):
        numbers = (n for n in range(3))
        with self.assertWarns(UserWarning):
            self.assertNotEqual(*[sweepkit._identity.fingerprint(lambda x: next(numbers)) for _ in range(2)])
