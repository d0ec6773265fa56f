package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
)

// Race finds the same best configuration as Grid, but runs only the seeds that
// could change it.
type Race struct{}

func (Race) Run(r Runner, t *results.Table, configs []int) error {
	_, err := race(r, t, configs, math.Inf(1))
	return err
}

func (Race) Expected(t *results.Table, configs []int) int { return t.Missing(configs, 1, 1) }

// race runs seed 1 of every configuration, then the other seeds in order of that
// result, in waves of 1, 2, 4 … 32. A configuration drops out once it cannot
// reach the bar, which is the best score so far. The bar moves only between
// waves, and only seeds that the race has reached are looked at, so other stored
// runs change nothing. It returns those that had all their seeds.
func race(r Runner, t *results.Table, configs []int, bar float64) (finishers []int, err error) {
	seeds := t.Study.Seeds.Tune
	if err := Seeds(r, t, configs, 1, 1); err != nil {
		return nil, err
	}
	order := slices.Clone(configs)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.Loss(a, 1), t.Loss(b, 1)) })
	for size := 1; len(order) > 0; size = min(2*size, 32) {
		wave := order[:min(size, len(order))]
		order = order[len(wave):]
		for done := 1; done < seeds && len(wave) > 0; {
			wave = slices.DeleteFunc(wave, func(c int) bool { return t.Bound(c, done) > bar })
			upTo := done + 1
			if math.IsInf(bar, 1) { // nothing can drop out, so the seeds may run side by side
				upTo = seeds
			}
			if err := Seeds(r, t, wave, done+1, upTo); err != nil {
				return nil, err
			}
			done = upTo
		}
		for _, c := range wave {
			bar = min(bar, t.Score(c))
		}
		finishers = append(finishers, wave...)
	}
	return finishers, nil
}
