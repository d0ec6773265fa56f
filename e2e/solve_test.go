package e2e

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// loggedModel writes a line to the file "calls" for each call. At the call whose
// number is in $HANG or $BREAK, it hangs or breaks the protocol.
const loggedModel = `
import os, random, time, sweepkit, shape
count = 0
def f(x, seed):
    global count
    count += 1
    if str(count) == os.environ.get("HANG"):
        open("hanging", "w").close()
        time.sleep(600)
    if str(count) == os.environ.get("BREAK"):
        os.write(4, b'{"id": 0, "values": [[1]]}\n')  # where sweepkit has moved stdout
    time.sleep(float(os.environ.get("NAP", 0)))
    with open("calls", "a") as calls:
        calls.write(f"{os.getpid()}\n")
    rng = random.Random(None if os.environ.get("UNSEEDED") else seed)
    return sum((v - rng.gauss(shape.CENTRE, 0.1)) ** 2 for v in x)
print("model loaded")
sweepkit.simulator(f)
`

type solved struct {
	Status, Stop  string
	X             []float64
	Value         *float64
	StartValue    float64 `json:"start_value"`
	StandardError float64 `json:"standard_error"`
	Evals         int
	Calls         struct{ Total, Method, Scoring, Checks, Replayed int }
	Warnings      []string
}

func (s solved) sameAnswer(other solved) bool {
	return slices.Equal(s.X, other.X) && *s.Value == *other.Value
}

func modelFolder(t *testing.T, keys string) *folder {
	return pythonFolder(t, "model.py", loggedModel, "shape.py", "CENTRE = 3",
		"g.yaml", "problems: [{command: [python3, model.py], x0: [1, 1], budget: 200, "+keys+"}]")
}

// solve runs on the model, and returns also the process that made each call.
func (f *folder) solve(args ...string) (s solved, callers []string) {
	f.t.Helper()
	f.write("calls", "")
	f.json(&s, append([]string{"solve", "g.yaml"}, args...)...)
	return s, strings.Fields(f.read("calls"))
}

func (f *folder) awaitHang() {
	eventually(f.t, "the call that hangs", func() bool { _, err := os.Stat(f.path("hanging")); return err == nil })
}

func TestSolveScoresTwoPointsAndCountsEveryCall(t *testing.T) {
	f := modelFolder(t, "")
	s, callers := f.solve()
	// F is 0.02 at the minimum and 8.02 at the start, where the standard error of 10 samples is 0.18.
	if c := s.Calls; c.Total != len(callers) || c.Total > 200 || c.Scoring < 18 || c.Checks != 4 || c.Method > s.Evals ||
		s.Status != "ok" || s.Stop == "" || *s.Value > 1 || math.Abs(s.StartValue-8.02) > 0.7 || s.StandardError <= 0 ||
		s.Warnings == nil || len(s.Warnings) > 0 {
		t.Errorf("%d calls gave %+v", len(callers), s)
	}
	if len(slices.Compact(callers)) != 1 {
		t.Error("several processes ran without --workers")
	}
	if fewer, _ := f.solve("--set=score_samples=5"); fewer.Calls.Scoring != 8 { // the check has two samples of the start
		t.Errorf("with 5 samples: %+v", fewer)
	}
	contains(t, f.ok("solve", "g.yaml", "--verbose").stderr, "model loaded\n", "iteration 1: ")
}

func TestSolveGivesTheSameAnswerForAnyWorkers(t *testing.T) {
	for _, keys := range []string{"", "common_random_numbers: false"} {
		f := modelFolder(t, keys)
		one, calls := f.solve()
		four, callers := f.solve("--workers=4")
		slices.Sort(callers)
		if len(callers) != len(calls) || len(slices.Compact(callers)) != 4 || !four.sameAnswer(one) {
			t.Errorf("%q: one worker gives %+v, and four give %+v", keys, one, four)
		}
	}
}

func TestSolveMakesDoWithFewerProcesses(t *testing.T) {
	f := modelFolder(t, "")
	want, _ := f.solve()
	out := f.launch(f.command("sh", "-c", "ulimit -n 64; sweep solve g.yaml --workers 30 --format json")).wait()
	var got solved
	if json.Unmarshal([]byte(out.stdout), &got) != nil || out.code != 0 || !got.sameAnswer(want) {
		t.Errorf("%+v", out)
	}
}

func TestSolveGoesOnFromItsJournalAfterAKill(t *testing.T) {
	f := modelFolder(t, "score_samples: 10")
	want, all := f.solve()
	// The calls are slow enough to be sent one by one, so none that ended is lost.
	p := f.with("HANG=30", "NAP=0.03").start("solve", "g.yaml", "--journal=j")
	f.awaitHang()
	f.expect(1, []string{"in use"}, "solve", "g.yaml", "--journal=j")
	must(t, p.Process.Kill())
	p.wait()
	got, rest := f.solve("--journal=j", "--workers=2")
	if !got.sameAnswer(want) || got.Calls.Replayed < 27 || got.Calls.Replayed+len(rest) != len(all) {
		t.Errorf("%d more calls gave %+v, want %+v", len(rest), got, want)
	}

	longer := []string{"--budget=400", "--set=score_samples=20"}
	want, _ = f.solve(longer...)
	if got, _ := f.solve(append(longer, "--journal=j")...); !got.sameAnswer(want) || got.Calls.Replayed < 5 {
		t.Errorf("a larger budget gave %+v, want %+v", got, want)
	}

	kept := f.read("j")
	f.expect(2, []string{"another start"}, "solve", "g.yaml", "--journal=j", "--set=x0=1,2")
	f.write("shape.py", "CENTRE = 4")
	f.expect(2, []string{"shape.py changed"}, "solve", "g.yaml", "--journal=j")
	if f.read("j") != kept {
		t.Error("a refusal changed the journal")
	}
}

func TestSolveReplaysAnUnseededSimulator(t *testing.T) {
	f := modelFolder(t, "common_random_numbers: false").with("UNSEEDED=1")
	first, _ := f.solve("--journal=j", "--workers=3")
	if again, calls := f.solve("--journal=j"); len(calls) > 0 || !again.sameAnswer(first) {
		t.Errorf("%d more calls gave %+v, want %+v", len(calls), again, first)
	}
}

func TestSolvePrintsItsBestWhenCutShort(t *testing.T) {
	f := modelFolder(t, "")
	// An iteration is 3 points on 2 seeds, and halves the way to (3, 3). Two are whole by call 19.
	args := []string{"solve", "g.yaml", "--method=fd", "--alpha=0.25", "--set=sampling=fixed", "--format=json"}
	p := f.with("HANG=19").start(args...)
	f.awaitHang()
	must(t, p.Process.Signal(syscall.SIGINT))
	for status, c := range map[string]struct {
		outcome
		want int
	}{"interrupted": {p.wait(), 130}, "failed": {f.with("BREAK=19").expect(1, []string{"broke the protocol"}, args...), 1}} {
		var s solved
		must(t, json.Unmarshal([]byte(c.stdout), &s))
		if c.code != c.want || s.Status != status || s.X[0] < 2.3 || s.X[0] > 2.7 || s.Value != nil || len(s.Warnings) != 1 {
			t.Errorf("%s: %+v", status, c.outcome)
		}
	}
}

func TestSolveHintsAtWhatWouldHelpASlowRun(t *testing.T) {
	f := modelFolder(t, "")
	p := f.with("NAP=0.1").start("solve", "g.yaml")
	eventually(t, "the time left", func() bool { return strings.Contains(p.stderr.String(), " left") })
	must(t, p.Process.Signal(syscall.SIGINT))
	contains(t, p.wait().stderr, "--workers", "--journal")
}

func TestSolveIsNotOKWithoutAnIteration(t *testing.T) {
	// One iteration is 21 points on 2 seeds.
	got := newFolder(t).expect(1, nil, "solve", "cube-abs-1e-3", "--method=fd", "--alpha=2^-12", "--budget=41", "--format=json")
	contains(t, got.stdout, `"status":"budget too small"`, `"value":267.4375`, "wanted 42 evaluations")
	contains(t, got.stderr, "warning: ")
}
