package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A polynomial is the model g·s + ½sᵀHs of the change in a value over a move s.
type polynomial struct {
	gradient []float64
	hessian  []float64 // by rows
}

func flat(d int) polynomial { return polynomial{make([]float64, d), make([]float64, d*d)} }

// bend returns Hs.
func (p polynomial) bend(move []float64) []float64 {
	d := len(move)
	product := make([]float64, d)
	kernel.RowDots(d, d, kernel.Rows(product, 1), kernel.Rows(p.hessian, d), kernel.Row(move))
	return product
}

func (p polynomial) at(move []float64) float64 {
	return kernel.Dot(plus(p.gradient, 0.5, p.bend(move)), move)
}

// about returns the same model, for moves that start at the end of this one.
func (p polynomial) about(move []float64) polynomial {
	return polynomial{plus(p.gradient, 1, p.bend(move)), p.hessian}
}

// A prior says how much of the error of an earlier model to expect from each source, as
// a variance at the edge of the region. Only the ratios matter.
//
// Powell's least change of the Hessian in the Frobenius norm (Math. Program. 100, 2004)
// is the limit of a large slope, with curvature as the only other source. With a cubic
// part, far points count for less than near ones, and there may be more points than
// coefficients. With noise, the fit is a ridge regression.
type prior struct {
	level, slope, curvature, cubic float64 // the terms of degree 0 to 3
	beyond                         float64 // all higher terms, taken as unrelated between points
	noise                          float64 // of one sample at one point
	shared                         float64 // of one sample, alike at all the points of a batch
}

// A site is where and how a value was sampled.
type site struct {
	move    []float64 // from the centre of the region
	batch   int64
	samples int
}

// A fitter fits polynomials to values at some sites. It knows nothing of what the values
// stand for, and one factorisation serves any number of them.
type fitter struct {
	region   *ellipsoid
	sites    []site
	round    [][]float64 // the round form of each move
	products []float64   // of all pairs of those, in a lower triangle

	prior      prior
	covariance []float64
	factor     linalg.Cholesky
}

// place sets the sites. The region must not change until the last fit to them.
func (f *fitter) place(region *ellipsoid, sites []site) {
	n, d := len(sites), region.dim
	f.region, f.sites, f.round, f.products = region, sites, f.round[:0], kernel.Grow(f.products, n*n)
	all := make([]float64, 0, n*d)
	for i, s := range sites {
		u := region.round(s.move)
		f.round, all = append(f.round, u), append(all, u...)
		kernel.RowDots(i+1, d, kernel.Rows(f.products[i*n:], 1), kernel.Rows(all, d), kernel.Row(u))
	}
}

// assume sets the prior. If it reports false, there can be no fit.
func (f *fitter) assume(p prior) bool {
	// This share of each variance is added to it, so that sites may all but coincide.
	const rounding = 1e-13
	n := len(f.sites)
	f.prior, f.covariance = p, kernel.Grow(f.covariance, n*n)
	for i, s := range f.sites {
		row, shared := f.covariance[i*n:][:i+1], p.shared/float64(s.samples)
		for j, t := range f.products[i*n:][:i+1] {
			row[j] = p.level + float64(t*(p.slope+float64(t*(p.curvature+float64(t*p.cubic)))))
			if f.sites[j].batch == s.batch {
				row[j] += shared
			}
		}
		square := f.products[i*n+i]
		row[i] += float64(rounding*row[i]) + float64(p.beyond*square*square*square*square) + p.noise/float64(s.samples)
	}
	return n > 0 && f.factor.Factor(f.covariance, n)
}

// unexplained returns what is left of the values beside a multiple of an earlier model,
// in a form whose elements are uncorrelated under the prior. The multiple is the best
// one from 0 to most, so that a model from a steeper place is soon forgotten.
func (f *fitter) unexplained(values, earlier []float64, most float64) (rest []float64, multiple float64) {
	rest, earlier = slices.Clone(values), slices.Clone(earlier)
	f.factor.SolveLower(rest)
	f.factor.SolveLower(earlier)
	if best := kernel.Dot(rest, earlier) / kernel.Dot(earlier, earlier); best > 0 && vec.Finite(best) {
		multiple = min(best, most)
		rest = plus(rest, -multiple, earlier)
	}
	return rest, multiple
}

// curves returns ½sᵀHs at each site.
func (f *fitter) curves(hessian []float64) []float64 {
	p := polynomial{make([]float64, f.region.dim), hessian}
	values := make([]float64, len(f.sites))
	for j, s := range f.sites {
		values[j] = p.at(s.move)
	}
	return values
}

// fit returns the most likely polynomial, whose Hessian is near a multiple of an earlier one.
func (f *fitter) fit(values, hessian []float64, mostMultiple float64) polynomial {
	d := f.region.dim
	weights, multiple := f.unexplained(values, f.curves(hessian), mostMultiple)
	f.factor.SolveUpper(weights)
	p := flat(d)
	kernel.Axpy(p.hessian, multiple, hessian, p.hessian)
	for j, weight := range weights {
		g := f.region.gradient(f.round[j])
		kernel.Axpy(p.gradient, weight*f.prior.slope, g, p.gradient)
		for i := range d {
			row := p.hessian[i*d:][:i+1]
			kernel.Axpy(row, 2*weight*f.prior.curvature*g[i], g[:i+1], row)
		}
	}
	for i := range d {
		for j := range i {
			p.hessian[j*d+i] = p.hessian[i*d+j]
		}
	}
	if !vec.Finite(p.gradient...) || !vec.Finite(p.hessian...) {
		return flat(d)
	}
	return p
}

// deviance returns −2 log of the likelihood of some values, but for a constant, at the
// best scale of a prior. curves are those of the earlier Hessian.
func (f *fitter) deviance(p prior, values, curves []float64) float64 {
	if !f.assume(p) {
		return math.Inf(1)
	}
	rest, _ := f.unexplained(values, curves, math.Inf(1))
	return float64(float64(len(rest))*exact.Log(kernel.Dot(rest, rest))) + f.factor.LogDet()
}
