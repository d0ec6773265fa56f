package solve

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// A Visit is a point that the method asked for.
type Visit struct {
	Calls int64 // how many had been made by then
	X     []float64
	// Value is the mean of the samples that were asked for, in the problem's own sign. It
	// is NaN where the point is not allowed.
	Value float64
}

// A history holds at most mostVisits, and mostCoordinates in all.
const mostVisits, mostCoordinates = 2000, 100_000

// A history keeps the visits of a run. Of a long one it keeps evenly spaced visits.
type history struct {
	visits []Visit
	seen   int // points, kept or not
	shift  int // every 2^shift-th of them is kept
}

// add takes the values that some points had on some samples, and the calls that had
// been made before and after them.
func (h *history) add(points *solver.Points, s solver.Samples, values []float64, before, after int64) {
	n, samples := points.Len(), s.To-s.From
	width := len(values) / (n * samples) // 1, or the number of residuals
	for j := range n {
		if len(h.visits) >= min(mostVisits, max(mostCoordinates/points.Dim, 2)) && h.seen == len(h.visits)<<h.shift {
			for i := range (len(h.visits) + 1) / 2 {
				h.visits[i] = h.visits[2*i]
			}
			h.visits, h.shift = h.visits[:(len(h.visits)+1)/2], h.shift+1
		}
		if h.seen++; h.seen-1 != len(h.visits)<<h.shift {
			continue
		}
		v := Visit{Calls: before + (after-before)*int64(j+1)/int64(n), X: make([]float64, points.Dim)}
		points.Copy(v.X, j)
		for i := range samples {
			v.Value += valueOf(values[(i*n+j)*width:][:width], s.Residuals) / float64(samples)
		}
		h.visits = append(h.visits, v)
	}
}

func valueOf(result []float64, residuals bool) float64 {
	if residuals {
		return kernel.Dot(result, result)
	}
	return result[0]
}

// history returns the visits as the problem saw them.
func (s *solving) history() []Visit {
	if s.problem.Traits().Data { // a mean over some rows tells little
		return nil
	}
	visits := slices.Clone(s.witness.history.visits)
	for i, v := range visits {
		visits[i].X, visits[i].Value = s.projected(v.X), s.goal().Turn(v.Value)
	}
	return visits
}
