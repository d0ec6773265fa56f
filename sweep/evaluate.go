package sweep

import (
	"errors"
	"fmt"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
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
func (t *Trial) Evaluate(r Request) (Answer, error) {
	d := len(t.problem.X0)
	n, samples := len(r.Points)/d, r.To-r.From
	switch {
	case t.done:
		return Answer{}, ErrDone
	case n == 0 || n*d != len(r.Points):
		return Answer{}, fmt.Errorf("a request needs points of %d coordinates each; it has %d numbers", d, len(r.Points))
	case r.From < 0 || r.To <= r.From:
		return Answer{}, fmt.Errorf("the range of samples from %d to %d is empty", r.From, r.To)
	case t.problem.MaxBatch > 0 && r.To > t.problem.MaxBatch:
		return Answer{}, fmt.Errorf("a request reaches sample %d, but a batch has %d rows", r.To, t.problem.MaxBatch)
	case r.Covariance && n > maxCovariance:
		return Answer{}, errors.New("a covariance is limited to 4096 points")
	case int64(samples) > (t.tracer.budget-t.evals)/int64(n):
		t.done = true
		return Answer{}, ErrDone
	case !allFinite(r.Points):
		t.done, t.diverged = true, true
		return Answer{}, ErrDone
	}
	m := &t.moments
	m.reset(r, d)
	t.instance.Project(m.points.Dense)
	if err := t.problem.Objective.SetPoints(&m.points); err != nil {
		return Answer{}, err
	}
	s := solver.Samples{Stream: random.Stream(t.Seed, random.Samples, r.Batch), Whole: samples == t.problem.MaxBatch}
	for s.To = r.From; s.To < r.To; {
		if err := t.ctx.Err(); err != nil {
			return Answer{}, err
		}
		s.From, s.To = s.To, min(s.To+max(2048/n, 32), r.To)
		m.values = kernel.Grow(m.values, (s.To-s.From)*n)
		if err := t.problem.Objective.Values(s, m.values); err != nil {
			return Answer{}, err
		}
		m.add(s.To-s.From, s.From == r.From)
	}
	t.evals, t.batch = t.evals+int64(n)*int64(samples), r.To
	return m.answer(samples), nil
}

// moments sums the differences from the first point, and their products about
// the first chunk's mean.
type moments struct {
	points                solver.Points
	variances, covariance bool

	minusTotals                     []float64 // of the values; one point's NaN must not reach another's mean
	sums, part, shift, squares, out []float64
	values, work, minusOnes         []float64
}

func (m *moments) reset(r Request, d int) {
	n := len(r.Points) / d
	m.points = solver.Points{Dim: d, Dense: append(m.points.Dense[:0], r.Points...)}
	m.variances, m.covariance, m.minusTotals = r.Variances, r.Covariance, kernel.Grow(m.minusTotals, n)
	if len(m.sums) != n {
		m.sums, m.part, m.shift, m.minusOnes = make([]float64, n), make([]float64, n), make([]float64, n), kernel.Filled(n, -1)
	}
	if m.squares = kernel.Grow(m.squares, n-1); r.Covariance {
		m.squares = kernel.Grow(m.squares, (n-1)*(n-1))
	}
	clear(m.minusTotals)
	clear(m.sums)
	clear(m.squares)
}

func (m *moments) add(rows int, first bool) {
	n := len(m.sums)
	v := kernel.Rows(m.values, n)
	kernel.MulAdd(rows, n, kernel.Row(m.minusTotals), v, kernel.Row(m.minusOnes), kernel.Row(m.minusTotals))
	kernel.SumDiffs(rows, m.part, v)
	for j, sum := range m.part {
		if m.sums[j] += sum; first {
			m.shift[j] = sum / float64(rows)
		}
	}
	if !m.variances && !m.covariance {
		return
	}
	m.work = kernel.Grow(m.work, rows*n)
	work, minus, diffs := kernel.Rows(m.work, n), kernel.Row(m.minusOnes), kernel.Rows(m.values[1:], n)
	kernel.ScaleAdd(rows, n, work, v, minus, v)
	kernel.MulAdd(rows, n, v, kernel.Row(m.shift), minus, work)
	if m.covariance {
		kernel.MatMul(n-1, n-1, rows, kernel.Rows(m.squares, n-1), diffs.Data, 1, n, diffs)
	} else {
		kernel.MulAdd(rows, n-1, kernel.Row(m.squares), diffs, diffs, kernel.Row(m.squares))
	}
}

func (m *moments) answer(samples int) Answer {
	n, count := len(m.sums), float64(samples)
	m.out = kernel.Grow(m.out, 2*n-1)
	a := Answer{Means: m.out[:n], Differences: m.sums[1:]}
	for j, total := range m.minusTotals {
		a.Means[j] = (0 - total) / count
	}
	for j := 1; j < n; j++ {
		m.sums[j] /= count
		m.shift[j] -= m.sums[j]
	}
	// centred finishes the product of differences j and k, which lies at a place.
	centred := func(j, k, at int) float64 {
		return (m.squares[at] - float64(count*(m.shift[j+1]*m.shift[k+1]))) / max(count-1, 1)
	}
	for j := 0; m.variances && j < n-1; j++ {
		at := j
		if m.covariance {
			at = j * n
		}
		m.out[n+j] = max(centred(j, j, at), 0)
	}
	if m.variances {
		a.Variances = m.out[n:]
	}
	if m.covariance {
		for at := range m.squares {
			m.squares[at] = centred(at/(n-1), at%(n-1), at)
		}
		a.Covariance = m.squares
	}
	return a
}
