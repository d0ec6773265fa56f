package summary

import (
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A run is a stored run with losses in place of its values.
type run = store.Run

// A reader summarises one series.
type reader struct {
	db    *store.DB
	table *rank.Table
	facts store.Facts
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
	if m.Search, err = r.search(winner); err != nil {
		return nil, err
	}
	m.Band, m.BatchBand = bands(runs, r.scale, m.UsersMethod || t.Series.NameOf(store.Group) == "")
	m.ErrorUnknown = r.scoredOnSamples() && slices.ContainsFunc(runs, lacksError)
	m.Warnings = append(append([]string{}, rank.Warnings(t, r.facts)...), r.confirmationWarnings(m, runs)...)
	if m.Failures, err = r.failures(winner, runs); err != nil {
		return nil, err
	}
	figures = figures && !t.Series.Sampled() // maps and effects need a grid
	if figures && m.Tuning.Stored > 0 {
		m.Map = r.heatMap(winner)
	}
	if winner == rank.None {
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
func defaults(s *store.Series) map[string]store.Value {
	values := map[string]store.Value{}
	maps.Copy(values, s.Defaults)
	for _, axis := range s.Axes {
		if onlyDefault(axis) {
			values[axis.Name] = *axis.Default
		}
	}
	return values
}

func onlyDefault(axis store.Axis) bool {
	return len(axis.Values) == 1 && axis.Default != nil && *axis.Default == axis.Values[0]
}

func (r reader) runs(config int, seeds store.Seeds, details bool) ([]run, error) {
	if config == rank.None {
		return nil, nil
	}
	if r.table.Problem.HeldOut {
		seeds.Tune = 0 // another study may have tuned on it
	}
	stored, err := r.db.Runs(r.table.Series, config, seeds, details)
	runs := make([]run, len(stored))
	for i, s := range stored {
		s.X, s.Value = nil, r.scale.loss(s.Value)
		for j := range s.Trace {
			s.Trace[j].Value = r.scale.loss(s.Trace[j].Value)
		}
		for j := range s.Blocks {
			s.Blocks[j] = r.scale.loss(s.Blocks[j])
		}
		if s.Status == store.Diverged && len(s.Trace) > 0 {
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
	if config != rank.None {
		result.Params = shownParams(t.Series, config)
		result.Worst = number.Float(r.scale.tuned(t, t.Worst(config)))
		result.Score = number.Float(r.scale.tuned(t, t.Score(config)))
	}
	return result
}

func fresh(runs []run, seeds store.Seeds) []run {
	return slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return !seeds.Fresh(r.Seed) })
}

func shownParams(s *store.Series, config int) store.Params {
	return slices.DeleteFunc(s.Params(config), func(p store.Param) bool { return onlyDefault(s.Axes[s.Axis(p.Name)]) })
}

func spread(runs []run, sc scale) Spread {
	s := Spread{Runs: len(runs)}
	losses := make([]float64, len(runs))
	for i, r := range runs {
		losses[i] = r.Value
		switch r.Status {
		case store.Diverged:
			s.Diverged++
		case store.Failed:
			s.Failed++
		}
	}
	p35, median, p65 := percentiles(losses, sc)
	s.P35, s.Median, s.P65 = number.Float(p35), number.Float(median), number.Float(p65)
	scoring, known := typicalError(runs)
	if known {
		s.StandardError = &scoring.Standard
	}
	if low, high, ok := stats.MedianInterval(losses); ok {
		low, high = sc.ends(scoring.Widen(low, stats.Percentile(losses, 50), high))
		s.Interval = number.Floats{low, high}
	}
	return s
}

// percentiles sorts losses and returns the percentiles of their scores.
func percentiles(losses []float64, sc scale) (p35, median, p65 float64) {
	slices.Sort(losses)
	p35, p65 = sc.ends(stats.Percentile(losses, 35), stats.Percentile(losses, 65))
	return p35, sc.score(stats.Percentile(losses, 50)), p65
}

func (r reader) perN() ([]Result, error) {
	groups := r.table.Groups()
	if len(groups) < 2 {
		return nil, nil
	}
	var results []Result
	for _, group := range groups {
		if best := r.table.Best(group); best != rank.None {
			runs, err := r.runs(best, r.table.Study.Seeds, r.scoredOnSamples())
			if err != nil {
				return nil, err
			}
			results = append(results, r.result(best, runs))
		}
	}
	return results, nil
}

func (r reader) sensitivity(winner int, winnerRuns []run) *Sensitivity {
	t := r.table
	s := Sensitivity{Axis: t.Series.NameOf(store.Radius)}
	line := t.Line(winner, s.Axis)
	if len(line) < 2 || slices.ContainsFunc(line, func(c int) bool { return !t.Complete(c) }) {
		return nil
	}
	for _, c := range line {
		nu, _ := t.Series.Params(c).Get(s.Axis)
		if nu.IsText {
			return nil
		}
		s.Nu, s.Scores = append(s.Nu, nu.Num), append(s.Scores, r.scale.tuned(t, t.Score(c)))
	}
	low, high := r.scale.score(slices.Min(s.Scores)), r.scale.score(slices.Max(s.Scores))
	s.Matters = slices.Contains(s.Scores, math.Inf(1)) || !r.scale.alike(low, high, winnerRuns)
	return &s
}
