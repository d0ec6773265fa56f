package summary

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A Search describes how a method was tuned, where not on the full grid. Only a
// search that samples has more than its Method.
type Search struct {
	Method string `json:"method"`
	Cap    int    `json:"runs,omitempty"`
	// Scores holds the score of each run, in the order of the proposals. Best
	// holds the best score up to that run of a configuration with all its seeds.
	Scores     number.Floats `json:"scores,omitempty"`
	Best       number.Floats `json:"best,omitempty"`
	Importance []Importance  `json:"importance,omitempty"` // the largest first

	Trials []Trial `json:"-"`
}

// A Trial is a configuration with its mean score over the tuning seeds that it got.
type Trial struct {
	Params store.Params
	Score  float64 // NaN if a run failed or was stopped
	Winner bool
}

// An Importance tells how much of the differences between the configurations one
// parameter explains by itself.
type Importance struct {
	Axis    string  `json:"axis"`
	Share   float64 `json:"share"`
	Matters bool    `json:"matters"` // chance alone would explain as much less than once in 100 times
}

// MinTrials is the fewest configurations from which importance is estimated.
const MinTrials = 12

func (r reader) search(winner int) *Search {
	t := r.table
	if t.Series.Search == nil || t.Problem.HeldOut {
		return nil
	}
	s := &Search{Method: t.Series.Search.Method, Cap: t.Series.Search.Runs}
	if !t.Series.Sampled() {
		return s
	}
	s.Scores, s.Best = r.progress()
	var losses []float64
	for _, c := range t.Configs {
		loss := t.MeanLoss(c)
		if math.IsNaN(loss) {
			continue
		}
		trial := Trial{t.Series.Params(c), r.scale.tuned(t, loss), c == winner}
		for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
			if t.Failed(c, seed) || t.Stopped(c, seed) {
				trial.Score = math.NaN()
			}
		}
		s.Trials, losses = append(s.Trials, trial), append(losses, loss)
	}
	if len(s.Trials) >= MinTrials {
		s.Importance = importance(t.Series.Axes, s.Trials, losses)
	}
	return s
}

// progress replays the proposals.
func (r reader) progress() (scores, best []float64) {
	t := r.table
	lowest, seeds := math.Inf(1), map[int]int{}
	for _, p := range t.Proposals {
		config, seed := t.Find(t.Series.IdentityOf(p.Params)), int(p.Seed)
		if config == rank.None || !t.Study.Seeds.Tuning(p.Seed) || !t.Has(config, seed) {
			continue
		}
		score, leader := math.NaN(), math.NaN()
		if !t.Failed(config, seed) && !t.Stopped(config, seed) {
			score = r.scale.tuned(t, t.Loss(config, seed))
		}
		seeds[config]++
		if seeds[config] == t.Study.Seeds.Tune {
			lowest = min(lowest, t.Score(config))
		}
		if number.Finite(lowest) {
			leader = r.scale.tuned(t, lowest)
		}
		scores, best = append(scores, score), append(best, leader)
	}
	return scores, best
}

// Varies reports whether an axis has more than one value.
func Varies(axis store.Axis) bool { return axis.Range != nil || len(axis.Values) > 1 }

func importance(axes []store.Axis, trials []Trial, losses []float64) []Importance {
	var all []Importance
	var groups [][]int
	for _, axis := range axes {
		if Varies(axis) {
			all, groups = append(all, Importance{Axis: axis.Name}), append(groups, groupsAlong(axis, trials))
		}
	}
	for i, influence := range stats.Influences(groups, losses) {
		all[i].Share, all[i].Matters = influence.Share, influence.P < 0.01
	}
	slices.SortStableFunc(all, func(a, b Importance) int { return cmp.Compare(b.Share, a.Share) })
	return all
}

// groupsAlong puts each trial in a group by its value on an axis, or in -1 where
// the axis does not apply. Each word is a group, and so is each number of a short
// list. Other numbers are cut into groups of about equal size.
func groupsAlong(axis store.Axis, trials []Trial) []int {
	var sorted []float64
	for _, trial := range trials {
		if v, ok := trial.Params.Get(axis.Name); ok {
			sorted = append(sorted, v.Num)
		}
	}
	slices.Sort(sorted)
	count := min(max(int(math.Sqrt(float64(len(sorted)))), 2), 10)
	groups := make([]int, len(trials))
	for i, trial := range trials {
		switch v, ok := trial.Params.Get(axis.Name); {
		case !ok:
			groups[i] = -1
		case axis.Range == nil && (!axis.Numeric() || len(axis.Values) <= count):
			groups[i] = slices.Index(axis.Values, v)
		default:
			below, _ := slices.BinarySearch(sorted, v.Num)
			groups[i] = below * count / len(sorted)
		}
	}
	return groups
}
