// Package auto holds the method for a problem about which nothing is known. It is a
// pipeline of stages, which each start from the best point so far. A point replaces that
// one only after a comparison on new samples (playoff.go), or where a model finds it better.
//
// Its constants come from no publication. They were tuned on scripts/simulators.
package auto

import (
	"slices"

	"github.com/sweep/sweep/solver/internal/cma"
	"github.com/sweep/sweep/solver/internal/core"
)

// Methods are those of this family.
var Methods = []core.Method{core.Builtin{
	Declared: core.Spec{Name: "auto", Version: "10", TakesResiduals: true, Shape: func(_ core.Params, d int) core.Shape {
		return core.Shape{Points: 2*d + 1, Coordinates: true, Vectors: 256 + cma.Vectors(d, population(d, largestFactor, mostDoublings))}
	}},
	Minimize: minimize,
}}

// stages run in order, until the budget is spent. Each does nothing where it does not suit.
var stages = []func(*run) error{
	(*run).scout,        // finds each coordinate's scale, unless a box or residuals serve as well
	(*run).fitResiduals, // Gauss–Newton
	(*run).survey,       // bayes, where calls are few or there are whole numbers
	(*run).polish,       // quadratic, where there is no noise
	(*run).descend,      // L-BFGS, where samples have no jumps
	(*run).hedge,        // a retreat from a rare cost that those have overlooked
	(*run).evolve,       // CMA-ES with restarts, and a retreat from rare, large costs
}

// A run is the state of a run.
type run struct {
	*core.Driver
	best    []float64
	steps   []float64       // the size of a useful move in each coordinate
	widest  map[int]float64 // the largest spread of CMA-ES, in coordinates that have shown no effect
	batches int64           // how many batches have been used

	quiet     bool // no difference has shown noise that matters
	noiseless bool // no value has shown any so far
	lost      bool // the scout found no point that is clearly better than the start
	surveyed  bool // a Gaussian process has modelled the box
	settled   bool // the best point may well be the minimum
}

func minimize(driver *core.Driver, _ core.Params) error {
	a := &run{Driver: driver, best: slices.Clone(driver.X0), steps: driver.FirstSteps(core.Usual(core.SpreadAxis))}
	for _, stage := range stages {
		if err := stage(a); err != nil {
			return err
		}
	}
	return nil
}

// newBatch returns a batch that no earlier request has used. These count down
// from −1, since those of the other methods count up.
func (a *run) newBatch() int64 {
	a.batches++
	return -a.batches
}

// share returns a share of the budget.
func (a *run) share(share float64) int64 { return int64(share * float64(a.Budget)) }

// tight reports whether the budget is so small that the checks must be cut short.
func (a *run) tight() bool {
	const gradients = 200
	return a.Budget <= gradients*int64(len(a.best)+1)
}

// large reports whether there are so many coordinates that CMA-ES is slow, and unlikely to beat L-BFGS.
func (a *run) large() bool { return len(a.best) > cma.FullCovariance }

// blend adds an iterate to an average in which the late ones count most. With noise
// those scatter round the minimum, and their average lies closer to it. The iterate
// had this cost, out of the total so far.
func blend(average, x []float64, cost, total int64) {
	const lateness = 3 // an iterate's weight grows as the square of its time
	share := min(1, lateness*float64(cost)/float64(max(total, 1)))
	for i, v := range x {
		average[i] += float64(share * (v - average[i]))
	}
}
