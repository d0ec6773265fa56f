package results

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A Scale turns the values of runs into losses, which are lower when better, and
// losses into the scores that are shown: gaps where the optimum is known, and else values.
type Scale struct {
	Goal study.Goal
	study.Facts
}

// Scale returns that of the table's problem.
func (t *Table) Scale() Scale { return Scale{t.Goal(), t.Facts} }

// negates reports whether a score is the negative of its loss. A gap is not.
func (s Scale) negates() bool { return s.Goal == study.Maximize && s.FStar == nil }

// Loss returns the loss of a value, which is +Inf unless that is finite.
func (s Scale) Loss(value float64) float64 {
	if !number.Finite(value) {
		return math.Inf(1)
	}
	if s.FStar != nil {
		return s.Goal.Gap(value, *s.FStar)
	}
	return s.Score(value)
}

// Score returns the score of a loss. It is its own inverse.
func (s Scale) Score(loss float64) float64 {
	if s.negates() && number.Finite(loss) {
		return s.Goal.Turn(loss) + 0 // -0 becomes 0
	}
	return loss
}

// Ends returns the scores of two losses, the lower score first.
func (s Scale) Ends(better, worse float64) (low, high float64) {
	if s.negates() {
		better, worse = worse, better
	}
	return s.Score(better), s.Score(worse)
}

// Percentiles sorts losses, and returns the protocol's percentiles of their scores.
func (s Scale) Percentiles(losses []float64) (p35, median, p65 float64) {
	slices.Sort(losses)
	p35, p65 = s.Ends(stats.Percentile(losses, 35), stats.Percentile(losses, 65))
	return p35, s.Score(stats.Percentile(losses, 50)), p65
}

// Shown returns a loss of the table as a score. It is NaN if nothing is known of that loss.
func (t *Table) Shown(loss float64) float64 {
	if math.IsInf(loss, -1) {
		return math.NaN()
	}
	scale := t.Scale()
	return scale.Score(scale.Loss(t.Value(loss)))
}
