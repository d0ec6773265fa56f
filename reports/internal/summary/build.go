package summary

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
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
func Build(db *store.DB, st *study.Study, o Options) (*Summary, error) {
	s := &Summary{
		Name: st.Name, Version: st.Version, Grid: st.Text, Seeds: st.Seeds,
		Select: cmp.Or(st.Select, "worst"), Maximize: st.Maximize, Shared: st.Shared,
		Versions: st.Versions, ByGroups: byGroups(st),
		Baseline: o.Baseline, Field: fieldOf(st), Problems: []*Problem{}, Methods: MethodNames(st), AllMethods: MethodNames(st.Whole()),
		AllProblems: len(st.Whole().Problems),
	}
	for _, p := range st.Problems {
		if len(p.Series) == 0 {
			s.Unrun = append(s.Unrun, p.Name)
		}
	}
	if len(s.Methods) == 0 {
		return nil, usage.Errorf("there is nothing to report, as none of the methods of %s can run on these problems", st.Name)
	}
	var (
		p      *Problem
		solved = profiler{ProfileOptions: o.Profiles, methods: s.Field.Methods}
	)
	err := results.Walk(db, st, func(t *results.Table) (err error) {
		series := t.Problem.Series
		if t.Series.Name == series[0].Name {
			p = newProblem(st, t.Problem, t.Facts)
			s.Problems = append(s.Problems, p)
		}
		r := reader{t, p.scale}
		m, err := r.method(o.Figures && !s.ByGroups)
		if err != nil {
			return err
		}
		p.Methods = append(p.Methods, m)
		p.FreshStart = cmp.Or(p.FreshStart, r.freshStart(m.fresh))
		s.Missing.Tuning += t.Open()
		if m.Params != nil || !m.Tuning.Finished {
			s.Missing.Confirming += st.Seeds.Confirm - m.Fresh.Runs
		}
		if t.Series.Name == series[len(series)-1].Name {
			p.rank(o.Baseline)
			if s.Field.Problems[p.Name] {
				solved.add(p, st.Seeds)
			}
			for _, m := range p.Methods {
				m.fresh = nil
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.Profiles = solved.profiles()
	s.Targets = s.targets(o.Profiles.Split)
	s.rankOverall()
	s.judgeCompletion(o.Flags)
	if winner := s.Problems[0].Methods[0].Params; st.Program != nil && winner != nil {
		s.Command = st.Program.CommandLine(winner, 1)
	}
	s.Claims, err = claims.Judge(db, st, o.ClaimFlags)
	return s, err
}

// MethodNames returns the methods of a study, in the grid's order.
func MethodNames(study *study.Study) []string {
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

func newProblem(study *study.Study, p *study.Problem, facts study.Facts) *Problem {
	problem := &Problem{
		Name: p.Name, FStar: facts.FStar, Budget: p.Budget, Kind: p.Kind, Measure: "objective", D: p.D, Rows: p.Rows,
		Slack: facts.Slack, L: facts.L, Mu: facts.Mu, Changes: p.Changes, Checksums: p.Checksums, HeldOut: p.HeldOut,
		Maximize: bool(study.Goal(p)), Tags: p.Tags, Program: p.IsProgram(), Skipped: p.Skipped, Constraints: p.Constraints, Group: groupOf(p), variant: p.Variant(),
		scale: scale{results.Scale{Goal: study.Goal(p), Facts: facts}},
	}
	if !p.IsProgram() {
		problem.CommonRandomNumbers = new(!slices.Contains(p.Changes, "common_random_numbers=false"))
	}
	if facts.FStar != nil {
		problem.Measure = "gap"
	}
	if facts.F0 != nil {
		start := problem.scale.Score(problem.scale.Loss(*facts.F0))
		problem.Start = &start
	}
	return problem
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
