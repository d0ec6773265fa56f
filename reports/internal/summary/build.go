package summary

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports/internal/claims"
	"github.com/sweep/sweep/store"
)

// Options say what Build gathers.
type Options struct {
	Figures    bool   // fill in the Effects and Maps, which only figures show
	Flags      string // follows "sweep tune" and "sweep confirm" in commands
	ClaimFlags string // the same, in commands for the runs that a claim lacks
	Baseline   string // the method to compare the others with, or "" to compare all pairs
	Profiles   ProfileOptions
}

// Build summarises a study. It holds one method's table at a time, and reads
// the traces only of the configurations that a report draws.
func Build(db *store.DB, study *store.Study, o Options) (*Summary, error) {
	s := &Summary{
		Name: study.Name, Version: study.Version, Grid: study.Text, Seeds: study.Seeds,
		Select: cmp.Or(study.Select, "worst"), Maximize: study.Maximize, Shared: study.Shared,
		Baseline: o.Baseline, Field: fieldOf(study), Problems: []*Problem{}, Methods: MethodNames(study), AllMethods: MethodNames(study.Whole()),
	}
	for _, p := range study.Problems {
		if len(p.Series) == 0 {
			s.Unrun = append(s.Unrun, p.Name)
		}
	}
	if len(s.Methods) == 0 {
		return nil, usage.Errorf("there is nothing to report, as none of the methods of %s can run on these problems", study.Name)
	}
	var (
		p      *Problem
		facts  store.Facts
		solved = costs{options: o.Profiles}
	)
	err := rank.Walk(db, study, func(t *rank.Table) (err error) {
		series := t.Problem.Series
		if t.Series.Name == series[0].Name {
			if facts, err = db.Facts(t.Problem); err != nil {
				return err
			}
			p = newProblem(study, t.Problem, facts)
			s.Problems = append(s.Problems, p)
		}
		r := reader{db, t, facts, p.scale()}
		m, err := r.method(o.Figures)
		if err != nil {
			return err
		}
		p.Methods = append(p.Methods, m)
		p.FreshStart = cmp.Or(p.FreshStart, r.freshStart(m.runs))
		s.Missing.Tuning += t.Open()
		if m.Params != nil || !m.Tuning.Finished {
			s.Missing.Confirming += study.Seeds.Confirm - m.Fresh.Runs
		}
		if t.Series.Name == series[len(series)-1].Name {
			p.finish(study.Seeds, o.Baseline)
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
	s.Profiles = solved.profiles(s.Field.Methods)
	s.rankOverall()
	s.judgeCompletion(o.Flags)
	s.Claims, err = claims.Judge(db, study, o.ClaimFlags)
	return s, err
}

// MethodNames returns the methods of a study, in the grid's order.
func MethodNames(study *store.Study) []string {
	var names []string
	for _, p := range study.Problems {
		next := 0 // a method that earlier problems skip still gets its place in the grid's order
		for _, series := range p.Series {
			if !slices.Contains(names, series.Name) {
				names = slices.Insert(names, next, series.Name)
			}
			next = slices.Index(names, series.Name) + 1
		}
	}
	return names
}

func newProblem(study *store.Study, p *store.Problem, facts store.Facts) *Problem {
	problem := &Problem{
		Name: p.Name, FStar: facts.FStar, Budget: p.Budget, Kind: p.Kind, Measure: "objective", D: p.D, Rows: p.Rows,
		Slack: facts.Slack, L: facts.L, Mu: facts.Mu, Changes: p.Changes, Checksums: p.Checksums, HeldOut: p.HeldOut,
		Maximize: study.Maximizes(p), Tags: p.Tags, Program: p.IsProgram(), Skipped: p.Skipped,
	}
	if facts.FStar != nil {
		problem.Measure = "gap"
	}
	if facts.F0 != nil {
		start := problem.scale().score(problem.scale().loss(*facts.F0))
		problem.Start = &start
	}
	return problem
}

func (p *Problem) scale() scale { return scale{p.FStar, p.Maximize} }

// confirmed reports whether every winner has fresh runs.
func (p *Problem) confirmed() bool {
	return !slices.ContainsFunc(p.Methods, func(m *Method) bool { return m.Params != nil && m.Fresh.Runs == 0 })
}

// loss returns what methods are ranked by: the median on the fresh seeds or, while
// a winner lacks those, the score in tuning. It is +Inf without a winner.
func (p *Problem) loss(m *Method) float64 {
	score := m.Score
	if p.confirmed() {
		score = m.Fresh.Median
	}
	if m.Params == nil || !number.Finite(score) {
		return math.Inf(1)
	}
	return p.scale().score(float64(score))
}

// finish ranks and compares the methods, once all are read.
func (p *Problem) finish(seeds store.Seeds, baseline string) {
	loss := func(m *Method) float64 {
		if m.Params == nil {
			return math.Inf(1)
		}
		return min(p.loss(m), math.MaxFloat64) // a winner that diverged is still ahead of none
	}
	ranked := slices.Clone(p.Methods)
	slices.SortStableFunc(ranked, func(a, b *Method) int { return cmp.Compare(loss(a), loss(b)) })
	for _, m := range ranked {
		p.Ranking = append(p.Ranking, m.Name)
	}
	p.AllPairs = compareMethods(ranked, seeds, p.HasGap(), "")
	p.Comparisons = p.AllPairs
	if baseline != "" {
		p.Comparisons = compareMethods(ranked, seeds, p.HasGap(), baseline)
	}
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
