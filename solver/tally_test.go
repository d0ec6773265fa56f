package solver

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sweep/sweep/internal/kernel"
)

// A table is a data set that is sampled with replacement. Row i is ½‖x − cᵢ‖².
type table struct {
	centres [][]float64
	points  *Points
	served  int // rows evaluated
}

func newTable(rows, d int) *table {
	o := &table{}
	for i := range rows {
		o.centres = append(o.centres, kernel.Normals(make([]float64, d+32), 5, uint64(i*d), d))
	}
	return o
}

func (o *table) SetPoints(p *Points) error {
	o.points = p
	return nil
}

func (o *table) Values(s Samples, out []float64) error {
	x, n := make([]float64, o.points.Dim), o.points.Len()
	o.served += s.To - s.From
	for k := range out {
		row := s.From + k/n
		if !s.Whole {
			row = s.Row(row, len(o.centres))
		}
		o.points.Copy(x, k%n)
		out[k] = distance2(x, o.centres[row]) / 2
	}
	return nil
}

// Up to 48 samples a row, a tally counts the very samples that a problem without
// Rows evaluates one by one. So the two runs may differ only by rounding.
func TestCountedBatchesMatchSampleBySample(t *testing.T) {
	const rows, d = 600, 4
	for _, s := range []Settings{
		{Method: "fd", Alpha: 0.9}, {Method: "gs", N: 3, Alpha: 0.4}, {Method: "ss", N: 12, Alpha: 0.7},
		{Method: "rc", N: 2, Alpha: 0.5, Difference: "central"}, {Method: "rs", N: 3, Step: "line-search"}, {Method: "fd-lbfgs"},
	} {
		s.Nu, s.Budget = 1e-3, 300_000
		var paths [2][]Result
		for i, counted := range []int{0, rows} {
			s.Observe = func(r Result) {
				if r.X = slices.Clone(r.X); r.Batch <= 48*rows {
					paths[i] = append(paths[i], r)
				}
			}
			minimize(t, Problem{Objective: newTable(rows, d), X0: kernel.Filled(d, 1), Batch0: 400, Rows: counted}, s)
		}
		passes := 0
		for k, want := range paths[0] {
			if want.Batch > rows {
				passes++
			}
			if got := paths[1][k]; got.Batch != want.Batch || got.Evals != want.Evals || floats.Distance(got.X, want.X, 2) > 1e-8 {
				t.Fatalf("%s: %+v, want %+v", s.Method, got, want)
			}
		}
		if passes == 0 {
			t.Errorf("%s: no batch outgrew the data", s.Method)
		}
	}
}

// One step of fd with α = 1 goes to the batch's mean centre. About the mean of all
// centres, that has the variance of one centre divided by the size of the batch.
func TestAHugeBatchIsOnePassWithTheNoiseOfItsSize(t *testing.T) {
	const rows, batch, seeds = 50, 1_000_000_000, 2000
	o, mean, variance := newTable(rows, 1), 0.0, 0.0
	for _, c := range o.centres {
		mean += c[0] / rows
	}
	for _, c := range o.centres {
		variance += (c[0] - mean) * (c[0] - mean) / rows
	}
	ratio := 0.0
	for seed := range int64(seeds) {
		s := Settings{Method: "fd", N: 1, Nu: 1, Difference: "central", Seed: seed}
		g := estimate(t, Problem{Objective: o, X0: []float64{0}, Rows: rows}, s, batch)
		ratio += (g[0] + mean) * (g[0] + mean) / (variance / batch) / seeds
	}
	if math.Abs(ratio-1) > 4*math.Sqrt(2.0/seeds) || o.served != seeds*rows {
		t.Errorf("%v times the variance, from %d rows; want 1, from %d", ratio, o.served, seeds*rows)
	}
}

// L-BFGS learns from two gradients on one batch, which may have grown in two steps.
func TestAGrownBatchIsTheSameWhenAskedForAgain(t *testing.T) {
	const rows = 20
	for _, sizes := range [][2]int{{5, 22}, {5, 9000}, {4000, 4003}, {4000, 9000}} {
		o, _ := newOracle(t.Context(), Problem{Objective: newTable(rows, 2), X0: []float64{1, 1}, Rows: rows}, RunOptions{Budget: 1e6})
		r, err := Lookup("fd").(*gradientMethod).begin(o, Settings{Nu: 1, Alpha: 1})
		if err != nil {
			t.Fatal(err)
		}
		e := r.estimator
		e.directions.draw(1)
		err = errors.Join(e.start(r.X, 3, sizes[0], true), e.extend(sizes[1]))
		grown := slices.Clone(e.g)
		err = errors.Join(err, e.start(r.X, 3, sizes[1], false))
		if err != nil || !floats.EqualApprox(e.g, grown, 1e-12) || o.Evals() != int64(2*3*sizes[1]) {
			t.Errorf("%v: g = %v, then %v, for %d evaluations: %v", sizes, grown, e.g, o.Evals(), err)
		}
	}
}
