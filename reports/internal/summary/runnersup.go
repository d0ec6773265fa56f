package summary

import (
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// A RunnerUp is a configuration that came close to the winner in tuning.
type RunnerUp struct {
	Place int `json:"place"` // by the score in tuning, from 1
	Result
	// InsideSpread says whether the winner's lead in tuning is no larger than the
	// spread of the seeds. It is nil where too few seeds show no spread.
	InsideSpread *bool `json:"inside_spread"`
	// Against compares it with the winner, if both have fresh seeds. Its sides
	// are named TheWinner and TheRunnerUp.
	Against *Comparison `json:"against_winner,omitempty"`
}

// The names in RunnerUp.Against.
const (
	TheWinner   = "winner"
	TheRunnerUp = "runner-up"
)

const (
	runnersUpListed = 3   // more are listed while they have fresh seeds
	contendersRead  = 100 // the most configurations that are looked at
)

// runnersUp lists the configurations behind the winner. Without fresh seeds, one
// that only repeats an earlier one at another radius is left out.
func (r reader) runnersUp(winner int, winnerRuns []run) ([]RunnerUp, error) {
	t, seeds := r.table, r.table.Study.Seeds
	list, listed := []RunnerUp{}, []int{winner}
	var comparisons []Comparison
	for place, config := range t.Top(contendersRead) {
		if config == winner {
			continue
		}
		runs, err := r.runs(config, seeds, r.scoredOnSamples())
		if err != nil {
			return nil, err
		}
		c := compare(TheWinner, TheRunnerUp, fresh(winnerRuns, seeds), fresh(runs, seeds), r.scale)
		if c.Seeds() > 0 {
			comparisons = append(comparisons, c)
		} else if len(list) >= runnersUpListed {
			break
		} else if slices.ContainsFunc(listed, func(other int) bool { return r.repeats(config, other, winnerRuns) }) {
			continue
		}
		up := RunnerUp{Place: place + 1, Result: r.result(config, runs), InsideSpread: r.insideSpread(winner, config, winnerRuns)}
		if c.Seeds() > 0 {
			up.Against = &c
		}
		list, listed = append(list, up), append(listed, config)
	}
	decide(comparisons)
	for _, up := range list {
		if up.Against != nil {
			*up.Against, comparisons = comparisons[0], comparisons[1:]
		}
	}
	return list, nil
}

// repeats reports whether two configurations differ in their radius alone, and
// have scores that are alike.
func (r reader) repeats(a, b int, winnerRuns []run) bool {
	t := r.table
	return !t.Problem.IsProgram() && slices.Contains(t.Line(b, t.Series.NameOf(study.Radius)), a) &&
		r.scale.alike(r.tunedLoss(a), r.tunedLoss(b), winnerRuns)
}

func (r reader) tunedLoss(config int) float64 {
	return r.scale.Loss(r.table.Value(r.table.Score(config)))
}

// insideSpread takes as the spread the range of either side's tuning seeds, or
// the middle half of the winner's fresh seeds if that is wider.
func (r reader) insideSpread(winner, other int, winnerRuns []run) *bool {
	t := r.table
	var spreads []float64
	if t.Study.Seeds.Tune > 1 {
		for _, losses := range [][]float64{t.Losses(winner), t.Losses(other)} {
			spreads = append(spreads, slices.Max(losses)-slices.Min(losses))
		}
	}
	if runs := fresh(winnerRuns, t.Study.Seeds); len(runs) > 1 {
		spreads = append(spreads, quartileRange(runs))
	}
	spreads = slices.DeleteFunc(spreads, func(v float64) bool { return !number.Finite(v) })
	if len(spreads) == 0 || t.Study.Shared { // a shared winner need not lead on any one problem
		return nil
	}
	return new(t.Score(other)-t.Score(winner) <= slices.Max(spreads) || r.scale.Tied(r.tunedLoss(other), r.tunedLoss(winner)))
}
