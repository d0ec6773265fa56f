package cli_test

import (
	"math"

	"github.com/sweep/sweep/problems"
)

// This file is all that it takes to add a problem.

// The cone has its tip at (1.5, −2.5), where it is 0. Its noise is the same at every point.
func cone(x []float64) float64 { return math.Abs(x[0]-1.5) + math.Abs(x[1]+2.5) }

func init() {
	problems.Register("cone", func(o problems.Options) (*problems.Problem, error) {
		return problems.FromFunc(problems.Func{Name: "cone", Version: "1", X0: []float64{0, 0}, Exact: cone,
			Sample: func(x []float64, seed uint64) float64 { return cone(x) + float64(seed%3) - 1 }}, o)
	})
}
