package e2e

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestTheWinningCommandRepeatsItsRun(t *testing.T) {
	f := newFolder(t)
	f.write("a b/run.sh", `seen=$(printf '%s|' "$GPU" "$TAG" "$@"); echo "$seen" > "seen-${#seen}"; echo "{\"value\": ${#seen}}"`)
	f.write("a b/grid.yaml", `
program: [sh, run.sh, "{amp?--amp}", --sizes, "{sizes}", --decay, "{decay}", "--seed={seed}"]
env: {GPU: "{worker}", TAG: "it's {amp}"}
params: {amp: [true, false], sizes: [[64, 32], []], decay: [0.5, null]}
goal: maximize`+oneSeed)
	const longest, shortest = "0|it's true|--amp|--sizes|64|32|--decay|0.5|--seed=1|", "0|it's false|--seed=1|"
	const line = `GPU=0 TAG='it'\''s true' sh run.sh --amp --sizes 64 32 --decay 0.5 --seed=1`
	said := f.expect(0, []string{line}, "tune", "a b/grid.yaml", "--workers", "1").stderr
	allOK(f, 8)
	for _, want := range []string{longest, shortest} {
		contains(t, f.read("a b/seen-"+strconv.Itoa(len(want))), want)
	}
	contains(t, f.ok("report").stdout, line)
	lines := strings.Split(strings.TrimSpace(said), "\n")
	contains(t, f.launch(f.command("sh", "-c", lines[len(lines)-1])).wait().stdout, strconv.Itoa(len(longest)))

	grid := f.read("a b/grid.yaml")
	f.write("a b/grid.yaml", strings.Replace(grid, `GPU: "{worker}", `, "", 1))
	f.expect(0, []string{"nothing to do"}, "tune", "a b/grid.yaml")
	f.write("a b/grid.yaml", strings.Replace(grid, "it's", "it is", 1))
	f.expect(0, []string{"env changed, so 8 stored"}, "tune", "a b/grid.yaml")
}

func TestEachWorkerHasItsNumber(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `touch "on-$1"; until [ -e on-0 ] && [ -e on-1 ]; do sleep 0.02; done; echo '{"value": 1}'`)
	f.write("grid.yaml", "program: [sh, run.sh, '{worker}', '{a}']\nparams: {a: [1, 2]}\ntimeout: 1m"+oneSeed)
	f.ok("tune", "grid.yaml", "--workers", "2")
	allOK(f, 2)
}

func TestMetricAndResult(t *testing.T) {
	f := newFolder(t)
	f.write("lines", `{"step": 1, "val/é": 5, "acc": 0.1}
{"step": 2, "val/\u00e9": 2, "acc": 0.2}
{"step": 3, "value": 100}
{"step": 3, "val/é": NaN}
{"step": 4, "val/é": 3, "acc": 0.4, "lr": 1e-3, "note": "x", "bad": NaN}`)
	for keys, want := range map[string]string{
		"":                              "ok 100 3",
		"metric: val/é\ngoal: minimize": "ok 3 4 0.4 0.001",
		"metric: val/é\nresult: best\ngoal: minimize": "ok 2 4 0.4 0.001",
		"metric: val/é\nresult: best\ngoal: maximize": "ok 5 4 0.4 0.001",
	} {
		f.write("grid.yaml", "program: [cat, lines]\n"+keys+oneSeed)
		f.ok("tune", "grid.yaml")
		sameFields(t, fieldsBy(f, "", "status", "value", "evals", "metric.acc", "metric.lr", "metric.bad"), map[string]string{"": want})
	}
	f.write("grid.yaml", "program: [cat, lines]\nmetric: loss"+oneSeed)
	f.expect(1, []string{`no line such as {"step": 1, "loss": 0.5}`}, "tune", "grid.yaml")
}

func TestLogsAreKeptAndFound(t *testing.T) {
	f := newFolder(t)
	f.write("g/run.sh", `echo "out $1 $2"; echo "err $1" >&2; [ "$1" != ../x ] && echo "{\"value\": ${#1}}"`)
	f.write("g/grid.yaml", "program: [sh, run.sh, '{a}', '{seed}']\nparams: {a: [1, 2^-2, ../x]}\nlogs: out\nsources: .\nseeds: {tune: 2, confirm: 0}")
	f.ok("plan", "g/grid.yaml")
	if kept, _ := filepath.Glob(f.path("g/out/*")); kept != nil {
		t.Errorf("plan kept %v", kept)
	}
	f.ok("tune", "g/grid.yaml")
	f.expect(0, []string{"nothing to do"}, "tune")
	for flags, count := range map[string]int{"": 6, "--seed 2": 3, "--set a=2^-2": 2, "--winner --seed 1": 1, "--status failed": 2} {
		paths := strings.Fields(f.ok(strings.Fields("logs " + flags)...).stdout)
		if len(paths) != count || filepath.Dir(paths[0]) != f.path("g/out") {
			t.Errorf("logs %s gives %v, want %d files", flags, paths, count)
		}
	}
	contains(t, f.ok("logs", "--set", "a=0.25", "--seed", "2", "--print").stdout, "out 0.25 2\n", "err 0.25\n", `{"value": 4}`)
	f.expect(1, []string{"no such run"}, "logs", "--seed", "9")

	f.write("g/grid.yaml", "program: [sh, run.sh, '1']\nlogs: run.sh"+oneSeed)
	f.expect(1, []string{"cannot keep the output"}, "tune", "g/grid.yaml")
	allOK(f, 0)
}
