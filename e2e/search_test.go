package e2e

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// trainer's loss is (x − 0.3)² + 1/step, and more with sgd. It refuses a momentum
// that does not apply, notes each call, and waits while the file "hold" exists.
const trainer = `echo "$*" >> calls
case "$*" in *adam*--momentum*) exit 3;; esac
while [ -e hold ] && [ "$(wc -l < calls)" -gt 14 ]; do sleep 0.02; done
exec awk -v x="$1" -v seed="$2" -v opt="$3" 'BEGIN {
	for (s = 1; s <= 16; s++) {
		if (s == 16 && ENVIRON["LAST_STEP"]) { fflush(); system("sleep " ENVIRON["LAST_STEP"]) }
		printf "{\"step\": %d, \"value\": %.9f}\n", s, (x - 0.3)^2 + 1/s + (opt == "sgd") + seed/1000 } }'
`

func searchFolder(t *testing.T, search string) *folder {
	f := newFolder(t)
	f.write("train.sh", trainer)
	f.setSearch(search)
	if strings.Contains(search, "stop_early") { // a run that ends at once is not stopped
		return f.with("LAST_STEP=0.3")
	}
	return f
}

func (f *folder) setSearch(search string) {
	f.write("g.yaml", `program: [sh, train.sh, "{x}", "{seed}", "{opt}", --momentum, "{momentum}"]
params:
  x: {uniform: [-1, 1]}
  opt: [sgd, adam]
  momentum: {values: [0, 0.9], when: {opt: sgd}}
seeds: {tune: 2, confirm: 2}
search: {`+search+"}\n")
}

type searchStatus struct {
	Done, Stopped, Failed int
	Problems              []struct {
		Methods []struct{ Params map[string]any }
	}
}

func TestStoppedRunsShowAsSuch(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: sobol, runs: 30, stop_early: true")
	report := f.ok("run", "g.yaml", "--top", "2").stdout
	stopped := 0
	for _, row := range f.rows() {
		steps, err := strconv.Atoi(row["evals"])
		must(t, err)
		if row["status"] == "stopped" {
			stopped++
		}
		if (row["status"] == "stopped") != (steps < 16) || steps < 16 && row["seed"] != "1" || (row["param.momentum"] == "") != (row["param.opt"] == "adam") {
			t.Errorf("a run is %v", row)
		}
	}
	var status searchStatus
	f.json(&status, "status")
	if stopped < 10 || status.Stopped != stopped || status.Done != 30 || status.Failed != 0 || status.Problems[0].Methods[0].Params["opt"] != "adam" {
		t.Errorf("the export has %d stopped runs, and the status is %+v", stopped, status)
	}
	contains(t, strings.Join(strings.Fields(report), " "), fmt.Sprintf("stopped %d of those runs early", stopped), "against the winner")
	f.ok("verify", "--programs")

	lines := strings.Split(strings.TrimSuffix(strings.TrimSpace(report), "\n```"), "\n")
	pasted := strings.Fields(f.launch(f.command("sh", "-c", lines[len(lines)-1])).wait().stdout)
	value := f.rows("--winners")[0]["value"]
	if len(pasted) == 0 || !strings.HasPrefix(pasted[len(pasted)-1], value) {
		t.Errorf("the winning command printed %q, and seed 1 is stored with %s", pasted, value)
	}
}

func TestAKilledSearchShowsItsBestAndResumes(t *testing.T) {
	t.Parallel()
	const search = "method: bayes, runs: 30, stop_early: true"
	unbroken, f := searchFolder(t, search), searchFolder(t, search)
	unbroken.ok("tune", "g.yaml", "--workers", "1")

	f.write("hold", "")
	p := f.start("tune", "g.yaml", "--workers", "3")
	eventually(t, "ten stored runs", func() bool { return strings.Count(f.run("export").stdout, "\n") > 10 })
	must(t, p.Process.Kill())
	p.wait()
	f.launch(f.command("rm", "hold")).wait()
	contains(t, f.ok("status").stdout, "opt=adam", "(mean of 1 seed)")
	contains(t, f.ok("report").stdout, "the best so far")

	f.ok("tune", "g.yaml", "--workers", "4")
	if got, want := f.export(), unbroken.export(); got != want {
		t.Errorf("the resumed search has\n%s\nwant\n%s", got, want)
	}
}

func TestMergeKeepsTheLongerCopyOfASearchWhole(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: sobol, runs: 18")
	f.ok("tune", "g.yaml", "--db", "short.db")
	f.setSearch("method: sobol, runs: 22")
	f.ok("tune", "g.yaml", "--db", "long.db")
	f.ok("merge", "--db", "a.db", "short.db", "long.db")
	f.ok("merge", "--db", "b.db", "long.db", "short.db")
	scores := func(db string) []float64 {
		var report struct {
			Problems []struct {
				Methods []struct{ Search struct{ Scores []float64 } }
			}
		}
		f.json(&report, "report", "--db", db)
		return report.Problems[0].Methods[0].Search.Scores
	}
	for _, db := range []string{"a.db", "b.db"} {
		if got, want := scores(db), scores("long.db"); len(want) != 22 || !slices.Equal(got, want) {
			t.Errorf("the search in %s has the scores\n%v\nwant\n%v", db, got, want)
		}
	}
}

func TestASmallSearchSaysThatItsWinnerHasNoRival(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: random, runs: 6")
	got := f.expect(0, []string{"has 1 configuration with a result on all the tuning seeds"}, "run", "g.yaml", "--top", "3")
	contains(t, got.stdout, "no runner-up")
}

func TestThePlanOfASearchCountsOnItsLag(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: bayes, runs: 1000, lag: 2")
	var plan struct {
		Configs    int
		Seconds    float64
		LongestRun float64 `json:"longest_run"`
	}
	f.json(&plan, "plan", "g.yaml", "--workers", "16")
	if plan.Configs != 1000 || plan.Seconds < 499*plan.LongestRun {
		t.Errorf("%+v, want 1000 configurations, two at a time", plan)
	}
}

func TestWhenTakesNullAndNests(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("g.yaml", `program: [sh, -c, 'echo "$*" >> calls; echo "{\"value\": 1}"', sh, --clip, "{clip}", "{scale?--scale}", --by, "{by}"]
params:
  clip: [null, 1]
  scale: {values: [true, false], when: {clip: null}}
  by: {values: [2, 3], when: {scale: true}}
seeds: {tune: 1}
`)
	f.ok("tune", "g.yaml")
	got := slices.Sorted(strings.Lines(f.read("calls")))
	if want := []string{"\n", "--clip 1\n", "--scale --by 2\n", "--scale --by 3\n"}; !slices.Equal(got, want) {
		t.Errorf("the calls were %q, want %q", got, want)
	}
}

// The loss falls far within each epoch, and the curves never cross.
func TestStoppingEarlyComparesTheEndsOfSteps(t *testing.T) {
	t.Parallel()
	winner := func(stopEarly bool) (x any, stopped int) {
		f := newFolder(t)
		f.write("g.yaml", `program: [awk, -v, "x={x}", 'BEGIN { for (s = 0.25; s < 16; s += 0.25) {
  if (s == 15) { fflush(); system("sleep 0.3") }; print "{\"step\": " s ", \"value\": " (x - 0.3)^2 + 16 - s "}" } }']
params: {x: {uniform: [-1, 1]}}
seeds: {tune: 1}
search: {method: sobol, runs: 24, stop_early: `+fmt.Sprint(stopEarly)+"}\n")
		f.ok("tune", "g.yaml", "--workers=4")
		var status searchStatus
		f.json(&status, "status")
		return status.Problems[0].Methods[0].Params["x"], status.Stopped
	}
	want, _ := winner(false)
	if got, stopped := winner(true); got != want || stopped < 8 {
		t.Errorf("the winner is %v, want %v, with %d runs stopped", got, want, stopped)
	}
}

func TestALagTooLongToLearnIsNoted(t *testing.T) {
	t.Parallel()
	searchFolder(t, "method: bayes, runs: 12, lag: 16").expect(0, []string{"learns little"}, "tune", "g.yaml")
}
