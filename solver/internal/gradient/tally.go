package gradient

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
)

// A tally holds a batch that is drawn with replacement as a count for each row. One
// pass over the data then evaluates the batch, however large it is.
type tally struct {
	rows   int // Problem.Rows
	stream uint64
	size   int       // of the batch that is counted
	counts []float64 // by row
	values []float64
}

// saves reports whether a pass is less work than this many samples.
func (t *tally) saves(samples int) bool { return t.rows > 0 && samples > t.rows }

// grow brings the counts to the first samples of a stream. It keeps those that it
// has, so that a batch stays the same for a line search or a second gradient.
func (t *tally) grow(stream uint64, size int) {
	if t.counts == nil || stream != t.stream || size < t.size {
		t.counts, t.stream, t.size = kernel.Grow(t.counts, t.rows), stream, 0
		clear(t.counts)
	}
	random.AddCounts(t.counts, stream, t.size, size)
	t.size = size
}

// pass evaluates the objective's points on every row. It gives use one chunk of
// values after another, with the counts of their rows. Its caller pays for the samples.
func (t *tally) pass(driver *core.Driver, points int, use func(values, counts []float64, first bool)) error {
	s := core.Samples{Stream: t.stream, Whole: true}
	for s.To < t.rows {
		s.From, s.To = s.To, min(s.To+chunkSize(points), t.rows)
		t.values = kernel.Grow(t.values, (s.To-s.From)*points)
		if err := driver.PaidValues(s, t.values); err != nil {
			return err
		}
		use(t.values, t.counts[s.From:s.To], s.From == 0)
	}
	return nil
}
