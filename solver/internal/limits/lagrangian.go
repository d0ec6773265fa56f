package limits

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	lagrangianShare = 0.6 // of the budget
	// The multipliers move after each of so many parts of that share.
	multiplierUpdates = 20
	// stiffness is the weight of a squared excess, where the value and the excess are each
	// measured by how much they vary about the start.
	stiffness = 10
)

// A lagrangian is the objective f + Σ max(0, λ + ρ·g)²/2ρ of Hestenes, Powell and Rockafellar,
// where g is the mean excess in a request. Each sample gets its first-order share, so that
// a method's test of its batch sees the noise of the outputs too.
type lagrangian struct {
	driver               *core.Driver
	multipliers, weights []float64 // λ and ρ
	points               int
	all                  []float64

	excess []float64 // summed since the multipliers last moved
	count  float64
	period int64 // evaluations between moves
}

// minimizeLagrangian runs a method on the Lagrangian, and returns its answer.
func minimizeLagrangian(d *core.Driver, minimize func(*core.Driver) error) ([]float64, error) {
	budget := int64(lagrangianShare * float64(d.Left()))
	l := &lagrangian{driver: d, multipliers: make([]float64, d.Limits), excess: make([]float64, d.Limits), period: budget / multiplierUpdates}
	if err := l.weigh(); err != nil {
		return nil, err
	}
	problem := d.Problem
	problem.Objective, problem.Limits = l, 0
	inner := d.Inner(problem)
	inner.Budget = min(budget, d.Left())
	inner.Observe = func(r core.Result) { _ = d.Report(r.X, r.Batch) } // the next request learns of an end
	if err := minimize(inner); err != nil && !errors.Is(err, core.ErrDone) {
		return nil, err
	}
	if inner.Stop == core.StopDiverged {
		return nil, d.End(core.StopDiverged)
	}
	return inner.X, nil
}

// weigh sets ρ by one step each way along each coordinate.
func (l *lagrangian) weigh() error {
	d := l.driver
	var points []float64
	for i, step := range d.FirstSteps(0.1) {
		for _, sign := range []float64{-1, 1} {
			x := slices.Clone(d.X0)
			x[i] += float64(sign * step)
			d.Domain.Project(x)
			points = append(points, x...)
		}
	}
	all, err := outputs(d, points, math.MaxInt32, 1)
	ranges := make([]float64, 1+d.Limits)
	for k := range ranges {
		low, high := math.Inf(1), math.Inf(-1)
		for row := range slices.Chunk(all, len(ranges)) {
			if vec.Finite(row[k]) {
				low, high = min(low, row[k]), max(high, row[k])
			}
		}
		ranges[k] = cmp.Or(max(high-low, 0), 1)
	}
	for _, r := range ranges[1:] {
		l.weights = append(l.weights, stiffness*ranges[0]/(r*r)/float64(len(d.X)))
	}
	return err
}

func (l *lagrangian) SetPoints(p *core.Points) error {
	if l.points = p.Len(); l.count > float64(l.period) {
		for k, excess := range l.excess {
			l.multipliers[k] = max(l.multipliers[k]+l.weights[k]*excess/l.count, 0)
		}
		clear(l.excess)
		l.count = 0
	}
	return l.driver.Objective.SetPoints(p)
}

func (l *lagrangian) Values(s core.Samples, out []float64) error {
	width, samples := 1+l.driver.Limits, s.To-s.From
	s.Outputs, l.all = true, kernel.Grow(l.all, len(out)*width)
	if err := l.driver.Values(s, l.all); err != nil {
		return err
	}
	for i := range out {
		out[i] = l.all[i*width]
	}
	l.count += float64(len(out))
	for j := range l.points {
		for k, weight := range l.weights {
			excessOf := func(sample int) float64 { return l.all[(sample*l.points+j)*width+1+k] }
			mean := 0.0
			for i := range samples {
				mean += excessOf(i) / float64(samples)
			}
			force := max(l.multipliers[k]+float64(weight*mean), 0)
			for i := range samples {
				out[i*l.points+j] += force*force/(2*weight) + float64(force*(excessOf(i)-mean))
			}
			if vec.Finite(mean) {
				l.excess[k] += float64(mean * float64(samples))
			}
		}
	}
	return nil
}
