package morewild

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// A sizing tells how a function grows with its number of variables.
type sizing struct {
	least, most int
	residuals   func(d int) int
	minimum     func(d, p float64) float64 // nil if there is no formula
}

const (
	mostVariables = 1_000_000
	// mostQuadratic is for the functions whose one evaluation takes d² steps.
	mostQuadratic = 20_000
)

func same(d int) int            { return d }
func fivefold(d int) int        { return 5 * d }
func zero(_, _ float64) float64 { return 0 }

// The numbers of residuals follow the benchmark's own instances, and the minima are those of 1981.
var sizings = map[string]sizing{
	"linear_full_rank":    {1, mostVariables, fivefold, func(d, p float64) float64 { return p - d }},
	"linear_rank1":        {1, mostVariables, fivefold, func(_, p float64) float64 { return mul(p, p-1) / mad(4, p, 2) }},
	"linear_rank1_zero":   {3, mostVariables, fivefold, func(_, p float64) float64 { return mad(p, p+3, -6) / mad(4, p, -6) }},
	"watson":              {2, 31, func(int) int { return 31 }, nil},
	"chebyquad":           {1, mostQuadratic, same, nil},
	"brown_almost_linear": {1, mostVariables, same, zero},
	"bdqrtic":             {5, mostVariables, func(d int) int { return 2 * (d - 4) }, nil},
	"cube":                {1, mostVariables, same, zero},
	"mancino":             {1, mostQuadratic, same, zero},
}

// FirstOf returns the benchmark's first instance of a function.
func FirstOf(function string) (Instance, bool) {
	if i := slices.IndexFunc(benchmark, func(e entry) bool { return e.function == function }); i >= 0 {
		return benchmark[i].instance(), true
	}
	return Instance{}, false
}

// Resized returns the instance in d variables. Its FStar is NaN if that is not known.
func (f Instance) Resized(d int) (Instance, error) {
	size, ok := sizings[f.Function]
	switch {
	case d == f.D:
		return f, nil
	case !ok:
		return f, fmt.Errorf("%s has d = %d only; the functions that take another are %s",
			f.Function, f.D, strings.Join(slices.Sorted(maps.Keys(sizings)), ", "))
	case d < size.least || d > size.most:
		return f, fmt.Errorf("%s takes a d from %d to %d, not %d", f.Function, size.least, size.most, d)
	}
	e := entry{f.Name, f.Function, d, size.residuals(d), f.Scale, math.NaN()}
	if size.minimum != nil {
		e.fStar = size.minimum(float64(e.d), float64(e.p))
	}
	for _, known := range slices.Concat(benchmark, paper) {
		if known.function == e.function && known.d == e.d && known.p == e.p {
			e.fStar = known.fStar
		}
	}
	return e.unstarted(), nil
}

// ClippedInL1 reports whether the piecewise-smooth form of 2009 takes the
// function at max(x, 0).
func (f Instance) ClippedInL1() bool {
	return slices.Contains([]string{"bard", "kowalik_osborne", "jennrich_sampson", "brown_almost_linear", "osborne1", "osborne2"}, f.Function)
}
