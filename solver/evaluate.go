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
	// PointVariances, Values and Residuals ask for those parts too. A vector of
	// residuals counts as one evaluation, and the value is then the sum of its squares.
	PointVariances, Values, Residuals bool
}

// An Answer is valid until the next request. Values that are not finite are
// passed on. With n points, there are n−1 differences f(xⱼ, ζ) − f(x₀, ζ).
type Answer struct {
	Means       []float64 // n
	Differences []float64 // n−1 means, with more digits than the Means give
	// Variances are those of the n−1 differences or, for a single point, that of
	// its values. Each is divided by samples−1, and is 0 for one sample.
	Variances  []float64
	Covariance []float64 // (n−1)², by rows

	PointVariances []float64 // n, of the values at each point
	Values         []float64 // a row for each point, with its value on each sample
	Residuals      []float64 // a row for each point, with the mean of each residual
}

// maxCovariance is the most points in a request for a covariance.
const maxCovariance = 4096

// maxNumbers is the most raw values or residuals in an Answer.
const maxNumbers = 1 << 22

// Evaluate answers a request, or returns ErrDone if it does not fit in the budget.
// Points outside the bounds are projected.
func (o *Oracle) Evaluate(r Request) (Answer, error) {
	d := len(o.state.X)
	if o.state.Stop == "" && (len(r.Points) == 0 || len(r.Points)%d != 0) {
		return Answer{}, fmt.Errorf("a request needs points of %d coordinates each; it has %d numbers", d, len(r.Points))
	}
	o.points = Points{Dim: d, Dense: append(o.points.Dense[:0], r.Points...)}
	return o.evaluate(&o.points, r)
}

// evaluate is Evaluate for points in either form, which it projects in place.
func (o *Oracle) evaluate(points *Points, r Request) (Answer, error) {
	if err := o.admit(points, r); err != nil {
		return Answer{}, err
	}
	p, n, samples := &o.problem, points.Len(), r.To-r.From
	if o.box != nil {
		o.box.projectPoints(points)
	}
	if err := p.Objective.SetPoints(points); err != nil {
		return Answer{}, err
	}
	m, details := &o.moments, &o.details
	m.reset(r, n)
	details.reset(r, n, p.Residuals)
	chunk := max(2048/n, 32)
	if r.Residuals {
		chunk = residualChunk(n, p.Residuals)
	}
	s := Samples{Stream: random.Stream(o.options.Seed, random.Samples, r.Batch), Whole: samples == p.MaxBatch, Residuals: r.Residuals}
	for s.To = r.From; s.To < r.To; {
		s.From, s.To = s.To, min(s.To+chunk, r.To)
		m.values = kernel.Grow(m.values, (s.To-s.From)*n)
		if err := o.values(s, details.target(m.values)); err != nil {
			return Answer{}, err
		}
		details.add(m.values)
		m.add(s.To-s.From, s.From == r.From)
	}
	o.state.Batch = r.To
	a := m.answer(samples)
	details.complete(&a)
	return a, nil
}

// admit refuses a request that is wrong, and ends the run at one that cannot be served.
func (o *Oracle) admit(points *Points, r Request) error {
	if o.state.Stop != "" {
		return ErrDone
	}
	p, n, samples := &o.problem, points.Len(), r.To-r.From
	switch {
	case r.From < 0 || r.To <= r.From:
		return fmt.Errorf("the range of samples from %d to %d is empty", r.From, r.To)
	case p.MaxBatch > 0 && r.To > p.MaxBatch:
		return fmt.Errorf("a request reaches sample %d, but a batch has %d rows", r.To, p.MaxBatch)
	case r.Covariance && n > maxCovariance:
		return errors.New("a covariance is limited to 4096 points")
	case r.Residuals && p.Residuals == 0:
		return errors.New("a request asks for residuals, and the problem gives none")
	case int64(samples) > o.Left()/int64(n):
		return o.lack(int64(n), int64(samples))
	case r.Values && samples > maxNumbers/n, r.Residuals && p.Residuals > maxNumbers/n:
		return fmt.Errorf("an answer is limited to %d raw values or residuals; split the request", maxNumbers)
	case !finite(points.Dense) || !finite(points.Value):
		return o.stop(StopDiverged)
	}
	return nil
}

// fit returns the number of samples nearest to wanted that a request at this many
// points can have. It is 1 if the budget has no room, so that the request ends the run.
func (o *Oracle) fit(wanted float64, points int) int {
	limit := int(min(o.Left(), maxNumbers)) / points
	if o.MaxBatch > 0 {
		limit = min(limit, o.MaxBatch)
	}
	return max(capped(wanted, limit), 1)
}
