package e2e

import (
	"slices"
	"strings"
	"testing"
)

func TestValuesArriveAsTheyAreMeant(t *testing.T) {
	f := pythonFolder(t, "train.py", `
import argparse, json
p = argparse.ArgumentParser()
p.add_argument("--share"); p.add_argument("--clip", type=float); p.add_argument("--sizes", type=int, nargs="+")
p.add_argument("--each", action="append"); p.add_argument("--joined"); p.add_argument("--amp", action="store_true")
p.add_argument("-w"); p.add_argument("rest", nargs="*")
print(sorted(vars(p.parse_args()).items()), file=open("../seen", "w"))
print(json.dumps({"value": 1}))`,
		"grid.yaml", `
program: [python3, train.py, "sizes=[{sizes}]", "none=[{empty}]", --amp, "{missing?}", "{missing?-w}", "{missing}",
  "--share={share}", --clip, "{clip}", "--each={sizes...}", "--joined={sizes,}", --sizes, "{sizes}"]
params: {share: 1.0, clip: .inf, sizes: [[64, 32]], empty: [[]], missing: null}`+oneSeed)
	f.ok("tune", "grid.yaml")
	contains(t, f.read("../seen"), `[('amp', True), ('clip', inf), ('each', ['64', '32']), ('joined', '64,32'), `+
		`('rest', ['sizes=[64,32]', 'none=[]']), ('share', '1.0'), ('sizes', [64, 32]), ('w', None)]`)
}

func TestAMethodGetsRealTypes(t *testing.T) {
	f := pythonFolder(t, "m.py", `
import sweepkit
sweepkit.method(lambda trial: print(trial.params, file=open("../seen", "a")))`,
		"grid.yaml", `
problems: [rosenbrock-abs-0]
methods: {m: {command: [python3, m.py], a: false, b: "false", c: no, d: [off, fast], e: [[true, 1.0]], f: -.inf}}`+oneSeed)
	f.ok("tune", "grid.yaml")
	contains(t, f.read("../seen"), `{'a': False, 'b': 'false', 'c': False, 'd': 'off', 'e': [True, 1.0], 'f': -inf}`)
}

func TestAmbiguousGridsAreRefusedWithTheClearSpellings(t *testing.T) {
	f := newFolder(t)
	for grid, spellings := range map[string][]string{
		"program: [true, '--size={s}']\nparams: {s: [[1, 2]]}":                                       {`"--size=[{s}]"`, `"--size={s,}"`, `"--size={s...}"`, `--size, "{s}"`},
		"program: [true, --amp, '{x}']\nparams: {x: [a, null]}":                                      {`"{x?--amp}", "{x}"`, `--amp, "{x?}"`},
		"program: [sh, -c, 'true --amp {x} {o}']\nparams: {o: [a, b], x: {values: 1, when: {o: a}}}": {`"{x?}"`},
		"program: [true]\nmetric: val_accuracy":                                                      {"goal: maximize", "goal: minimize"},
		"program: [true]\nmetric: neg_log_loss":                                                      {"goal: maximize"},
		"problems: [rosenbrock-abs-0]\nmethods: {m: {command: [true], needs: [1, 2]}}":               {"needs takes only"},
	} {
		f.write("grid.yaml", grid)
		f.expect(2, spellings, "tune", "grid.yaml")
		f.wantFiles("grid.yaml")
	}
}

func TestTheLastLineIsTheResult(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `echo '{"step": 1, "value": 9}'; echo '{"step": 2, "value": 8}'
case $1 in
  number) echo '{"value": 1, "accuracy": 0.9}' ;;
  word) echo '{"value": 2, "split": "test"}' ;;
  named) echo '{"name": "lr", "value": 3}' ;;
  folds) echo '{"step": 1, "value": 7}' ;;
esac`)
	f.write("grid.yaml", "program: [sh, run.sh, '{end}']\nparams: {end: [number, word, named, folds]}"+oneSeed)
	f.ok("tune", "grid.yaml")
	sameFields(t, fieldsBy(f, "end", "status", "value"), map[string]string{"number": "ok 1", "word": "ok 2", "named": "failed", "folds": "failed"})
	contains(t, f.ok("export", "--format=json").stdout, "the steps went back from 2 to 1", "may be its result or a setting")
}

func TestStoppingEarlyNeedsNoFlush(t *testing.T) {
	// A run that is behind would sleep for ever before its last step.
	f := pythonFolder(t, "train.py", `
import json, os, sys, time
a = float(sys.argv[1])
for step in range(1, 17):
    if step == 16 and a > 0.6 and os.path.getsize("../runs") >= 4:
        time.sleep(600)
    print(json.dumps({"step": step, "value": a + 1 / step}))
print(end=".", file=open("../runs", "a"))`, "../runs", "",
		"grid.yaml", "program: [python3, train.py, '{a}']\nparams: {a: {uniform: [0, 1]}}\n"+
			"timeout: 60\nsearch: {method: sobol, runs: 16, lag: 1, stop_early: true}"+oneSeed)
	f.env = slices.DeleteFunc(f.env, func(v string) bool { return strings.HasPrefix(v, "PYTHONUNBUFFERED=") })
	f.ok("tune", "grid.yaml")
	var status struct{ Stopped, Failed int }
	if f.json(&status, "status"); status.Stopped < 4 || status.Failed > 0 {
		t.Errorf("got %+v, where at least the last four runs above 0.6 must be stopped", status)
	}
}

func TestEachWorkerGetsOneOfTheGivenGPUs(t *testing.T) {
	f := newFolder(t).with("CUDA_VISIBLE_DEVICES=5,GPU-7f,2")
	f.write("run.sh", `: > "../on-$CUDA_VISIBLE_DEVICES"; until [ -e ../on-5 ] && [ -e ../on-GPU-7f ] && [ -e ../on-2 ]; do sleep 0.02; done; echo '{"value": 1}'`)
	const grid = "program: [sh, run.sh, '{a}']\nparams: {a: 1..3}\ntimeout: 1m\nenv: {CUDA_VISIBLE_DEVICES: '{gpu}'}" + oneSeed
	f.write("grid.yaml", strings.Replace(grid, "{gpu}", "{worker}", 1))
	f.expect(2, []string{`CUDA_VISIBLE_DEVICES: "{gpu}"`}, "tune", "grid.yaml")
	f.write("grid.yaml", grid)
	f.with("CUDA_VISIBLE_DEVICES=").expect(2, []string{"gives sweep none"}, "tune", "grid.yaml")
	f.ok("tune", "grid.yaml")
	allOK(f, 3)
}
