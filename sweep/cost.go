package sweep

import (
	"cmp"
	"slices"
)

// costs is what is known of the time that a stratum's runs take.
type costs struct {
	formula float64 // seconds a run, by the grid alone
	pending int     // runs still to do
	samples int     // runs or probes timed
	seconds float64 // their sum
}

func (c *costs) measure(seconds float64) { c.samples, c.seconds = c.samples+1, c.seconds+seconds }

func newStratum(s *series, configs []int) *stratum {
	return &stratum{series: s, configs: configs, costs: costs{formula: s.formula(configs[0])}}
}

// directions returns N, or 1 for a method that has none.
func (s *series) directions(config int) int64 {
	if n, ok := s.Params(config).Get("N"); ok && !n.IsText && n.Num >= 1 && n.Num <= maxCount {
		return int64(n.Num)
	}
	return 1
}

// formula guesses the seconds of a run from the grid alone. Shards are cut by
// it, so it is in whole picoseconds, which are the same on every machine. Only
// its ratios matter.
func (s *series) formula(config int) float64 {
	p, b := s.problem, s.method.builtin
	if p == nil {
		return 1
	}
	n, d, terms := s.directions(config), int64(p.D), int64(p.Terms)
	points := n + 1
	var perSample int64
	switch {
	case p.Kind == "simulator":
		perSample = points * 10_000_000
	case p.Kind == "least-squares": // about half of a grid's runs diverge at once
		perSample = 100_000 + terms*(1000+points*500) + points*d*200
	case b != nil && b.coordinates && points > 16:
		perSample = 30_000 + terms*(3300+7800*n/d) + points*600
	default: // the last term is the variance, which is half the time or more at N = d
		perSample = 2000 + terms*(300+(points+7)/8*340+n*110) + points*1000 + n*min(n, 2*d)*50
	}
	return float64(s.info.Budget/points+1) * float64(perSample) / 1e12
}

// longestFirst sorts strata so that the sweep does not end on a long run.
func longestFirst(strata []*stratum) {
	slices.SortStableFunc(strata, func(a, b *stratum) int { return cmp.Compare(b.formula, a.formula) })
}

// A costModel corrects the formula by timings: a stratum's own where it has
// some, and else those of its problem, of its kind of problem, or of all.
type costModel map[string]*[2]float64

func (s *stratum) scopes() [3]string { return [3]string{s.series.info.Key, s.series.info.Kind, ""} }

func newCostModel(strata []*stratum) costModel {
	model := costModel{}
	for _, s := range strata {
		if s.samples == 0 {
			continue
		}
		for _, scope := range s.scopes() {
			if model[scope] == nil {
				model[scope] = new([2]float64)
			}
			weight := float64(min(s.samples, 8))
			model[scope][0] += weight * s.seconds / float64(s.samples)
			model[scope][1] += weight * s.formula
		}
	}
	return model
}

// perRun returns the seconds of one of a stratum's runs.
func (m costModel) perRun(s *stratum) float64 {
	if s.samples > 0 {
		return s.seconds / float64(s.samples)
	}
	for _, scope := range s.scopes() {
		if sums := m[scope]; sums != nil {
			return s.formula * sums[0] / sums[1]
		}
	}
	return s.formula
}

func (m costModel) pendingSeconds(strata []*stratum) float64 {
	sum := 0.0
	for _, s := range strata {
		sum += float64(s.pending) * m.perRun(s)
	}
	return sum
}
