package solver

import (
	"context"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
)

// trustRegion is ASTRO-DF (Shashaani, Hashemi and Pasupathy, 2018), with the
// diagonal model and the direct search of Ha and Shashaani (2024). Each iteration
// fits a parabola in every coordinate, on a batch whose standard error is at most
// κΔ²/√λₖ, where Δ is the radius and λₖ the least batch.
type trustRegion struct{}

var leastBatchAxis = batchAxis("4")

const (
	// A step is taken if it gains this share of what the model predicts, and the
	// radius grows if it gains the larger share.
	fairGain, goodGain = 0.1, 0.5
	// A point of the stencil is taken if it beats the step, and gains this share of κΔ².
	directGain           = 0.1
	radiusUp, radiusDown = 1.5, 0.75
	leastRadius          = 1e-12
)

func init() { Register(trustRegion{}) }

func (trustRegion) Spec() Spec {
	return Spec{Name: "trust-region", Version: "1", Axes: []Axis{spreadAxis, leastBatchAxis},
		Shape: func(_ Params, d int) Shape { return Shape{Points: 2*d + 1, Coordinates: true, Vectors: 256} }}
}

// A region is the state of a run. Its radius and model are in units of the first steps.
type region struct {
	oracle   *Oracle
	x, units []float64
	radius   float64
	kappa    float64 // the largest change that the first stencil saw

	stencil           stencil
	request           Request
	rises             []float64 // from the centre to each other point of the stencil
	slopes, curvature []float64
}

func (trustRegion) Run(_ context.Context, o *Oracle, p Params) error {
	d := len(o.X0)
	r := region{oracle: o, x: slices.Clone(o.X0), units: o.firstSteps(p.numberOr(spreadAxis)), radius: 1,
		slopes: make([]float64, d), curvature: make([]float64, d)}
	for k := int64(0); r.radius > leastRadius; k++ {
		least := p.numberOr(leastBatchAxis) * max(1, exact.Log(float64(k+1))/math.Ln10)
		if err := r.fitModel(k, least); err != nil {
			return err
		}
		if err := r.step(); err != nil {
			return err
		}
		if err := o.Report(r.x, r.request.To); err != nil {
			return err
		}
	}
	return nil
}

func (r *region) fitModel(k int64, least float64) error {
	o := r.oracle
	r.stencil.reset(r.x)
	offsets := make([][2]float64, len(r.x))
	for i, unit := range r.units {
		offsets[i] = r.stencil.addPair(o, i, r.radius*unit)
	}
	if err := r.sample(k, least); err != nil {
		return err
	}
	for i, unit := range r.units {
		divide(offsets[i][:], unit)
		r.slopes[i], r.curvature[i] = parabola(offsets[i], [2]float64(r.rises[2*i:]))
	}
	return nil
}

// sample finds the rises. It doubles the batch until they are precise enough.
func (r *region) sample(k int64, least float64) error {
	o, cost := r.oracle, r.stencil.Len()+1
	most := o.fit(max(least, float64(o.Left())/float64(4*cost)), cost) // leaves room for further iterations
	r.request = Request{Batch: k, To: o.fit(least, cost), Variances: true}
	r.rises = zeros(r.rises, r.stencil.Len()-1)
	squares := 0.0
	for {
		a, err := o.evaluate(&r.stencil.Points, r.request)
		if err != nil {
			return err
		}
		added, size := float64(r.request.To-r.request.From), float64(r.request.To)
		largest := 0.0
		for j, rise := range a.Differences {
			r.rises[j] = orWorst(r.rises[j] + float64(added/size*(rise-r.rises[j])))
			if !math.IsInf(r.rises[j], 1) {
				squares += float64(added * a.Variances[j])
				largest = max(largest, math.Abs(r.rises[j]))
			}
		}
		if r.kappa == 0 {
			r.kappa = largest / (r.radius * r.radius)
		}
		standardError := math.Sqrt(squares/float64(len(r.rises))) / size
		if !(standardError > r.kappa*r.radius*r.radius/math.Sqrt(least)) || r.request.To >= most {
			return nil
		}
		r.request.From, r.request.To = r.request.To, min(2*r.request.To, most)
	}
}

// step moves to the model's minimum or the stencil's best point, if either is good enough.
func (r *region) step() error {
	trial, predicted := r.minimum()
	gain := 0.0
	if predicted > 0 {
		// The centre is asked for again, since a request gives differences to more digits than means.
		a, err := r.oracle.Evaluate(Request{Points: slices.Concat(r.x, trial), Batch: r.request.Batch, To: r.oracle.fit(float64(r.request.To), 2)})
		if err != nil {
			return err
		}
		gain = -orWorst(a.Differences[0])
	}
	best := slices.Index(r.rises, slices.Min(r.rises))
	switch {
	case -r.rises[best] > max(gain, directGain*r.kappa*r.radius*r.radius):
		r.x[r.stencil.Coord[best+1]] = r.stencil.Value[best+1]
		r.radius *= radiusUp
	case gain > 0 && gain >= fairGain*predicted:
		// A radius far beyond the step would only make the model worse.
		if length := r.length(trial); length < r.radius/4 {
			r.radius *= radiusDown
		} else if gain >= goodGain*predicted {
			r.radius *= radiusUp
		}
		copy(r.x, trial)
	default:
		r.radius *= radiusDown
	}
	return nil
}

// length returns the distance from x to a point.
func (r *region) length(to []float64) float64 {
	move := r.move(to)
	return math.Sqrt(kernel.Dot(move, move))
}

func (r *region) move(to []float64) []float64 {
	move := make([]float64, len(to))
	for i, unit := range r.units {
		if unit > 0 {
			move[i] = (to[i] - r.x[i]) / unit
		}
	}
	return move
}

// minimum returns the model's lowest point within the radius and the bounds, and
// the gain there. It finds the constraint's multiplier by bisection.
func (r *region) minimum() (x []float64, gain float64) {
	x = slices.Clone(r.x)
	place := func(multiplier float64) {
		for i, slope := range r.slopes {
			if slope != 0 {
				x[i] = r.x[i] - float64(r.units[i]*(slope/(r.curvature[i]+multiplier)))
			}
		}
		r.oracle.box.project(x)
	}
	low := max(0, -slices.Min(r.curvature))
	high := low + math.Sqrt(kernel.Dot(r.slopes, r.slopes))/r.radius
	for range 30 {
		middle := float64((low + high) / 2)
		if place(middle); r.length(x) <= r.radius {
			high = middle
		} else {
			low = middle
		}
	}
	if place(high); !finite(x) {
		return x, 0
	}
	for i, s := range r.move(x) {
		gain -= float64(s * (r.slopes[i] + float64(r.curvature[i]*s/2)))
	}
	return x, gain
}
