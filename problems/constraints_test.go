package problems

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/solver"
)

// watcher is a simulator in this process that fails a test at a point outside some rows.
// Its second number serves as a residual or an output.
func watcher(t *testing.T, method string, constraints []constraint.Constraint, noise float64) Simulator {
	call := func(_ context.Context, x []float64, seed uint64, _ int) ([]float64, error) {
		for _, c := range constraints {
			sum := 0.0
			for i, a := range c.A {
				sum += a * x[i]
			}
			if c.A != nil && (sum < c.Low-1e-9 || sum > c.High+1e-9) || x[0] != math.Round(x[0]) || slices.Min(x) < -5 || slices.Max(x) > 5 {
				t.Fatalf("%s sent %v, where %+v has the sum %v", method, x, c, sum)
			}
		}
		return []float64{x[0]*x[1] + (x[2]-4)*(x[2]-4) + x[3] + noise*float64(seed%7), x[1]*x[1] - x[3]}, nil
	}
	return Simulator{Name: "watcher", Command: []string{"sh"}, Call: call, X0: []float64{5, 5, -5, 5}, Batch0: 2, ScoreSamples: 2, Constraints: constraints}
}

func TestNoMethodSendsAPointOutsideRandomLinearConstraints(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for seed := range int64(12) {
		inside := []float64{float64(random.IntN(5) - 2), random.Float64(), random.Float64(), random.Float64()}
		var constraints []constraint.Constraint
		for k := range 1 + seed%4 {
			row := polytope.Row{A: []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}}
			sum, _ := row.Sum(inside)
			if row.Low, row.High = math.Inf(-1), sum+random.Float64(); k == 1 {
				row.Low, row.High = sum, sum
			}
			constraints = append(constraints, constraint.Constraint{Row: row})
		}
		for _, name := range solver.Names() {
			method := solver.Lookup(name)
			s := watcher(t, name, constraints, float64(seed%3)/10)
			if method.Spec().NeedsResiduals {
				s.Residuals = 2
			} else if method.Spec().TakesLimits && seed >= 6 {
				s.Constraints = append(slices.Clip(constraints), constraint.Constraint{Output: "g", Row: polytope.Row{Low: math.Inf(-1), High: 1}})
			}
			p, err := FromSimulator(s, Options{Lower: []float64{-5}, Upper: []float64{5}, Integer: []int{0}, Independent: seed%2 == 0})
			if err != nil {
				t.Fatal(err)
			}
			p.X0 = p.anchor
			result, err := solver.Run(t.Context(), method, p.Open(t.Context()).Problem, singleParams(method), solver.RunOptions{Budget: 100, Seed: seed})
			if err != nil || result.Evals == 0 {
				t.Errorf("%s made %d evaluations: %v", name, result.Evals, err)
			}
		}
	}
}

func TestAPointOnManyLimitsIsSeldomCalledInfeasible(t *testing.T) {
	const limits, points = 30, 100
	random := rand.New(rand.NewPCG(1, 2))
	s := Simulator{Name: "noise", Command: []string{"sh"}, X0: []float64{0}, Batch0: 2, ScoreSamples: 100}
	s.Call = func(context.Context, []float64, uint64, int) (outputs []float64, _ error) {
		for range 1 + limits {
			outputs = append(outputs, random.NormFloat64())
		}
		return outputs, nil
	}
	for k := range limits {
		s.Constraints = append(s.Constraints, constraint.Constraint{Output: strconv.Itoa(k), Row: polytope.Row{Low: math.Inf(-1)}})
	}
	p, err := FromSimulator(s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	p.X0 = s.X0
	in, alarms := p.Open(t.Context()), 0
	for i := range points {
		x := []float64{float64(i)}
		scoreErr := in.Score(x, false, []float64{0})
		verdicts, err := in.Verdicts(x)
		if err := errors.Join(scoreErr, err); err != nil {
			t.Fatal(err)
		}
		if !Feasible(verdicts) {
			alarms++
		}
	}
	if alarms > 4 {
		t.Errorf("%d of %d points are called infeasible, want about 1", alarms, points)
	}
}

// singleParams gives each axis of a method its default, and else a plain value.
func singleParams(m solver.Method) solver.Params {
	params := solver.Params{}
	for _, a := range m.Spec().Axes {
		params[a.Name] = 2.0
		if v, err := strconv.ParseFloat(a.Default, 64); err == nil {
			params[a.Name] = v
		} else if a.Choices != nil {
			params[a.Name] = cmp.Or(a.Default, a.Choices[0])
		} else if a.AlwaysD {
			params[a.Name] = 4.0
		}
	}
	return params
}

// The optima are the published ones, so an answer below one would show a fault too.
func TestMethodsEndJustInsideTheLimitsOfTheDesigns(t *testing.T) {
	infeasible, runs := 0, 0
	for _, name := range designNames() {
		p, err := Builtin(name, Options{})
		if err == nil {
			err = p.Load(t.Context(), nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		for seed, method := range []string{"auto", "quadratic", "cma-es"} {
			in, m, value := p.Open(t.Context()), solver.Lookup(method), []float64{0}
			r, err := solver.Run(t.Context(), m, in.Problem, singleParams(m), solver.RunOptions{Budget: p.Budget, Seed: int64(seed)})
			in.Project(r.X)
			if err := errors.Join(err, in.Score(r.X, false, value)); err != nil {
				t.Fatal(err)
			}
			left := (value[0] - p.Minimum.F) / math.Abs(p.F0-p.Minimum.F)
			verdicts, err := in.Verdicts(r.X)
			if err != nil {
				t.Fatal(err)
			}
			if runs++; !Feasible(verdicts) {
				infeasible++
			} else if left < -1e-6 || left > 0.3 {
				t.Errorf("%s on %s leaves %.3g of the gap", method, name, left)
			}
		}
	}
	if infeasible > runs/10 {
		t.Errorf("%d of %d answers are infeasible", infeasible, runs)
	}
}
