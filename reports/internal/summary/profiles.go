package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// ProfileOptions choose the profiles. Package reports describes the fields.
type ProfileOptions struct {
	Tolerances   []float64
	Split        []string
	FirstIterate bool
	TargetBest   bool
}

// Profiles are Moré and Wild's profiles at one tolerance. An instance is a
// problem with a fresh seed.
type Profiles struct {
	Tolerance float64   `json:"tolerance"`
	Instances int       `json:"instances"`
	Groups    int       `json:"groups"`
	Methods   []Profile `json:"methods"`

	Rule string `json:"rule"` // "first" or "final": the iterate that decides
	// FromOptimum counts the instances whose target is set by F*, and not by the best run.
	FromOptimum int `json:"targets_from_optimum"`
	// Unimproved counts the instances on which no method improves on the start.
	Unimproved int `json:"unimproved"`
	// Key and Value name the problems that they cover. They are empty for all.
	Key   string `json:"key,omitempty"`
	Value string `json:"value,omitempty"`

	// GroupOf numbers the group of each instance, from 0.
	GroupOf []int `json:"-"`
	// LeastBudget and MostBudget are in evaluations over d + 1, as in a data profile.
	LeastBudget, MostBudget float64 `json:"-"`
}

// A Profile is one method's share of the instances solved.
type Profile struct {
	Method  string  `json:"method"`
	Solved  float64 `json:"solved"`  // within the budget
	Fastest float64 `json:"fastest"` // with the fewest evaluations

	Data, Performance stats.Profile `json:"-"`
}

// A profiler gathers the evaluations that each method took to solve each instance.
type profiler struct {
	ProfileOptions
	methods   []string
	instances []instance
}

type instance struct {
	problem     *Problem
	fromOptimum bool
	improved    bool
	evals       [][]float64 // by tolerance and method
}

// add takes an instance for each fresh seed that all the problem's winners have run.
func (f *profiler) add(p *Problem, seeds study.Seeds) {
	for seed := seeds.From; seeds.Fresh(seed); seed++ {
		if traces, ok := f.traces(p, seed); ok {
			f.instances = append(f.instances, f.instance(p, traces))
		}
	}
}

// traces returns each method's trace for a seed, and whether all winners have run
// it. By the rule of the final iterate, a run without a result has none.
func (f *profiler) traces(p *Problem, seed int64) ([][]study.Point, bool) {
	traces := make([][]study.Point, len(f.methods))
	for j, name := range f.methods {
		m := p.Method(name)
		i := slices.IndexFunc(m.fresh, func(r run) bool { return r.Seed == seed })
		if i < 0 && (m.Params != nil || !m.Tuning.Finished) {
			return nil, false
		}
		if i >= 0 && (f.FirstIterate || m.fresh[i].Status == study.OK) {
			traces[j] = m.fresh[i].Trace
		}
	}
	return traces, true
}

// instance applies Moré and Wild's test: a run must leave at most a share τ of the
// way from the start to the optimum, or to the best run.
func (f *profiler) instance(p *Problem, traces [][]study.Point) instance {
	start, best := math.Inf(1), math.Inf(1)
	for _, trace := range traces {
		for i, point := range trace {
			start = min(start, trace[0].Value)
			if f.FirstIterate || i == len(trace)-1 {
				best = min(best, point.Value)
			}
		}
	}
	one := instance{problem: p, fromOptimum: p.HasGap() && !f.TargetBest}
	// An infeasible iterate may lie below the best, so under constraints the distance from there counts.
	constrained := p.Constraints != nil
	one.improved = number.Finite(start) && (best < start || constrained && number.Finite(best)) && !p.scale.Tied(best, start)
	if one.fromOptimum {
		best = 0
	}
	for _, tolerance := range f.Tolerances {
		room := max(float64(tolerance*math.Abs(start-best)), p.scale.Precision(best))
		meets := func(p study.Point) bool { return p.Value <= best+room && (!constrained || p.Value >= best-room) }
		row := slices.Repeat([]float64{math.Inf(1)}, len(traces))
		for m, trace := range traces {
			if at := f.solvedAt(meets, trace); one.improved && at > 0 && at < len(trace) {
				row[m] = float64(trace[at].Evals)
			}
		}
		one.evals = append(one.evals, row)
	}
	return one
}

// solvedAt returns the checkpoint from which a trace stays at its target or, by the
// rule of the first iterate, first meets it. If there is none, it is out of range.
func (f *profiler) solvedAt(meets func(study.Point) bool, trace []study.Point) int {
	if f.FirstIterate {
		return slices.IndexFunc(trace, meets)
	}
	at := len(trace)
	for at > 0 && meets(trace[at-1]) {
		at--
	}
	return at
}

// profiles returns those of all problems, and then those of each part of a split.
func (f *profiler) profiles() []Profiles {
	if n := len(f.instances); n == 0 || f.instances[0].problem == f.instances[n-1].problem || len(f.methods) < 2 {
		return []Profiles{}
	}
	all := f.profilesOf(f.instances, "", "")
	for _, key := range f.Split {
		values, parts := splitBy(f.instances, key, func(one instance) *Problem { return one.problem })
		for _, value := range values {
			all = append(all, f.profilesOf(parts[value], key, value)...)
		}
	}
	return all
}

func (f *profiler) profilesOf(instances []instance, key, value string) []Profiles {
	set := Profiles{Instances: len(instances), Rule: "final", Key: key, Value: value, LeastBudget: math.Inf(1)}
	if f.FirstIterate {
		set.Rule = "first"
	}
	var dims []int
	groups := map[string]int{}
	for _, one := range instances {
		p := one.problem
		if _, seen := groups[p.Group]; !seen {
			groups[p.Group] = set.Groups
			set.Groups++
		}
		dims, set.GroupOf = append(dims, p.D), append(set.GroupOf, groups[p.Group])
		budget := float64(p.Budget) / float64(p.D+1)
		set.LeastBudget, set.MostBudget = min(set.LeastBudget, budget), max(set.MostBudget, budget)
		if one.fromOptimum {
			set.FromOptimum++
		}
		if !one.improved {
			set.Unimproved++
		}
	}
	var all []Profiles
	for t, tolerance := range f.Tolerances {
		var evals [][]float64
		for _, one := range instances {
			evals = append(evals, one.evals[t])
		}
		data, performance := stats.DataProfiles(evals, dims), stats.PerformanceProfiles(evals)
		set.Tolerance, set.Methods = tolerance, nil
		for m, name := range f.methods {
			set.Methods = append(set.Methods, Profile{name, data[m].At(math.MaxFloat64), performance[m].At(1), data[m], performance[m]})
		}
		all = append(all, set)
	}
	return all
}
