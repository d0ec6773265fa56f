// Package simulation has seven stochastic simulation models, which give the same
// bits on every machine.
//
// They are problems of SimOpt v1.2.4 (D. Eckman, S. Henderson, S. Shashaani and
// contributors; github.com/simopt-admin/simopt), written here from their mathematics.
// The random numbers are our own, so the distributions match and single
// replications do not.
package simulation

import (
	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/random"
)

// A Model splits a replication in two. Draw makes a scenario, which holds all
// that is random, and Value plays it out at a point. Points that share a scenario
// thus have common random numbers, and pay for them once. Neither allocates.
type Model struct {
	Name        string
	SimOpt      string // its name there
	Description string
	Maximize    bool
	X0          []float64
	// Lower and Upper bound every coordinate. Upper may be infinite.
	Lower, Upper float64
	Budget       int64

	// Size is the length of a scenario.
	Size  int
	Draw  func(scenario []float64, seed uint64)
	Value func(x, scenario []float64) float64
	// DrawCost and ValueCost are rough nanoseconds, to share work out by.
	DrawCost, ValueCost int64
}

// All returns the models. The caller must not change their X0.
func All() []Model {
	return []Model{newsvendor, mm1, gammaFit, activityNetwork, inventory, ore, ambulance}
}

// A source gives the random numbers of one seed, one after the other.
type source struct{ seed, count uint64 }

// uniform lies strictly between 0 and 1.
func (s *source) uniform() float64 {
	s.count++
	return float64((float64(random.Word(s.seed, s.count)>>12) + 0.5) * 0x1p-52)
}

func (s *source) exponential(mean float64) float64 { return mul(-mean, exact.Log(s.uniform())) }

func (s *source) exponentials(out []float64, mean float64) {
	for i := range out {
		out[i] = s.exponential(mean)
	}
}

// mul rounds a product, so that no compiler fuses it with a sum.
func mul(a, b float64) float64 { return float64(a * b) }
