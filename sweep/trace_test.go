package sweep

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sweep/sweep/internal/study"
)

type methodFunc func(*Trial) error

func (methodFunc) Version() string                         { return "1" }
func (f methodFunc) Run(_ context.Context, t *Trial) error { return f(t) }

func solveWith(t *testing.T, problem string, f methodFunc) study.Run {
	t.Helper()
	g := mustParse(t, fmt.Sprintf("problems: [%s]\nbudget: 10000\nmethods: [m]", problem), map[string]Method{"m": f})
	run, err := Solve(t.Context(), g, 1, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// Iterate k costs 70k evaluations in all, and has F = k².
func TestACheckpointShowsTheLastIteratePaidFor(t *testing.T) {
	for _, c := range []struct {
		last   float64 // replaces the 100th
		status study.Status
	}{{100, study.OK}, {math.NaN(), study.Diverged}, {1 << 23, study.Diverged}, {1 << 22, study.OK}} { // F0 = 24.2
		run := solveWith(t, "rosenbrock-abs-0", func(trial *Trial) error {
			for k := 1.0; k <= 100; k++ {
				if _, err := trial.Evaluate(Request{Points: trial.X0, To: 70}); err != nil {
					return err
				}
				if k == 100 {
					k = c.last
				}
				if err := trial.Report([]float64{1 - k, (1 - k) * (1 - k)}, 0); err != nil {
					return err
				}
			}
			return nil
		})
		final := c.last * c.last
		if c.status == study.Diverged {
			final = math.Inf(1)
		}
		if run.Status != c.status || run.Value != final || run.Evals != 7000 {
			t.Fatalf("%+v: %s with %v after %d", c, run.Status, run.Value, run.Evals)
		}
		for _, p := range run.Trace {
			k := min(p.Evals/70, 100)
			want := study.Point{Evals: p.Evals, Iteration: k, Batch: 70, Value: float64(k * k)}
			switch k {
			case 100:
				want.Value = final
			case 0:
				want.Batch, want.Value = 2, run.Trace[0].Value
			}
			if p != want || math.Abs(run.Trace[0].Value-24.2) > 1e-12 {
				t.Fatalf("%+v: checkpoint %+v, want %+v", c, p, want)
			}
		}
	}
}

func TestAMethodCannotPassTheBudget(t *testing.T) {
	run := solveWith(t, "rosenbrock-abs-0", func(trial *Trial) error {
		trial.Budget *= 2
		for {
			if _, err := trial.Evaluate(Request{Points: trial.X0, To: 3000}); err != nil {
				return trial.Report([]float64{1, 1}, 0)
			}
		}
	})
	if run.Evals != 9000 || run.Status != study.Idle {
		t.Errorf("%d evaluations and F = %v", run.Evals, run.Value)
	}
}

func TestAnswersMatchTheirSamples(t *testing.T) {
	const from, to = 5, 1400
	solveWith(t, "rosenbrock-rel-0.1", func(trial *Trial) error {
		points, diffs := []float64{0, 0, 0.5, 1, -1, 2}, [2][]float64{}
		for i := from; i < to; i++ {
			a, _ := trial.Evaluate(Request{Points: points, Batch: 7, From: i, To: i + 1})
			diffs[0], diffs[1] = append(diffs[0], a.Means[1]-a.Means[0]), append(diffs[1], a.Means[2]-a.Means[0])
		}
		a, err := trial.Evaluate(Request{Points: points, Batch: 7, From: from, To: to, Variances: true, Covariance: true})
		for _, pair := range [][2]float64{
			{a.Differences[1], stat.Mean(diffs[1], nil)}, {a.Means[1] - a.Means[0], stat.Mean(diffs[0], nil)},
			{a.Variances[1], stat.Variance(diffs[1], nil)}, {a.Covariance[2], stat.Covariance(diffs[0], diffs[1], nil)},
		} {
			if !(math.Abs(pair[0]/pair[1]-1) < 1e-10) {
				t.Errorf("got %v, want %v", pair[0], pair[1])
			}
		}
		return err
	})
}
