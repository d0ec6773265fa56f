package e2e

import "testing"

// On ore a tiny difference sees no slope, so every run ends where it began.
func TestARunThatStaysScoresAsItsStart(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", "problems: [{name: ore, score_samples: 20}]\nbudget: 16\n"+
		"methods: {fd: {nu: 1e-10, alpha: 1}}\nseeds: {tune: 1, confirm: 1}")
	f.ok("run", "grid.yaml")
	var runs []struct{ Value, F0 float64 }
	f.json(&runs, "export", "--winners")
	if len(runs) != 2 || runs[0].Value != runs[0].F0 || runs[1].Value != runs[1].F0 || runs[0].F0 == runs[1].F0 {
		t.Fatalf("the runs are %+v", runs)
	}
	var report struct {
		Problems []struct {
			Start      float64
			FreshStart float64 `json:"fresh_start"`
		}
	}
	f.json(&report, "report")
	if p := report.Problems[0]; p.Start != runs[0].Value || p.FreshStart != runs[1].Value {
		t.Errorf("the report has the starts %+v, and the runs are %+v", p, runs)
	}
}
