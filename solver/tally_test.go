package solver

import (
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
