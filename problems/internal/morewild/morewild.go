// Package morewild has the least-squares problems of the Moré–Wild benchmark.
// Each minimises the sum of its squared residuals, with no factor ½. Starts and
// residuals have the same bits on every machine, apart from the bits of a NaN.
//
// Eighteen of the 22 functions, with their data, are from J. J. Moré,
// B. S. Garbow and K. E. Hillstrom, "Testing Unconstrained Optimization
// Software", ACM TOMS 7(1), 17–41, 1981. The other four (from CUTEr), the sizes
// and the starts are those of J. J. Moré and S. M. Wild, "Benchmarking
// Derivative-Free Optimization Algorithms", SIAM J. Optim. 20(1), 172–191, 2009.
package morewild

import (
	"slices"
)

// Instance is a function at one size, with a start.
type Instance struct {
	// Name is unique. In the benchmark it is Function, then _D if that comes in
	// several sizes, then _far if the standard start is multiplied by 10.
	Name string
	// Function names the formula, which several instances may share.
	Function string
	// D and P are the numbers of variables and of residuals.
	D, P int
	// X0 is the start. The caller owns it. Resized leaves it nil, since finding it
	// can take seconds: use Start.
	X0 []float64
	// Scale is the factor on the function's standard start.
	Scale float64
	// FStar is the minimum that benchmarks use. It may be a local one.
	FStar float64
	// Residuals overwrites r, of length P, with the residuals at x, of length D.
	// It does not allocate and is safe for concurrent use.
	Residuals func(r, x []float64)
}

// All returns the 53 instances of the benchmark, in the order of 2009.
func All() []Instance { return instances(benchmark) }

// Paper returns the four instances of Bollapragada, Karamanli and Wild:
// chebyquad, osborne, bdqrtic and cube.
func Paper() []Instance { return instances(paper) }

// Lookup returns the instance of [All] or [Paper] with that name.
func Lookup(name string) (Instance, bool) {
	for _, table := range [][]entry{benchmark, paper} {
		if i := slices.IndexFunc(table, func(e entry) bool { return e.name == name }); i >= 0 {
			return table[i].instance(), true
		}
	}
	return Instance{}, false
}

// entry is a row of a table of instances.
type entry struct {
	name, function string
	d, p           int
	scale, fStar   float64
}

// residuals is the type of [Instance.Residuals].
type residuals = func(r, x []float64)

// formula returns the residuals of a function at one size, having worked out
// whatever does not depend on x.
type formula func(d, p int) residuals

func (e entry) instance() Instance {
	f := e.unstarted()
	f.X0 = f.Start()
	return f
}

func (e entry) unstarted() Instance {
	return Instance{e.name, e.function, e.d, e.p, nil, e.scale, e.fStar, formulas[e.function](e.d, e.p)}
}

// Start returns a new copy of the start.
func (f Instance) Start() []float64 {
	x0 := starts[f.Function](f.D)
	for j := range x0 {
		x0[j] *= f.Scale
	}
	return x0
}

func instances(table []entry) []Instance {
	all := make([]Instance, len(table))
	for i, e := range table {
		all[i] = e.instance()
	}
	return all
}
