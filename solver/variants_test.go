package solver

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
)

// Every gradient method, and every choice on its axes, passes the tests below.
// Package sweeptest has the suite that all methods pass.
var variants = map[string]Settings{
	"fd":                 {Method: "fd", Alpha: 0.2},
	"gs":                 {Method: "gs", N: 2, Alpha: 0.05},
	"ss":                 {Method: "ss", N: 5, Alpha: 0.1},
	"rc":                 {Method: "rc", N: 2, Alpha: 0.1},
	"rs":                 {Method: "rs", N: 2, Alpha: 0.1},
	"spsa":               {Method: "spsa", Alpha: 0.02, Nu: 0.01},
	"central":            {Method: "ss", N: 2, Alpha: 0.05, Difference: "central"},
	"fixed":              {Method: "rc", N: 2, Alpha: 0.01, Sampling: "fixed"},
	"geometric":          {Method: "gs", N: 2, Alpha: 0.05, Sampling: "geometric"},
	"averaged":           {Method: "ss", N: 1, Alpha: 0.05, Sampling: "averaged"},
	"line search":        {Method: "fd"},
	"random line search": {Method: "ss", N: 2, Difference: "central"},
	"default":            {},
	"fd-lbfgs, constant": {Method: "fd-lbfgs", Alpha: 0.5, Memory: 3},
	"fd-lbfgs, central":  {Method: "fd-lbfgs", Difference: "central", Sampling: "geometric", Growth: 1.1},
}

var (
	bowl  = quadratic{[]float64{1, 2, 3, 4}, 0.1}
	start = []float64{1, -1, 1, 0.5}
)

func eachVariant(t *testing.T, test func(*testing.T, Settings)) {
	for name, s := range variants {
		s.Budget, s.Seed = 20000, 1
		t.Run(name, func(t *testing.T) { test(t, s) })
	}
}

func TestEveryMethodIsAVariant(t *testing.T) {
	for _, name := range Names() {
		_, err := Minimize(t.Context(), bowl.problem(start), Settings{Method: name, Alpha: 0.01, Budget: 1})
		found := err != nil // Minimize takes only the gradient methods
		for _, s := range variants {
			found = found || s.Method == name
		}
		if !found {
			t.Errorf("%s is not among the variants", name)
		}
	}
}

func TestBudgetIsCountedAndKept(t *testing.T) {
	const reservedTrials = 3 // of a line search
	eachVariant(t, func(t *testing.T, s Settings) {
		for s.Budget = 1; s.Budget < 3000; s.Budget += 1 + s.Budget/8 {
			for _, rows := range []int{0, 7} {
				calls := int64(0)
				p := Problem{X0: start, MaxBatch: rows, Objective: Sampled(func(x []float64, seed uint64) float64 {
					calls++
					return quadratic{bowl.a, 1}.sample(x, seed)
				})}
				r := minimize(t, p, s)
				if calls != r.Evals || calls > s.Budget || rows > 0 && r.Batch > rows {
					t.Fatalf("budget %d, %d rows: %d calls, and %+v", s.Budget, rows, calls, r)
				}
				if left := s.Budget - calls; !r.Diverged && left >= int64(r.Batch)*(2*4+reservedTrials) {
					t.Fatalf("budget %d: stopped with %d left and a batch of %d", s.Budget, left, r.Batch)
				}
			}
		}
	})
}

func TestSeedDecidesTheRun(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Settings) {
		s.Budget = 2000
		x0 := slices.Clone(start)
		first, again := minimize(t, bowl.problem(x0), s), minimize(t, bowl.problem(x0), s)
		s.Seed++
		if other := minimize(t, bowl.problem(x0), s); !reflect.DeepEqual(first, again) || slices.Equal(first.X, other.X) || !slices.Equal(x0, start) {
			t.Errorf("%+v, then %+v; another seed gives %+v, and X0 is %v", first, again, other, x0)
		}
	})
}

func TestBadValuesDiverge(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Settings) {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e15} {
			calls := 0
			p := Problem{X0: start, Objective: Sampled(func(x []float64, seed uint64) float64 {
				if calls++; calls > 100 {
					return bad
				}
				return bowl.sample(x, seed)
			})}
			if r := minimize(t, p, s); !r.Diverged || r.Evals > s.Budget {
				t.Errorf("%v: %+v", bad, r)
			}
		}
	})
}

func TestCancellationAndErrorsStopTheRun(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Settings) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := 0
		p := Problem{X0: start, Batch0: 1 << 30, Objective: Sampled(func([]float64, uint64) float64 {
			calls++
			cancel()
			return 0
		})}
		s.Budget = 1 << 50
		if _, err := Minimize(ctx, p, s); !errors.Is(err, context.Canceled) || calls > 4096 {
			t.Errorf("%v after %d calls", err, calls)
		}
		p.Objective = broken{}
		if _, err := Minimize(t.Context(), p, s); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("the objective's error became %v", err)
		}
	})
}

type broken struct{}

func (broken) SetPoints(*Points) error         { return nil }
func (broken) Values(Samples, []float64) error { return errors.ErrUnsupported }

func TestConvergesOnAQuadratic(t *testing.T) {
	eachVariant(t, func(t *testing.T, s Settings) {
		if r := minimize(t, bowl.problem(start), s); r.Diverged || bowl.mean(r.X) > 1e-3*bowl.mean(start) {
			t.Errorf("F = %v from %v: %+v", bowl.mean(r.X), bowl.mean(start), r)
		}
	})
}

// The bowl is separable, so its minimum in a box is the box's point nearest to 0.
func TestBoundsHoldForProbesToo(t *testing.T) {
	lower, upper, want := []float64{0.5, -2, -1, 0.25}, []float64{1, -0.25, math.Inf(1), 0.25}, []float64{0.5, -0.25, 0, 0.25}
	eachVariant(t, func(t *testing.T, s Settings) {
		s.Nu = 1e-3
		p := Problem{X0: start, Lower: lower, Upper: upper, Objective: Sampled(func(x []float64, seed uint64) float64 {
			for i, v := range x {
				if v < lower[i] || v > upper[i] {
					t.Fatalf("asked for %v", x)
				}
			}
			return bowl.sample(x, seed)
		})}
		if r := minimize(t, p, s); distance2(r.X, want) > 0.02 {
			t.Errorf("%+v, want %v", r, want)
		}
	})
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []Settings{
		{Method: "newton", Budget: 9}, {}, {Method: "rc", N: 5, Budget: 9}, {Nu: -1, Budget: 9}, {Alpha: math.NaN(), Budget: 9},
		{Method: "spsa", Budget: 9}, {Step: "constant", Budget: 9}, {Sampling: "all", Budget: 9}, {Growth: 0.5, Budget: 9},
	} {
		if _, err := Minimize(t.Context(), bowl.problem(start), s); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
}
