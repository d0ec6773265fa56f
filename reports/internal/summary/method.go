package summary

import (
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A run is a stored run with losses in place of its values.
type run = study.Run

// A reader summarises one series.
type reader struct {
	table *results.Table
	scale scale
}

func (r reader) method(figures bool) (*Method, error) {
	t := r.table
	winner := t.Winner()
	runs, err := r.runs(winner, t.Study.Seeds, true)
	if err != nil {
		return nil, err
	}
	m := &Method{
		Name: t.Series.Name, Base: t.Series.Method, Inputs: t.Series.Inputs, Defaults: defaults(t.Series),
		Label: t.Series.Label, SeesResiduals: t.Series.SeesResiduals, Series: t.Series, UsersMethod: t.Series.UsersMethod,
		Result: r.result(winner, runs), Tuning: r.tuning(), RunnersUp: []RunnerUp{}, fresh: fresh(runs, t.Study.Seeds),
	}
	m.bestFresh = slices.Min(append(sortedLosses(m.fresh), math.Inf(1)))
	if m.chases, err = r.chases(); err != nil {
		return nil, err
	}
	if m.Search, err = r.search(winner); err != nil {
		return nil, err
	}
	m.Band, m.BatchBand = bands(runs, r.scale, m.UsersMethod || t.Series.NameOf(study.Group) == "")
	m.ErrorUnknown = r.scoredOnSamples() && slices.ContainsFunc(runs, lacksError)
	m.Warnings = append(append([]string{}, t.Warnings()...), r.confirmationWarnings(m, runs)...)
	if t.Problem.Constraints != nil {
		m.Feasibility = r.feasibility(winner, runs)
	}
	if m.Failures, err = r.failures(winner, runs); err != nil {
		return nil, err
	}
	figures = figures && !t.Series.Sampled() // maps and effects need a grid
	if figures && m.Tuning.Stored > 0 {
		m.Map = r.heatMap(winner)
	}
	if winner == results.None {
		return m, nil
	}
	m.SafeStep = r.safeStep(winner)
	if t.Study.Shared {
		meanRank, candidates, n := t.MeanRank()
		m.Shared = &Shared{number.Float(meanRank), candidates, n}
	}
	if t.Problem.HeldOut {
		return m, nil
	}
	if m.RunnersUp, err = r.runnersUp(winner, runs); err != nil {
		return nil, err
	}
	m.Nu = r.sensitivity(winner, runs)
	if m.PerN, err = r.perN(); err == nil && figures {
		m.Effects, err = r.effects(winner)
	}
	return m, err
}

func (r reader) feasibility(winner int, runs []run) Feasibility {
	if n := r.table.Counts(); winner == results.None {
		return Feasibility{n.Stored, n.Stored - n.Infeasible - n.Diverged - n.Failed - n.Idle - n.Stopped}
	}
	return Feasibility{len(runs), len(slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return r.Status != study.OK }))}
}

func (r reader) tuning() Tuning {
	t := r.table
	tuning := Tuning{Configs: len(t.Configs), Finished: t.Finished()}
	if t.Problem.HeldOut { // any tuning runs on it are another study's
		return tuning
	}
	n := t.Counts()
	tuning.Runs, tuning.Stored, tuning.Diverged, tuning.Failed, tuning.Stopped = n.Runs, n.Stored, n.Diverged, n.Failed, n.Stopped
	for _, config := range t.Configs {
		if t.Missing([]int{config}, 1, t.Study.Seeds.Tune) < t.Study.Seeds.Tune {
			tuning.Tried++
		}
	}
	return tuning
}

// defaults returns the settings that have their default in every configuration.
func defaults(s *study.Series) map[string]study.Value {
	values := map[string]study.Value{}
	maps.Copy(values, s.Defaults)
	for _, axis := range s.Axes {
		if onlyDefault(axis) {
			values[axis.Name] = *axis.Default
		}
	}
	return values
}

func onlyDefault(axis study.Axis) bool {
	return len(axis.Values) == 1 && axis.Default != nil && *axis.Default == axis.Values[0]
}

func (r reader) runs(config int, seeds study.Seeds, details bool) ([]run, error) {
	stored, err := r.table.Runs(config, seeds, details)
	runs := make([]run, len(stored))
	for i, s := range stored {
		s.X, s.Value = nil, r.scale.Loss(s.Value)
		for j := range s.Trace {
			s.Trace[j].Value = r.scale.Loss(s.Trace[j].Value)
		}
		for j := range s.Blocks {
			s.Blocks[j] = r.scale.Loss(s.Blocks[j])
		}
		if s.Status == study.Diverged && len(s.Trace) > 0 {
			s.Trace[len(s.Trace)-1].Value = math.Inf(1)
		}
		runs[i] = s
	}
	return runs, err
}

func (r reader) result(config int, runs []run) Result {
	t := r.table
	result := Result{
		Worst: number.Float(math.NaN()), Score: number.Float(math.NaN()),
		All: spread(runs, r.scale), Fresh: spread(fresh(runs, t.Study.Seeds), r.scale),
	}
	if config != results.None {
		result.Params = shownParams(t.Series, config)
		result.Worst = number.Float(t.Shown(t.Worst(config)))
		result.Score = number.Float(t.Shown(t.Score(config)))
	}
	return result
}

func fresh(runs []run, seeds study.Seeds) []run {
	return slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return !seeds.Fresh(r.Seed) })
}

func shownParams(s *study.Series, config int) study.Params {
	return slices.DeleteFunc(s.Params(config), func(p study.Param) bool { return onlyDefault(s.Axes[s.Axis(p.Name)]) })
}

func spread(runs []run, sc scale) Spread {
	s := Spread{Runs: len(runs)}
	losses := make([]float64, len(runs))
	for i, r := range runs {
		losses[i] = r.Value
		switch r.Status {
		case study.Diverged:
			s.Diverged++
		case study.Failed:
			s.Failed++
		}
	}
	p35, median, p65 := sc.Percentiles(losses)
	s.P35, s.Median, s.P65 = number.Float(p35), number.Float(median), number.Float(p65)
	scoring, known := typicalError(runs)
	if known {
		s.StandardError = &scoring.Standard
	}
	if low, high, ok := stats.MedianInterval(losses); ok {
		low, high = sc.Ends(scoring.Widen(low, stats.Percentile(losses, 50), high))
		s.Interval = number.Floats{low, high}
	}
	return s
}

func (r reader) perN() ([]Result, error) {
	groups := r.table.Groups()
	if len(groups) < 2 {
		return nil, nil
	}
	var all []Result
	for _, group := range groups {
		if best := r.table.Best(group); best != results.None {
			runs, err := r.runs(best, r.table.Study.Seeds, r.scoredOnSamples())
			if err != nil {
				return nil, err
			}
			all = append(all, r.result(best, runs))
		}
	}
	return all, nil
}

func (r reader) sensitivity(winner int, winnerRuns []run) *Sensitivity {
	t := r.table
	s := Sensitivity{Axis: t.Series.NameOf(study.Radius)}
	line := t.Line(winner, s.Axis)
	if len(line) < 2 || slices.ContainsFunc(line, func(c int) bool { return !t.Complete(c) }) {
		return nil
	}
	for _, c := range line {
		nu, _ := t.Series.Params(c).Get(s.Axis)
		if nu.IsText {
			return nil
		}
		s.Nu, s.Scores = append(s.Nu, nu.Num), append(s.Scores, t.Shown(t.Score(c)))
	}
	low, high := r.scale.Score(slices.Min(s.Scores)), r.scale.Score(slices.Max(s.Scores))
	s.Matters = slices.Contains(s.Scores, math.Inf(1)) || !r.scale.alike(low, high, winnerRuns)
	return &s
}
