package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A scale turns stored values into losses, which are lower when better, and
// losses into the scores that a report shows.
type scale struct {
	fstar    *float64
	maximize bool
}

func scaleOf(study *store.Study, facts store.Facts) scale { return scale{facts.FStar, study.Maximize} }

func (s scale) loss(value float64) float64 {
	if !number.Finite(value) {
		return math.Inf(1)
	}
	if s.fstar != nil {
		value -= *s.fstar
	}
	return s.score(value)
}

// score is its own inverse.
func (s scale) score(loss float64) float64 {
	if s.maximize && number.Finite(loss) {
		return 0 - loss // not -loss, which would turn 0 into -0
	}
	return loss
}

// ends returns the scores of two losses, the lower score first.
func (s scale) ends(better, worse float64) (low, high float64) {
	if s.maximize {
		better, worse = worse, better
	}
	return s.score(better), s.score(worse)
}

// tuned returns the score of a loss from a table, which is NaN if nothing is
// known of it.
func (s scale) tuned(t *rank.Table, loss float64) float64 {
	if math.IsInf(loss, -1) {
		return math.NaN()
	}
	return s.score(s.loss(t.Value(loss)))
}

// A run is a stored run with losses in place of its values.
type run = store.Run

// A reader summarises one series.
type reader struct {
	db    *store.DB
	table *rank.Table
	facts store.Facts
	scale scale
}

func (r reader) method(figures bool) (m *Method, err error) {
	t := r.table
	winner, counts := t.Winner(), t.Counts()
	m = &Method{
		Name: t.Series.Name, Base: t.Series.Method, Inputs: t.Series.Inputs,
		Tuning: Tuning{len(t.Configs), counts.Runs, counts.Stored, counts.Diverged, counts.Failed, t.Finished()},
	}
	if m.runs, err = r.runs(winner, t.Study.Seeds, true); err != nil {
		return nil, err
	}
	m.Result = r.result(winner, m.runs)
	m.Band, m.BatchBand = bands(m.runs, r.scale)
	m.Warnings = append(append([]string{}, rank.Warnings(t, r.facts, m.runs)...), r.confirmationWarnings(m)...)
	if m.Failures, err = r.failures(winner, m.runs); err != nil {
		return nil, err
	}
	if figures && counts.Stored > 0 {
		m.Map = r.heatMap(winner)
	}
	if winner == rank.None {
		return m, nil
	}
	m.SafeStep = safeStep(t.Series.Method, t.Series.Params(winner), t.Problem.D, r.facts)
	if t.Study.Shared {
		meanRank, candidates, n := t.MeanRank()
		m.Shared = &Shared{number.Float(meanRank), candidates, n}
	}
	if t.Problem.HeldOut {
		return m, nil
	}
	m.Nu = r.sensitivity(winner)
	if m.PerN, err = r.perN(); err == nil && figures {
		m.Effects, err = r.effects(winner)
	}
	return m, err
}

func (r reader) runs(config int, seeds store.Seeds, traces bool) ([]run, error) {
	if config == rank.None {
		return nil, nil
	}
	if r.table.Problem.HeldOut {
		seeds.Tune = 0 // another study may have tuned on it
	}
	stored, err := r.db.Runs(r.table.Series, config, seeds, traces)
	runs := make([]run, len(stored))
	for i, s := range stored {
		s.X, s.Value = nil, r.scale.loss(s.Value)
		for j := range s.Trace {
			s.Trace[j].Value = r.scale.loss(s.Trace[j].Value)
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
	return slices.DeleteFunc(s.Params(config), func(p store.Param) bool {
		axis := s.Axes[s.Axis(p.Name)]
		return len(axis.Values) == 1 && axis.Default != nil && *axis.Default == p.Value
	})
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
	if low, high, ok := stats.MedianInterval(losses); ok {
		low, high = sc.ends(low, high)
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
			runs, err := r.runs(best, r.table.Study.Seeds, false)
			if err != nil {
				return nil, err
			}
			results = append(results, r.result(best, runs))
		}
	}
	return results, nil
}

func (r reader) sensitivity(winner int) *Sensitivity {
	t := r.table
	line := t.Line(winner, "nu")
	if len(line) < 2 || slices.ContainsFunc(line, func(c int) bool { return !t.Complete(c) }) {
		return nil
	}
	var s Sensitivity
	for _, c := range line {
		nu, _ := t.Series.Params(c).Get("nu")
		if nu.IsText {
			return nil
		}
		s.Nu, s.Scores = append(s.Nu, nu.Num), append(s.Scores, r.scale.tuned(t, t.Score(c)))
	}
	low, high := slices.Min(s.Scores), slices.Max(s.Scores)
	s.Matters = math.IsInf(high, 1) || high-low > 0.01*math.Abs(low)
	return &s
}

// A program that fails mostly does so in one or two ways, so a few runs tell.
const (
	failuresShown = 3
	failuresRead  = 50
)

// failures returns failed runs whose messages differ, the winner's first.
func (r reader) failures(winner int, winnerRuns []run) ([]Failure, error) {
	t := r.table
	var found []Failure
	collect := func(config int, runs []run) {
		for _, run := range runs {
			if run.Status == store.Failed && len(found) < failuresShown &&
				!slices.ContainsFunc(found, func(f Failure) bool { return f.Error == run.Error }) {
				found = append(found, Failure{shownParams(t.Series, config), run.Seed, run.Error})
			}
		}
	}
	collect(winner, winnerRuns)
	read := 0
	for _, c := range t.Configs {
		for seed := 1; seed <= t.Study.Seeds.Tune && read < failuresRead; seed++ {
			if t.Failed(c, seed) {
				runs, err := r.runs(c, t.Study.Seeds, true)
				if err != nil {
					return nil, err
				}
				collect(c, runs)
				read++
				break
			}
		}
	}
	return found, nil
}
