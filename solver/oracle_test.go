package solver

import (
	"context"
	"math"
	"slices"
	"testing"
)

// A visitor is a method that only hands its Oracle to a test.
type visitor func(*Oracle)

func (visitor) Spec() Spec { return Spec{} }

func (v visitor) Run(_ context.Context, o *Oracle, _ Params) error {
	v(o)
	return nil
}

func withOracle(t *testing.T, p Problem, v visitor) {
	t.Helper()
	if _, err := Run(t.Context(), v, p, nil, RunOptions{Budget: 1e5}); err != nil {
		t.Fatal(err)
	}
}

func TestAnAnswerHasEachPointsDetails(t *testing.T) {
	// The samples are x, 2x, … 100x, which takes several chunks at this many points.
	p := Problem{Objective: &numbered{f: func(x []float64, sample int) float64 { return x[0] * float64(sample+1) }}, X0: []float64{0}}
	withOracle(t, p, func(o *Oracle) {
		const variance = 100 * 101 / 12.0
		near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-12*want }
		points := append(slices.Repeat([]float64{1}, 99), 3)
		a, err := o.Evaluate(Request{Points: points, To: 100, Values: true, PointVariances: true, Variances: true})
		if err != nil || !near(a.PointVariances[99], 9*variance) || !near(a.Variances[98], 4*variance) || a.Values[99*100+40] != 123 {
			t.Errorf("variances %v and %v, value %v: %v", a.PointVariances[99], a.Variances[98], a.Values[99*100+40], err)
		}
		a, err = o.Evaluate(Request{Points: []float64{2}, To: 100, Variances: true})
		if err != nil || len(a.Variances) != 1 || !near(a.Variances[0], 4*variance) || a.Values != nil {
			t.Errorf("one point gave %+v: %v", a, err)
		}
		if _, err := o.Evaluate(Request{Points: []float64{2}, To: 1, Residuals: true}); err == nil {
			t.Error("a problem without residuals gave some")
		}
	})
}

func TestChangingAnOraclesFieldsChangesNoRule(t *testing.T) {
	first := Sampled(func(x []float64, _ uint64) float64 { return x[0] })
	withOracle(t, Problem{Objective: first, X0: []float64{5}, Upper: []float64{2}}, func(o *Oracle) {
		o.Upper[0], o.Budget = 9, 0
		if a, err := o.Evaluate(Request{Points: []float64{7}, To: 1}); err != nil || a.Means[0] != 2 || o.X0[0] != 2 || o.Left() != 1e5-1 {
			t.Errorf("from %v it got %+v, with %d left: %v", o.X0, a, o.Left(), err)
		}
	})
}

func TestBadProblemsAreRefused(t *testing.T) {
	for _, p := range []Problem{
		{}, {X0: start, Scale: []float64{1}}, {X0: start, Lower: []float64{1}}, {X0: start, Integer: []int{4}},
		{X0: []float64{1}, Lower: []float64{2}, Upper: []float64{0}}, {X0: start, Rows: 5, MaxBatch: 5}, {X0: start, Batch0: -1},
	} {
		p.Objective = Sampled(bowl.sample)
		if _, err := Run(t.Context(), Lookup("auto"), p, nil, RunOptions{Budget: 9}); err == nil {
			t.Errorf("%+v was accepted", p)
		}
	}
}
