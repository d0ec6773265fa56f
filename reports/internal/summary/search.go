package summary

import (
	"math"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// A Search describes how a method was tuned, where not on the full grid. Only a
// search that samples has more than its Method.
type Search struct {
	Method string `json:"method"`
	Cap    int    `json:"runs,omitempty"`
	// Scores holds the score of each run, in the order of the proposals. BestRun
	// holds the best of those so far, and Best the best score so far of a
	// configuration with all its seeds.
	Scores     number.Floats `json:"scores,omitempty"`
	BestRun    number.Floats `json:"best_run,omitempty"`
	Best       number.Floats `json:"best,omitempty"`
	Importance []Importance  `json:"importance,omitempty"` // the largest first
	// BestSoFar has the best mean over the seeds that it got. It is set where there is no winner.
	BestSoFar study.Params `json:"best_so_far,omitempty"`

	Trials []Trial `json:"-"`
}

// A Trial is a configuration with its mean score over the tuning seeds that it got.
type Trial struct {
	Params study.Params
	Score  float64 // NaN if a run failed or was stopped
	Winner bool
}

func (r reader) search(winner int) (s *Search, err error) {
	t := r.table
	if t.Series.Search == nil || t.Problem.HeldOut {
		return nil, nil
	}
	s = &Search{Method: t.Series.Search.Method, Cap: t.Series.Search.Runs}
	if !t.Series.Sampled() {
		return s, nil
	}
	r.replay(s)
	if best := t.BestSoFar(); winner == results.None && best != results.None {
		s.BestSoFar = t.Series.Params(best)
	}
	for _, c := range t.Configs {
		if len(t.Losses(c)) == 0 {
			continue
		}
		trial := Trial{t.Series.Params(c), t.Shown(t.MeanLoss(c)), c == winner}
		for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
			if t.Failed(c, seed) || t.Stopped(c, seed) {
				trial.Score = math.NaN()
			}
		}
		s.Trials = append(s.Trials, trial)
	}
	s.Importance, err = r.importance()
	return s, err
}

// replay fills in the scores in the order of the proposals.
func (r reader) replay(s *Search) {
	t := r.table
	lowestRun, lowest, seeds := math.Inf(1), math.Inf(1), map[int]int{}
	known := func(loss float64) float64 {
		if !number.Finite(loss) {
			return math.NaN()
		}
		return t.Shown(loss)
	}
	for _, p := range t.Proposals {
		config, seed := t.Find(t.Series.IdentityOf(p.Params)), int(p.Seed)
		if config == results.None || !t.Study.Seeds.Tuning(p.Seed) || !t.Has(config, seed) {
			continue
		}
		score := math.NaN()
		if !t.Failed(config, seed) && !t.Stopped(config, seed) {
			score = t.Shown(t.Loss(config, seed))
		}
		lowestRun = min(lowestRun, t.Loss(config, seed))
		seeds[config]++
		if seeds[config] == t.Study.Seeds.Tune {
			lowest = min(lowest, t.Score(config))
		}
		s.Scores, s.BestRun, s.Best = append(s.Scores, score), append(s.BestRun, known(lowestRun)), append(s.Best, known(lowest))
	}
}
