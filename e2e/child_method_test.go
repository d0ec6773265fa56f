package e2e

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// Without noise, Rosenbrock's function is 24.2 at the start, 1 at (0, 0) and 0 at (1, 1).
const methodGrid = "problems: [rosenbrock-abs-0]\nbudget: 100\nseeds: {tune: 1, confirm: 0}\n"

const moodyMethod = `
import json, sys
def send(op, **keys): print(json.dumps({"op": op, **keys}))
def ask(**keys):
    send("evaluate", **{"points": [[0, 0], [1, 1]], "to": 15, **keys})
    return json.loads(input())["event"]
for line in sys.stdin:
    mood = json.loads(line)["params"]["mood"]
    print("debugging", line, end="")
    if mood != "idle": send("report", x=[0, 0])
    if mood == "greedy":
        while ask() == "answer": pass
        send("report", x=[1, 1])
    if mood == "deaf":
        while True: ask()
    if mood == "nan":
        send("report", x=[float("nan"), 0])
        assert ask() == "stop"
    if mood == "boasts": send("report", x=[0, 0], value=-1)
    if mood == "crash": raise KeyError("lost")
    if mood == "quits": sys.exit()
    if mood == "short": send("report", x=[1])
    if mood == "empty": ask(to=0)
    if mood == "typo": ask(variance=True)
    if mood == "unknown": send("score")
    while mood == "spins": send("report", x=[1, 1])
    send("end")
    if mood == "once": sys.exit()
`

func TestMethodOutcomes(t *testing.T) {
	want := map[string]string{"idle": "idle  0", "once": "ok 1 0", "plain": "ok 1 0",
		"greedy": "ok 1 90", "deaf": "ok 1 90", "nan": "diverged inf 0"}
	moods := "idle, once, plain, greedy, deaf, nan"
	for _, mood := range strings.Fields("boasts crash quits short empty typo unknown spins") {
		want[mood], moods = "failed  0", moods+", "+mood
	}
	f := pythonFolder(t, "m.py", moodyMethod, "grid.yaml", methodGrid+"methods: {m: {command: [python3, m.py], mood: ["+moods+"]}}")
	f.ok("tune", "grid.yaml", "--workers=1")
	sameFields(t, fieldsBy(f, "mood", "status", "value", "evals"), want)
}

// The simulator records its samples, and Python's statistics give the answers.
func TestMethodGetsTheMomentsOfTheSamples(t *testing.T) {
	f := pythonFolder(t, "model.py", plainSimulator("x[0] * random.Random(seed).random() + x[1] * (seed % 7)",
		`print(json.dumps(answer["values"]), file=open("values", "w"))`), "m.py", `
import json, math, os, statistics as s, sweepkit
def search(t):
    print(os.getpid(), file=open("pids", "a"))
    points = [[1, 2], [3, -1], [0.5, 4]]
    a = t.evaluate(points, 30, batch=1, variances=True, covariance=True)
    rows = json.load(open("values"))
    d = [[v - first for v, first in zip(row, rows[0])] for row in rows[1:]]
    both = s.variance([u + v for u, v in zip(*d)])
    c = (both - s.variance(d[0]) - s.variance(d[1])) / 2
    want = [*map(s.mean, rows + d), *map(s.variance, d), s.variance(d[0]), c, c, s.variance(d[1])]
    got = [*a.means, *a.differences, *a.variances, *a.covariance]
    assert len(got) == 11 and all(map(math.isclose, got, want)), (got, want)
    assert math.isclose(t.mean(points[1], range(10, 30), batch=1), s.mean(rows[1][10:]))
    assert t.mean(points[1], 30, batch=2) != a.means[1]
    assert math.isclose(t.evaluate([[1e300, 0], points[1]], 30, batch=1).means[1], a.means[1])
    assert t.evals == 200
sweepkit.method(search)`, "grid.yaml", strings.Replace(simulatorGrid, "tune: 1", "tune: 3", 1)+"methods: {m: {command: [python3, m.py]}}")
	f.ok("tune", "grid.yaml", "--workers=1")
	sameFields(t, fieldsBy(f, "", "status", "evals"), map[string]string{"": "idle 200"})
	if pids := strings.Fields(f.read("pids")); len(pids) != 3 || pids[0] != pids[2] {
		t.Errorf("three runs had the processes %v", pids)
	}
}

func TestMethodTimeoutIsNotResetByReports(t *testing.T) {
	f := newFolder(t)
	f.write("m.sh", `while :; do echo '{"op": "report", "x": [1, 1]}'; sleep 0.02; done`)
	f.write("grid.yaml", methodGrid+"timeout: 100ms\nmethods: {m: {command: [sh, m.sh]}}")
	f.expect(1, []string{"no answer within its timeout of 100ms"}, "tune", "grid.yaml")
}

func TestMethodInGo(t *testing.T) {
	f := newFolder(t)
	build := exec.Command("go", "build", "-o", f.path("compass"), "./docs/examples/compass")
	build.Dir = testenv.Root()
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if got := f.launch(f.command(f.path("compass"))).wait(); got.code != 0 {
		t.Fatal(got.stderr)
	}
	var report struct {
		Problems []struct {
			Methods []struct {
				Method string
				All    struct{ Runs, Median float64 }
			}
		}
	}
	f.json(&report, "report")
	for _, m := range report.Problems[0].Methods {
		if m.All.Runs != 20 || m.All.Median > 5 { // the start is at 24.2
			t.Errorf("%+v", m)
		}
	}
	contains(t, f.ok("report").stdout, "| compass")
}
