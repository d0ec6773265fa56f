package results

import (
	"math"
	"slices"
	"sort"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// Score returns a configuration's loss under the study's rule: the worst, the
// median or the mean over its tuning seeds. While seeds are missing it returns
// the lowest score that they could still give, which may be -Inf. A failed seed
// makes it +Inf.
func (t *Table) Score(config int) float64 { return t.Bound(config, t.Study.Seeds.Tune) }

// Bound is Score as it would be if only the first seeds were stored.
func (t *Table) Bound(config, seeds int) float64 {
	var buffer [8]float64
	losses := buffer[:0]
	for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
		switch {
		case seed > seeds || !t.Has(config, seed):
			losses = append(losses, math.Inf(-1))
		case t.Failed(config, seed):
			return math.Inf(1)
		default:
			losses = append(losses, t.Loss(config, seed))
		}
	}
	slices.Sort(losses)
	worst := losses[len(losses)-1]
	switch {
	case t.Study.Select == "median":
		return stats.Percentile(losses, 50)
	case t.Study.Select == "mean" && !math.IsInf(worst, 1):
		sum := 0.0
		for _, loss := range losses {
			sum += loss
		}
		return sum / float64(len(losses))
	}
	return worst
}

// Worst returns the worst loss among a configuration's stored tuning seeds, or
// -Inf if there is none.
func (t *Table) Worst(config int) float64 {
	worst := math.Inf(-1)
	for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
		if t.Has(config, seed) {
			worst = max(worst, t.Loss(config, seed))
		}
	}
	return worst
}

// Best returns the complete configuration with the smallest finite score, or
// None. Ties go to the first: configs must ascend.
func (t *Table) Best(configs []int) int {
	best, lowest := None, math.Inf(1)
	for _, c := range configs {
		if score := t.Score(c); score < lowest && t.Complete(c) {
			best, lowest = c, score
		}
	}
	return best
}

// Top returns up to k complete configurations with finite scores, best first. In a
// sampled series it leaves out near-copies of better ones.
func (t *Table) Top(k int) []int {
	if !t.Series.Sampled() {
		return t.lowestScores(k)
	}
	var top []int
	space := study.NewSpace(t.Series)
	for _, c := range t.lowestScores(len(t.Configs)) {
		alike := func(better int) bool { return space.Alike(t.Series.List[c], t.Series.List[better]) }
		if len(top) < k && !slices.ContainsFunc(top, alike) {
			top = append(top, c)
		}
	}
	return top
}

func (t *Table) lowestScores(k int) []int {
	var top []int
	for _, c := range t.Configs {
		score := t.Score(c)
		if !t.Complete(c) || math.IsInf(score, 1) || len(top) == k && (k == 0 || score >= t.Score(top[k-1])) {
			continue
		}
		at := sort.Search(len(top), func(i int) bool { return t.Score(top[i]) > score })
		top = slices.Insert(top, at, c)
		top = top[:min(len(top), k)]
	}
	return top
}

// Winner returns the series' winner so far, or None.
func (t *Table) Winner() int {
	if t.shared != nil {
		return t.shared.in(t.Series)
	}
	return t.Best(t.Configs)
}

// Open counts the tuning runs that could still change a winner: the missing
// seeds of configurations that no complete one of the same group has beaten. An
// unfinished search may ask for any of the runs that are not stored.
func (t *Table) Open() int {
	if t.Problem.HeldOut {
		return 0
	}
	if counts := t.Counts(); t.Series.Search != nil {
		if t.searched {
			return 0
		}
		return max(counts.Runs-counts.Stored, 1)
	}
	open := 0
	for _, group := range t.Groups() {
		bar := math.Inf(1)
		if best := t.Best(group); best != None && !t.Study.Shared { // mean ranks need every score
			bar = t.Score(best)
		}
		for _, c := range group {
			if !t.Complete(c) && t.Score(c) <= bar {
				open += t.Missing([]int{c}, 1, t.Study.Seeds.Tune)
			}
		}
	}
	return open
}

// Finished reports whether the winner is final.
func (t *Table) Finished() bool {
	if t.shared != nil {
		return t.shared.final
	}
	return t.Open() == 0
}
