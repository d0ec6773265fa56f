package morewild

import "slices"

// start returns a new copy of a function's standard start in d variables.
type start func(d int) []float64

// The starts of watson and osborne1 are those of 2009, which differ from 1981.
var starts = map[string]start{
	"linear_full_rank":    filled(1),
	"linear_rank1":        filled(1),
	"linear_rank1_zero":   filled(1),
	"rosenbrock":          at(-1.2, 1),
	"helical_valley":      at(-1, 0, 0),
	"powell_singular":     at(3, -1, 0, 1),
	"freudenstein_roth":   at(0.5, -2),
	"bard":                filled(1),
	"kowalik_osborne":     at(0.25, 0.39, 0.415, 0.39),
	"meyer":               at(0.02, 4000, 250),
	"watson":              filled(0.5),
	"box3d":               at(0, 10, 20),
	"jennrich_sampson":    at(0.3, 0.4),
	"brown_dennis":        at(25, 5, -5, -1),
	"chebyquad":           chebyquadStart,
	"brown_almost_linear": filled(0.5),
	"osborne1":            at(0.5, 1.5, 1, 0.01, 0.02),
	"osborne2":            at(1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5),
	"bdqrtic":             filled(1),
	"cube":                filled(0.5),
	"mancino":             mancinoStart,
	"heart8":              at(-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5),
}

func filled(v float64) start {
	return func(d int) []float64 { return slices.Repeat([]float64{v}, d) }
}

func at(x ...float64) start {
	return func(int) []float64 { return slices.Clone(x) }
}

func chebyquadStart(d int) []float64 {
	return tabulate(d, func(j float64) float64 { return j / float64(d+1) })
}

// mancinoStart is a multiple of the residuals at the origin.
func mancinoStart(d int) []float64 {
	x := make([]float64, d)
	mancino(x, make([]float64, d))
	for j := range x {
		x[j] *= -8.710996e-4
	}
	return x
}
