// Package model holds the methods that step to the minimum of a fitted model.
package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// Methods are those of this family.
var Methods = []core.Method{trustRegion, quadratic}

// trustRegion is ASTRO-DF (Shashaani, Hashemi and Pasupathy, 2018), with the diagonal
// model, the direct search and the constants that it has in the library SimOpt.
// docs/methods.md lists where it departs from that.
var trustRegion = core.Builtin{
	Declared: core.Spec{Name: "trust-region", Version: "2", Axes: []core.Axis{core.SpreadAxis, leastBatchAxis},
		Shape: func(_ core.Params, d int) core.Shape {
			return core.Shape{Points: 2 * d, Coordinates: true, Vectors: 256}
		}},
	Minimize: func(driver *core.Driver, p core.Params) error {
		return moveRegion(driver, driver.X0, driver.FirstSteps(core.Number(p, core.SpreadAxis)), core.Number(p, leastBatchAxis))
	},
}

// leastBatchAxis is λ_min.
var leastBatchAxis = core.BatchAxis("5")

// These are SimOpt's defaults.
const (
	fairGain   = 0.1  // η₁: a step is taken if it gains this share of what the model predicts
	goodGain   = 0.8  // η₂: with this share, the radius grows too
	radiusUp   = 2.5  // γ₁
	radiusDown = 0.5  // γ₂
	directGain = 0.1  // a point of the stencil may replace the step if it gains this times Δ²
	slopeRatio = 1000 // μ: a model is fitted again until Δ ≤ μ‖g‖,
	contract   = 0.85 // w: each time with Δ shortened by this factor.
	stepRatio  = 10   // β: the step may then still be as long as β‖g‖

	batchGrowth = 1.1 // the power of log k in λₖ
)

// leastRadius ends a run, as a share of the first radius.
const leastRadius = 1e-12

// A region is the state of a run. Its radius and model are in units of the first
// steps, so the first radius is 1.
type region struct {
	driver            *core.Driver
	x, units          []float64
	radius, maxRadius float64 // Δ and Δ_max
	least             float64 // λₖ, the least batch of this iteration
	kappa             float64 // κ, which sets how precise the means must be
	valueUnit         float64 // the change in F that μ, β and directGain set against a radius of 1

	incumbent         sampleMean // at x
	stencil           core.Stencil
	means             []sampleMean // at the stencil's points, without its centre
	slopes, curvature []float64
}

func moveRegion(driver *core.Driver, x, steps []float64, lambdaMin float64) error {
	d := len(driver.X0)
	r := region{driver: driver, x: slices.Clone(x), units: steps, radius: 1,
		means: make([]sampleMean, 2*d), slopes: make([]float64, d), curvature: make([]float64, d)}
	for i, unit := range r.units {
		if unit > 0 {
			r.maxRadius = max(r.maxRadius, 1, min(driver.Domain.Width(i), driver.Reach(i))/unit)
		}
	}
	for k := 1; r.radius > leastRadius; k++ {
		r.least = leastBatch(lambdaMin, k)
		if err := r.fitCriticalModel(); err != nil {
			return err
		}
		if err := r.step(); err != nil {
			return err
		}
		if err := driver.Report(r.x, r.incumbent.samples); err != nil {
			return err
		}
	}
	return nil
}

// leastBatch returns λₖ = ⌈λ_min·log₁₀(10 + k)^1.1 − 1⌉, for k from 1.
func leastBatch(lambdaMin float64, k int) float64 {
	growth := exact.Exp(batchGrowth * exact.Log(exact.Log(float64(10+k))/math.Ln10))
	return math.Ceil(float64(lambdaMin*growth) - 1)
}

// fitCriticalModel is the contraction loop, which ties the radius to the model's gradient g.
func (r *region) fitCriticalModel() error {
	for radius := r.radius; ; radius *= contract {
		if err := r.fitModel(radius); err != nil {
			return err
		}
		slope := vec.Norm(r.slopes) / r.valueUnit
		if slope == 0 || radius <= slopeRatio*slope || radius <= leastRadius {
			r.radius = min(r.radius, max(stepRatio*slope, radius))
			return nil
		}
	}
}

// fitModel fits a parabola in each coordinate, through points at this distance from x.
func (r *region) fitModel(radius float64) error {
	r.stencil.Reset(r.x)
	offsets := make([][2]float64, len(r.x))
	for i, unit := range r.units {
		offsets[i] = r.stencil.AddPair(r.driver.Domain, i, radius*unit)
	}
	if err := r.sample(radius); err != nil {
		return err
	}
	for i, unit := range r.units {
		vec.Divide(offsets[i][:], unit)
		r.slopes[i], r.curvature[i] = core.Parabola(offsets[i], [2]float64{r.rise(r.means[2*i]), r.rise(r.means[2*i+1])})
	}
	return nil
}

// rise returns by how much a point is worse than x.
func (r *region) rise(m sampleMean) float64 {
	if !vec.Finite(m.mean) {
		return math.Inf(1)
	}
	return m.mean - core.OrWorst(r.incumbent.mean)
}

// sample grows the batch of the stencil until it is as large as wanted asks.
func (r *region) sample(radius float64) error {
	driver, centre := r.driver, core.Points{Dim: len(r.x), Dense: r.x}
	around := r.stencil.WithoutCentre()
	most := driver.Fit(math.Inf(1), len(r.means)+2) // with room for the centre and the step
	clear(r.means)
	incumbent := []sampleMean{r.incumbent}
	size := core.Capped(r.least, most)
	if !driver.Independent { // common noise cancels only between equal batches
		size = min(max(size, r.incumbent.samples), most)
		if size < r.incumbent.samples {
			clear(incumbent)
		}
	}
	for {
		if err := extend(driver, &centre, incumbent, size); err != nil {
			return err
		}
		if err := extend(driver, &around, r.means, size); err != nil {
			return err
		}
		r.incumbent = incumbent[0]
		if r.kappa == 0 {
			r.calibrate()
		}
		wanted := core.Capped(r.wanted(radius), most)
		if wanted <= size {
			return nil
		}
		size = min(wanted, 2*size) // the variance is only an estimate
	}
}

// calibrate sets the constants that have the unit of F, from the first stencil.
func (r *region) calibrate() {
	change := 0.0
	for _, m := range r.means {
		if rise := math.Abs(r.rise(m)); !math.IsInf(rise, 1) {
			change = max(change, rise)
		}
	}
	// SimOpt compares F with the square of a length in x, which here is in the Scale if there
	// is one. If F changes by far less than that, the contraction loop would end the run at its start.
	r.valueUnit = cmp.Or(change, 1)
	for i, unit := range r.units {
		if r.driver.Scale != nil {
			unit /= r.driver.Scale[i]
		}
		if unit > 0 {
			r.valueUnit = min(r.valueUnit, unit*unit)
		}
	}
	size := change
	if start := math.Abs(r.incumbent.mean); start > size && !math.IsInf(start, 1) {
		size = start
	}
	r.kappa = size * math.Sqrt(r.least)
}

// wanted returns the least n at which σ/√n ≤ κΔ²/√λₖ at every point of the stencil.
// With common random numbers, Δ takes the place of Δ².
func (r *region) wanted(radius float64) float64 {
	tolerance := r.kappa * radius
	if r.driver.Independent {
		tolerance *= radius
	}
	variance := r.incumbent.variance()
	for _, m := range r.means {
		variance = max(variance, m.variance())
	}
	if variance == 0 || r.kappa == 0 { // κ is not known until a point has a finite value to compare
		return 0
	}
	return r.least * variance / (tolerance * tolerance)
}

// step moves to the model's minimum or to the stencil's best point, if the better
// of them gains enough, and sets the next radius.
func (r *region) step() error {
	trial, atTrial := r.minimum(), []sampleMean{{}}
	if err := extend(r.driver, &core.Points{Dim: len(trial), Dense: trial}, atTrial, r.means[0].samples); err != nil {
		return err
	}
	candidate := atTrial[0]
	for j, m := range r.means {
		if rise := r.rise(m); rise < r.rise(candidate) && -rise >= directGain*r.valueUnit*r.radius*r.radius {
			r.stencil.Copy(trial, j+1)
			candidate = m
		}
	}
	gain, predicted := -r.rise(candidate), r.predictedGain(trial)
	if !(gain > 0 && gain >= fairGain*predicted) {
		r.radius *= radiusDown
		return nil
	}
	if gain >= goodGain*predicted {
		r.radius = min(radiusUp*r.radius, r.maxRadius)
	}
	copy(r.x, trial)
	r.incumbent = candidate
	return nil
}

// move returns the way from x to a point, in the model's units.
func (r *region) move(to []float64) []float64 {
	move := make([]float64, len(to))
	for i, unit := range r.units {
		if unit > 0 {
			move[i] = (to[i] - r.x[i]) / unit
		}
	}
	return move
}

func (r *region) predictedGain(to []float64) (gain float64) {
	for i, s := range r.move(to) {
		gain -= float64(s * (r.slopes[i] + float64(r.curvature[i]*s/2)))
	}
	return gain
}

// minimum returns the model's lowest point within the radius and the bounds. It
// finds the multiplier of the radius by bisection.
func (r *region) minimum() []float64 {
	const bisections = 30
	x := slices.Clone(r.x)
	place := func(multiplier float64) {
		for i, slope := range r.slopes {
			if slope != 0 {
				x[i] = r.x[i] - float64(r.units[i]*(slope/(r.curvature[i]+multiplier)))
			}
		}
		r.driver.Domain.Project(x)
	}
	low := max(0, -slices.Min(r.curvature))
	high := low + vec.Norm(r.slopes)/r.radius
	for range bisections {
		middle := float64((low + high) / 2)
		place(middle)
		if vec.Norm(r.move(x)) <= r.radius {
			high = middle
		} else {
			low = middle
		}
	}
	if place(high); !vec.Finite(x...) {
		copy(x, r.x)
	}
	return x
}
