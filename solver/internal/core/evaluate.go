package core

import (
	"errors"
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/vec"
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
	// Excesses asks for that part, at no further cost. It cannot go with Residuals.
	Excesses bool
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
	// Excesses has a row for each point, with the mean by which it passes each of Problem.Limits.
	Excesses []float64
}

// maxCovariance is the most points in a request for a covariance.
const maxCovariance = 4096

// maxNumbers is the most raw values or residuals in an Answer.
const maxNumbers = 1 << 22

// Samples are asked for and summed a chunk at a time. A chunk has about chunkValues
// values, so that it stays in the cache. Its size is part of the order of summation.
const (
	chunkValues    = 2048
	leastChunk     = 32 // samples
	chunkResiduals = 1 << 16
)

// ResidualChunk returns how many samples' residuals to ask for at a time.
func ResidualChunk(points, residuals int) int { return max(chunkResiduals/(points*residuals), 1) }

// Evaluate is that of an Oracle.
func (d *Driver) Evaluate(r Request) (Answer, error) {
	dim := len(d.X)
	if d.Stop == "" && (len(r.Points) == 0 || len(r.Points)%dim != 0) {
		return Answer{}, fmt.Errorf("a request needs points of %d coordinates each; it has %d numbers", dim, len(r.Points))
	}
	d.points = Points{Dim: dim, Dense: append(d.points.Dense[:0], r.Points...)}
	return d.EvaluatePoints(&d.points, r)
}

// EvaluatePoints is Evaluate for points in either form, which it projects in place.
func (d *Driver) EvaluatePoints(points *Points, r Request) (Answer, error) {
	if err := d.admit(points, r); err != nil {
		return Answer{}, err
	}
	n, samples := points.Len(), r.To-r.From
	d.Domain.ProjectPoints(points)
	if err := d.Objective.SetPoints(points); err != nil {
		return Answer{}, err
	}
	m, details := &d.moments, &d.details
	m.reset(r, n)
	r.Excesses = r.Excesses && d.Limits > 0
	details.reset(r, n, &d.Problem)
	chunk := max(chunkValues/n, leastChunk)
	if r.Residuals {
		chunk = ResidualChunk(n, d.Residuals)
	}
	s := Samples{Stream: random.Stream(d.Seed, random.Samples, r.Batch), Whole: samples == d.MaxBatch, Residuals: r.Residuals, Outputs: r.Excesses}
	for s.To = r.From; s.To < r.To; {
		s.From, s.To = s.To, min(s.To+chunk, r.To)
		m.values = kernel.Grow(m.values, (s.To-s.From)*n)
		if err := d.Values(s, details.target(m.values)); err != nil {
			return Answer{}, err
		}
		details.add(m.values)
		m.add(s.To-s.From, s.From == r.From)
	}
	d.Batch = r.To
	a := m.answer(samples)
	details.complete(&a)
	return a, nil
}

// admit refuses a request that is wrong, and ends the run at one that cannot be served.
func (d *Driver) admit(points *Points, r Request) error {
	if d.Stop != "" {
		return ErrDone
	}
	n, samples := points.Len(), r.To-r.From
	switch {
	case r.From < 0 || r.To <= r.From:
		return fmt.Errorf("the range of samples from %d to %d is empty", r.From, r.To)
	case d.MaxBatch > 0 && r.To > d.MaxBatch:
		return fmt.Errorf("a request reaches sample %d, but a batch has %d rows", r.To, d.MaxBatch)
	case r.Covariance && n > maxCovariance:
		return fmt.Errorf("a covariance is limited to %d points", maxCovariance)
	case r.Residuals && d.Residuals == 0:
		return errors.New("a request asks for residuals, and the problem gives none")
	case int64(samples) > d.Left()/int64(n):
		return d.Lack(int64(n), int64(samples))
	case r.Values && samples > maxNumbers/n, r.Residuals && d.Residuals > maxNumbers/n:
		return fmt.Errorf("an answer is limited to %d raw values or residuals; split the request", maxNumbers)
	case !vec.Finite(points.Dense...) || !vec.Finite(points.Value...):
		return d.End(StopDiverged)
	}
	return nil
}

// Fit returns the number of samples nearest to wanted that a request at this many
// points can have. It is 1 if the budget has no room, so that the request ends the run.
func (d *Driver) Fit(wanted float64, points int) int {
	limit := int(min(d.Left(), maxNumbers)) / points
	if d.MaxBatch > 0 {
		limit = min(limit, d.MaxBatch)
	}
	return max(Capped(wanted, limit), 1)
}

// Capped rounds a batch size up, to at most limit.
func Capped(size float64, limit int) int {
	if size >= float64(limit) {
		return limit
	}
	return int(math.Ceil(size))
}
