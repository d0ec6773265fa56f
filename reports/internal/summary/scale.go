package summary

import (
	"math"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
)

// A scale turns stored values into losses, which are lower when better, and
// losses into the scores that a report shows.
type scale struct {
	fstar, f0 *float64 // nil if unknown
	slack     float64  // how far fstar may be off
	maximize  bool
}

// negates reports whether a score is the negative of its loss. A gap is not.
func (s scale) negates() bool { return s.maximize && s.fstar == nil }

func (s scale) loss(value float64) float64 {
	if !number.Finite(value) {
		return math.Inf(1)
	}
	if s.fstar != nil {
		return rank.Gap(value, *s.fstar, s.maximize)
	}
	return s.score(value)
}

// score is its own inverse.
func (s scale) score(loss float64) float64 {
	if s.negates() && number.Finite(loss) {
		return 0 - loss // not -loss, which would turn 0 into -0
	}
	return loss
}

// ends returns the scores of two losses, the lower score first.
func (s scale) ends(better, worse float64) (low, high float64) {
	if s.negates() {
		better, worse = worse, better
	}
	return s.score(better), s.score(worse)
}

// tuned returns the score of a loss from a table, which is NaN if nothing is
// known of it.
func (s scale) tuned(t *rank.Table, loss float64) float64 {
	if math.IsInf(loss, -1) {
		return math.NaN()
	}
	return s.score(s.loss(t.Value(loss)))
}
