package summary

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
)

// Confirmed reports whether every winner has fresh runs.
func (p *Problem) Confirmed() bool {
	return !slices.ContainsFunc(p.Methods, func(m *Method) bool { return m.Params != nil && m.Fresh.Runs == 0 })
}

// loss returns what methods are ranked by: the median on the fresh seeds or, while
// a winner lacks those, the score in tuning. It is +Inf without a winner.
func (p *Problem) loss(m *Method) float64 {
	score := m.Score
	if p.Confirmed() {
		score = m.Fresh.Median
	}
	if m.Params == nil || !number.Finite(score) {
		return math.Inf(1)
	}
	return p.scale.Score(float64(score))
}

// levelledLosses returns the losses of some methods, equal where they are tied.
func (p *Problem) levelledLosses(methods []*Method) []float64 {
	losses := make([]float64, len(methods))
	for i, m := range methods {
		losses[i] = p.loss(m)
	}
	return p.scale.levelled(losses)
}

// rank ranks and compares the methods, once all are read.
func (p *Problem) rank(baseline string) {
	losses := map[*Method]float64{}
	for i, loss := range p.levelledLosses(p.Methods) {
		if m := p.Methods[i]; m.Params != nil {
			loss = min(loss, math.MaxFloat64) // a winner that diverged is still ahead of none
		}
		losses[p.Methods[i]] = loss
	}
	ranked := slices.SortedStableFunc(slices.Values(p.Methods), func(a, b *Method) int { return cmp.Compare(losses[a], losses[b]) })
	for _, m := range ranked {
		p.Ranking = append(p.Ranking, m.Name)
		if p.Confirmed() && number.Finite(m.Fresh.Median) && losses[m] == losses[ranked[0]] {
			p.Best = append(p.Best, m.Name)
		}
	}
	p.allPairs = compareMethods(ranked, p.scale, "")
	p.Comparisons = p.allPairs
	if baseline != "" {
		p.Comparisons = compareMethods(ranked, p.scale, baseline)
		for _, c := range p.Comparisons { // the verdicts that the report shows hold everywhere
			*between(p.allPairs, c.A, c.B) = c
		}
	}
	p.judgeLead()
}

// judgeLead sets the best methods against each of the rest.
func (p *Problem) judgeLead() {
	for _, rival := range p.Ranking[len(p.Best):] {
		var record Record
		for _, best := range p.Best {
			record.count(p, best, rival)
			if c := between(p.allPairs, best, rival); c != nil {
				p.SeedsNeeded = max(p.SeedsNeeded, c.SeedsNeeded)
			}
		}
		if record.Wins < len(p.Best) {
			p.Unbeaten = append(p.Unbeaten, rival)
		}
		if record.Losses > 0 {
			p.BestBeatenBy = append(p.BestBeatenBy, rival)
		}
		p.LeadUntested = p.LeadUntested || record.Untested > 0
	}
}

// A Record counts the comparisons on single problems in which one side beats the
// other, shows no clear difference, or is beaten, and those that had too few fresh
// seeds for any of that.
type Record struct {
	Wins     int `json:"wins"`
	Ties     int `json:"ties"`
	Losses   int `json:"losses"`
	Untested int `json:"untested,omitempty"`
}

// count adds the outcome of a against b on one problem. A method with a usable
// winner beats one whose tuning found none.
func (r *Record) count(p *Problem, a, b string) {
	unopposed := func(winner, loser *Method) bool {
		return loser.Params == nil && loser.Tuning.Finished && number.Finite(p.loss(winner))
	}
	c := between(p.allPairs, a, b)
	switch {
	case a == b:
	case unopposed(p.Method(a), p.Method(b)):
		r.Wins++
	case unopposed(p.Method(b), p.Method(a)):
		r.Losses++
	case c == nil || c.Reason == TooFewSeeds:
		r.Untested++
	case !c.Beats:
		r.Ties++
	case c.A == a:
		r.Wins++
	default:
		r.Losses++
	}
}
