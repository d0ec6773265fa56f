package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/rank"
)

// race runs only the seeds that can change the best of a stratum. With lines, it
// then completes the lines along alpha and nu through each winner, for the figures.
func race(p *pool, strata []*stratum, lines bool) error {
	if err := p.each(strata, func(s *stratum) error { return s.race(p) }); err != nil || !lines {
		return err
	}
	winners := map[*rank.Table]int{}
	for _, s := range strata {
		if _, ok := winners[s.table]; !ok {
			winners[s.table] = s.table.Winner()
		}
	}
	return p.each(strata, func(s *stratum) error {
		winner := winners[s.table]
		if _, here := slices.BinarySearch(s.configs, winner); !here {
			return nil
		}
		line := slices.Concat(s.table.Line(winner, "alpha"), s.table.Line(winner, "nu"))
		slices.Sort(line)
		return s.more(p, slices.Compact(line), 1, s.series.study.Seeds.Tune)
	})
}

// race runs seed 1 of every configuration, then the other seeds in order of that
// result, in waves of 1, 2, 4 … 32. The bar moves only between waves, and only
// seeds that the race has reached are looked at. So what it stores depends
// neither on the workers nor on where it was interrupted.
func (s *stratum) race(p *pool) error {
	t, seeds := s.table, s.series.study.Seeds.Tune
	if err := p.do(s.jobs(s.configs, 1, 1)); err != nil || !s.incomplete {
		return err
	}
	order := slices.Clone(s.configs)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.Loss(a, 1), t.Loss(b, 1)) })
	bar := math.Inf(1)
	for size := 1; len(order) > 0; size = min(2*size, 32) {
		wave := order[:min(size, len(order))]
		order = order[len(wave):]
		for done := 1; done < seeds && len(wave) > 0; {
			wave = slices.DeleteFunc(wave, func(c int) bool { return t.Bound(c, done) > bar })
			upTo := done + 1
			if math.IsInf(bar, 1) { // nothing can drop out, so the seeds may run side by side
				upTo = seeds
			}
			if err := s.more(p, wave, done+1, upTo); err != nil {
				return err
			}
			done = upTo
		}
		for _, c := range wave {
			bar = min(bar, t.Score(c))
		}
	}
	return nil
}

// more does runs that the meter did not expect at the start.
func (s *stratum) more(p *pool, configs []int, first, last int) error {
	p.meter.expect(s, s.missing(configs, first, last))
	return p.do(s.jobs(configs, first, last))
}
