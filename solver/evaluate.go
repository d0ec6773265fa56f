package solver

import (
	"errors"
	"fmt"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
)

// A Request asks for the means of f at some points, over samples From to To-1
// of a batch. It costs one evaluation for each point and sample.
type Request struct {
	Points []float64 // end to end
	// Batch is any number. It names an endless sequence of samples, or a shuffle
	// of a data set's rows. The built-in methods use the iteration, from 0.
	Batch    int64
	From, To int
	// Variances and Covariance ask for those parts of the Answer.
	Variances, Covariance bool
}

// An Answer is valid until the next request. Values that are not finite are
// passed on. With n points, there are n−1 differences f(xⱼ, ζ) − f(x₀, ζ).
type Answer struct {
	Means       []float64 // n
	Differences []float64 // n−1 means, with more digits than the Means give
	Variances   []float64 // n−1, divided by samples−1; 0 for one sample
	Covariance  []float64 // (n−1)², by rows
}

// maxCovariance is the most points in a request for a covariance.
const maxCovariance = 4096

// Evaluate answers a request, or returns ErrDone if it does not fit in the budget.
// Points outside the bounds are projected.
func (o *Oracle) Evaluate(r Request) (Answer, error) {
	p, d := &o.problem, len(o.state.X)
	n, samples := len(r.Points)/d, r.To-r.From
	switch {
	case o.state.Stop != "":
		return Answer{}, ErrDone
	case n == 0 || n*d != len(r.Points):
		return Answer{}, fmt.Errorf("a request needs points of %d coordinates each; it has %d numbers", d, len(r.Points))
	case r.From < 0 || r.To <= r.From:
		return Answer{}, fmt.Errorf("the range of samples from %d to %d is empty", r.From, r.To)
	case p.MaxBatch > 0 && r.To > p.MaxBatch:
		return Answer{}, fmt.Errorf("a request reaches sample %d, but a batch has %d rows", r.To, p.MaxBatch)
	case r.Covariance && n > maxCovariance:
		return Answer{}, errors.New("a covariance is limited to 4096 points")
	case int64(samples) > o.Left()/int64(n):
		return Answer{}, o.lack(int64(n), int64(samples))
	case !finite(r.Points):
		return Answer{}, o.stop(StopDiverged)
	}
	m := &o.moments
	m.reset(r, d)
	if o.box != nil {
		o.box.projectPoints(&m.points)
	}
	if err := p.Objective.SetPoints(&m.points); err != nil {
		return Answer{}, err
	}
	s := Samples{Stream: random.Stream(o.options.Seed, random.Samples, r.Batch), Whole: samples == p.MaxBatch}
	for s.To = r.From; s.To < r.To; {
		s.From, s.To = s.To, min(s.To+max(2048/n, 32), r.To)
		m.values = kernel.Grow(m.values, (s.To-s.From)*n)
		if err := o.values(s, m.values); err != nil {
			return Answer{}, err
		}
		m.add(s.To-s.From, s.From == r.From)
	}
	o.state.Batch = r.To
	return m.answer(samples), nil
}
