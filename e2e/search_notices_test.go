package e2e

import (
	"strings"
	"testing"
)

func (f *folder) tunedWarnings(grid string) []string {
	f.t.Helper()
	f.write("g.yaml", grid)
	f.ok("tune", "g.yaml")
	var status struct{ Warnings []string }
	f.json(&status, "status")
	return status.Warnings
}

func TestAParameterThatChangesNothingIsNamed(t *testing.T) {
	t.Parallel()
	const program = `program: [awk, -v, "x={used}", -v, "y={unread}", -v, "s={seed}", 'BEGIN { printf "{\"value\": %.9f}\n", (x - 0.3)^2 + s }']` + "\n"
	for _, rest := range []string{
		"params: {used: [0, 0.3, 1], unread: [1, 2, 3]}",
		"params: {used: {uniform: [0, 1]}, unread: {log: [1, 100]}}\nsearch: {method: bayes, runs: 40}",
	} {
		if got := newFolder(t).tunedWarnings(program + rest); len(got) != 1 || !strings.Contains(got[0], "unread") {
			t.Errorf("%s: the warnings are %q", rest, got)
		}
	}
}

// With fast, the loss dips to 1 and ends at 5. With slow, it falls to 3.
func TestAnotherWinnerByBestValuesIsNamed(t *testing.T) {
	t.Parallel()
	const grid = `program: [sh, -c, 'if [ $0 = fast ]; then set 9 1 5; else set 9 4 3; fi; printf "{\"value\": %s}\n" "$@"', "{pace}"]
params: {pace: [fast, slow]}
`
	if got := newFolder(t).tunedWarnings(grid); len(got) != 1 || !strings.Contains(got[0], "pace=fast") {
		t.Errorf("the warnings are %q", got)
	}
	if got := newFolder(t).tunedWarnings(grid + "result: best"); len(got) != 0 {
		t.Errorf("with `result: best` the warnings are %q", got)
	}
}

// Only a large x has a dip, and it ends badly, so none becomes a contender.
func TestASearchNamesWhatItPassedOverForItsLastValues(t *testing.T) {
	t.Parallel()
	const grid = `program: [awk, -v, "x={x}", -v, "s={seed}", 'BEGIN { printf "{\"value\": %f}\n{\"value\": %f}\n", (x > 0.7 ? -x : 0) + s/100, 1 + (x - 0.3)^2 + s/100 }']
params: {x: {uniform: [0, 1]}}
search: {method: sobol, runs: 30}
`
	if got := newFolder(t).tunedWarnings(grid); len(got) != 1 || !strings.Contains(got[0], "x=0.9") {
		t.Errorf("the warnings are %q", got)
	}
	if got := newFolder(t).tunedWarnings(strings.Replace(grid, "? -x", "? -0.01", 1)); len(got) != 0 {
		t.Errorf("for a lead within the spread of the seeds, the warnings are %q", got)
	}
}

func TestAWinnerBesideTheEndOfAStepRangeIsNotCalledTheEnd(t *testing.T) {
	t.Parallel()
	got := newFolder(t).tunedWarnings(`program: [awk, -v, "x={x}", 'BEGIN { printf "{\"value\": %d}\n", (x - 16)^2 }']
params: {x: {uniform: [8, 1024], step: 8}}
seeds: {tune: 1}
search: {method: sobol, runs: 12, start: [{x: 16}]}
`)
	if len(got) != 1 || !strings.Contains(got[0], "16, is near the bottom") {
		t.Errorf("the warnings are %q", got)
	}
}

// a has the seeds 1, 1 and 4, and b has 3 on each.
func TestAProgramIsPickedByItsMean(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("g.yaml", `program: [sh, -c, 'case $0 in a3) v=4;; a*) v=1;; *) v=3;; esac; echo "{\"value\": $v}"', "{p}{seed}"]
params: {p: [a, b]}
`)
	f.ok("tune", "g.yaml", "--race")
	var status searchStatus
	if f.json(&status, "status"); status.Problems[0].Methods[0].Params["p"] != "a" {
		t.Errorf("the status is %+v", status)
	}
}
