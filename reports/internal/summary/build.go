package summary

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/reports/internal/claims"
	"github.com/sweep/sweep/store"
)

// Options say what Build gathers.
type Options struct {
	Figures    bool   // fill in the Effects and Maps, which only figures show
	Flags      string // follows "sweep tune" and "sweep confirm" in commands
	ClaimFlags string // the same, in commands for the runs that a claim lacks
}

// Build summarises a study. It holds one method's table at a time, and reads
// the traces only of the configurations that a report draws.
func Build(db *store.DB, study *store.Study, o Options) (*Summary, error) {
	s := &Summary{
		Name: study.Name, Version: study.Version, Grid: study.Text, Seeds: study.Seeds,
		Select: cmp.Or(study.Select, "worst"), Maximize: study.Maximize, Shared: study.Shared,
		Problems: []*Problem{}, Methods: methodNames(study), AllMethods: methodNames(study.Whole()),
	}
	var (
		p      *Problem
		facts  store.Facts
		solved costs
	)
	err := rank.Walk(db, study, func(t *rank.Table) (err error) {
		series := t.Problem.Series
		if t.Series == &series[0] {
			if facts, err = db.Facts(t.Problem); err != nil {
				return err
			}
			p = newProblem(t.Problem, facts)
			s.Problems = append(s.Problems, p)
		}
		r := reader{db, t, facts, scaleOf(study, facts)}
		m, err := r.method(o.Figures)
		if err != nil {
			return err
		}
		p.Methods = append(p.Methods, m)
		s.Missing.Tuning += t.Open()
		if m.Params != nil || !m.Tuning.Finished {
			s.Missing.Confirming += study.Seeds.Confirm - m.Fresh.Runs
		}
		if t.Series == &series[len(series)-1] {
			p.finish(study.Seeds, r.scale)
			solved.add(p, s)
			for _, m := range p.Methods {
				m.runs = nil
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.Profiles = solved.profiles(s.Methods)
	s.judgeCompletion(o.Flags)
	s.Claims, err = claims.Judge(db, study, o.ClaimFlags)
	return s, err
}

func methodNames(study *store.Study) []string {
	var names []string
	for _, p := range study.Problems {
		for _, series := range p.Series {
			if !slices.Contains(names, series.Name) {
				names = append(names, series.Name)
			}
		}
	}
	return names
}

func newProblem(p *store.Problem, facts store.Facts) *Problem {
	problem := &Problem{
		Name: p.Name, FStar: facts.FStar, Budget: p.Budget, Kind: p.Kind, Measure: "objective", D: p.D, Rows: p.Rows,
		Slack: facts.Slack, L: facts.L, Mu: facts.Mu, Changes: p.Changes, Checksums: p.Checksums, HeldOut: p.HeldOut,
	}
	if facts.FStar != nil {
		problem.Measure = "gap"
	}
	if facts.F0 != nil {
		start := scale{fstar: facts.FStar}.loss(*facts.F0)
		problem.Start = &start
	}
	return problem
}

// finish ranks and compares the methods, once all are read.
func (p *Problem) finish(seeds store.Seeds, sc scale) {
	confirmed := !slices.ContainsFunc(p.Methods, func(m *Method) bool { return m.Params != nil && m.Fresh.Runs == 0 })
	loss := func(m *Method) float64 {
		score := m.Score
		if confirmed {
			score = m.Fresh.Median
		}
		switch {
		case m.Params == nil:
			return math.Inf(1)
		case !number.Finite(score):
			return math.MaxFloat64
		}
		return sc.score(float64(score))
	}
	ranked := slices.Clone(p.Methods)
	slices.SortStableFunc(ranked, func(a, b *Method) int { return cmp.Compare(loss(a), loss(b)) })
	for _, m := range ranked {
		p.Ranking = append(p.Ranking, m.Name)
	}
	p.Comparisons = compareAll(ranked, seeds, p.HasGap())
}

func (s *Summary) judgeCompletion(flags string) {
	tuned := true
	for _, p := range s.Problems {
		for _, m := range p.Methods {
			tuned = tuned && m.Tuning.Finished
		}
	}
	var commands []string
	if !tuned {
		commands = append(commands, strings.TrimSpace("sweep tune "+flags))
	}
	if s.Missing.Confirming > 0 {
		commands = append(commands, strings.TrimSpace("sweep confirm "+flags))
	}
	s.Complete, s.Missing.Command = len(commands) == 0, strings.Join(commands, " && ")
}
