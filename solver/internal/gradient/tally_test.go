package gradient

import (
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sweep/sweep/solver/internal/core"
)

// rowsAsSlopes is a data set that is sampled with replacement. Row i is i·x₁ + i²·x₂.
type rowsAsSlopes struct {
	rows   int
	points *core.Points
}

func (f *rowsAsSlopes) SetPoints(p *core.Points) error {
	f.points = p
	return nil
}

func (f *rowsAsSlopes) Values(s core.Samples, out []float64) error {
	x, n := make([]float64, 2), f.points.Len()
	for k := range out {
		row := s.From + k/n
		if !s.Whole {
			row = s.Row(row, f.rows)
		}
		f.points.Copy(x, k%n)
		out[k] = float64(row)*x[0] + float64(row*row)*x[1]
	}
	return nil
}

// L-BFGS learns from two gradients on one batch, which may have grown in two steps.
func TestAGrownBatchIsTheSameWhenAskedForAgain(t *testing.T) {
	const rows = 20
	for _, sizes := range [][2]int{{5, 22}, {5, 9000}, {4000, 4003}, {4000, 9000}} {
		driver, _ := core.NewDriver(t.Context(), core.Problem{Objective: &rowsAsSlopes{rows: rows}, X0: []float64{1, 1}, Rows: rows}, core.RunOptions{Budget: 1e6})
		r, err := anyEstimator.begin(driver, core.Params{"nu": 1.0, "alpha": 1.0})
		if err != nil {
			t.Fatal(err)
		}
		e := r.estimator
		e.directions.draw(1)
		err = errors.Join(e.start(r.X, 3, sizes[0], true), e.extend(sizes[1]))
		grown := slices.Clone(e.g)
		err = errors.Join(err, e.start(r.X, 3, sizes[1], false))
		if err != nil || !floats.EqualApprox(e.g, grown, 1e-12) || driver.Evals != int64(2*3*sizes[1]) {
			t.Errorf("%v: g = %v, then %v, for %d evaluations: %v", sizes, grown, e.g, driver.Evals, err)
		}
	}
}
