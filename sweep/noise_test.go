package sweep

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
)

func TestIndependentNoiseNeverRepeats(t *testing.T) {
	var seen []float64
	solveWith(t, "{name: rosenbrock-abs-1e-1, common_random_numbers: false}", func(trial *Trial) error {
		for _, batch := range []int64{0, 0, 1, 0, 0, 2, 1, 1, 0} {
			a, err := trial.Evaluate(Request{Points: slices.Repeat(trial.X0, 1+int(batch)), Batch: batch, To: 1})
			if err != nil {
				return err
			}
			seen = append(seen, a.Means...)
		}
		return nil
	})
	if distinct := slices.Compact(slices.Sorted(slices.Values(seen))); len(distinct) != 14 {
		t.Errorf("%d different values among %v, want 14", len(distinct), seen)
	}
}

// A fair coin of ±1 has a standard deviation of 1, so the mean of 400 has an error of 0.05.
func fairCoin(t *testing.T) *problems.Problem {
	coin, err := problems.FromFunc(problems.Func{Name: "coin", X0: []float64{0}, ScoreSamples: 400,
		Sample: func(x []float64, seed uint64) float64 { return x[0] + float64(seed%2*2) - 1 }}, problems.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return coin
}

func TestASampledScoreKeepsItsStandardError(t *testing.T) {
	jump := methodFunc(func(trial *Trial) error { return trial.Report([]float64{6.6}, 0) })
	g, err := Parse("g.yaml", "problems: [{name: coin, goal: maximize, integer: 1}]\nmethods: [m]",
		Env{Methods: map[string]Method{"m": jump}, Problems: map[string]*problems.Problem{"coin": fairCoin(t)}})
	if err != nil {
		t.Fatal(err)
	}
	run, err := Solve(t.Context(), g, g.Study.Seeds.From, Options{})
	if err != nil || run.StandardError == nil || len(run.Blocks) != 20 {
		t.Fatalf("%+v, %v", run.Notes, err)
	}
	if math.Abs(*run.StandardError-0.05) > 1e-3 || math.Abs(run.Value-7) > 0.2 || run.X[0] != 7 {
		t.Errorf("F(%v) = %v ± %v, want F(7) = 7 ± 0.05", run.X, run.Value, *run.StandardError)
	}
}

func TestLeftRefusesNoShards(t *testing.T) {
	if _, err := engine.WorkLeft(nil, mustParse(t, "problems: [cube-abs-1]", nil), Options{}, 0); err == nil {
		t.Error("0 shards were accepted")
	}
}

// The fresh seeds all agree here, so the percentiles show no error.
func TestResultsShowTheScoringError(t *testing.T) {
	stay := methodFunc(func(trial *Trial) error { return trial.Report(trial.X0, 0) })
	g, err := Parse("g.yaml", "problems: [coin, rosenbrock-abs-1]\nmethods: [m]",
		Env{Methods: map[string]Method{"m": stay}, Problems: map[string]*problems.Problem{"coin": fairCoin(t)}})
	if err != nil {
		t.Fatal(err)
	}
	db, err := store.Create(filepath.Join(t.TempDir(), "study.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	_, tuneErr := Tune(t.Context(), db, g, Options{})
	_, confirmErr := Confirm(t.Context(), db, g, Options{})
	results, err := Results(db, g.Study)
	if err := errors.Join(tuneErr, confirmErr, err); err != nil {
		t.Fatal(err)
	}
	if sampled, exact := results[0].StandardError, results[1].StandardError; !(math.Abs(sampled-0.05) < 1e-3) || !math.IsNaN(exact) {
		t.Errorf("the standard errors are %v and %v, want 0.05 and NaN", sampled, exact)
	}
}
