package summary

import (
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// ProfileOptions choose the profiles.
type ProfileOptions struct {
	Tolerances []float64
	Split      []string // keys of Problem.Tags; each of their values gets profiles of its own
	Final      bool     // judge by the final iterate
}

// Profiles are Moré and Wild's profiles at one tolerance. An instance is a
// problem with a fresh seed.
type Profiles struct {
	Tolerance float64   `json:"tolerance"`
	Instances int       `json:"instances"`
	Methods   []Profile `json:"methods"`

	Rule string `json:"rule"` // "first" or "final": the iterate that decides
	// Key and Value name the problems that they cover. They are empty for all.
	Key   string `json:"key,omitempty"`
	Value string `json:"value,omitempty"`
	// ProblemOf numbers the problem of each instance, from 0.
	ProblemOf []int `json:"-"`
}

// A Profile is one method's share of the instances solved.
type Profile struct {
	Method  string  `json:"method"`
	Solved  float64 `json:"solved"`  // within the budget
	Fastest float64 `json:"fastest"` // with the fewest evaluations

	Data, Performance stats.Profile `json:"-"`
}

// costs gathers the evaluations that each method took to solve each instance.
type costs struct {
	options   ProfileOptions
	instances []instance
}

type instance struct {
	problem *Problem
	evals   [][]float64 // by tolerance and method
}

// add takes an instance for each fresh seed that all the problem's winners have
// run. By Moré and Wild's test, a method has solved it once it has made all but
// a share τ of the largest reduction that any of them made on that seed.
func (c *costs) add(p *Problem, s *Summary) {
	if !slices.Contains(s.Field.Problems, p.Name) {
		return
	}
	for seed := s.Seeds.From; s.Seeds.Fresh(seed); seed++ {
		traces, ok := tracesOf(p, s.Field.Methods, seed)
		start, lowest := math.Inf(1), math.Inf(1)
		for _, trace := range traces {
			for i, point := range trace {
				start = trace[0].Value
				if !c.options.Final || i == 0 || i == len(trace)-1 {
					lowest = min(lowest, point.Value)
				}
			}
		}
		if !ok || math.IsInf(start, 1) {
			continue
		}
		one := instance{problem: p}
		for _, tolerance := range c.options.Tolerances {
			row := make([]float64, len(traces))
			for m, trace := range traces {
				row[m] = c.evalsToReach(lowest+float64(tolerance*(start-lowest)), trace)
			}
			one.evals = append(one.evals, row)
		}
		c.instances = append(c.instances, one)
	}
}

// evalsToReach returns when a trace first meets a target or, by the rule of the
// final iterate, from when on it stays there. It is +Inf if that never happens.
func (c *costs) evalsToReach(target float64, trace []store.Point) float64 {
	at := slices.IndexFunc(trace, func(p store.Point) bool { return p.Value <= target })
	if c.options.Final && at > 0 {
		at = len(trace)
		for at > 0 && trace[at-1].Value <= target {
			at--
		}
	}
	if at <= 0 || at == len(trace) {
		return math.Inf(1)
	}
	return float64(trace[at].Evals)
}

// tracesOf returns each method's trace for a seed, and whether all winners have
// run it.
func tracesOf(p *Problem, methods []string, seed int64) ([][]store.Point, bool) {
	traces := make([][]store.Point, len(methods))
	for j, name := range methods {
		m := p.Method(name)
		if i := slices.IndexFunc(m.runs, func(r run) bool { return r.Seed == seed }); i >= 0 {
			traces[j] = m.runs[i].Trace
		} else if m.Params != nil || !m.Tuning.Finished {
			return nil, false
		}
	}
	return traces, true
}

// profiles returns those of all problems, and then those of each part of a split.
func (c *costs) profiles(methods []string) []Profiles {
	if n := len(c.instances); n == 0 || c.instances[0].problem == c.instances[n-1].problem || len(methods) < 2 {
		return []Profiles{}
	}
	all := c.profilesOf(c.instances, methods, "", "")
	for _, key := range c.options.Split {
		parts := map[string][]instance{}
		for _, one := range c.instances {
			if value, ok := one.problem.Tags[key]; ok {
				parts[value] = append(parts[value], one)
			}
		}
		for _, value := range slices.Sorted(maps.Keys(parts)) {
			all = append(all, c.profilesOf(parts[value], methods, key, value)...)
		}
	}
	return all
}

func (c *costs) profilesOf(instances []instance, methods []string, key, value string) []Profiles {
	dims, problemOf := make([]int, len(instances)), make([]int, len(instances))
	for i, one := range instances {
		dims[i] = one.problem.D
		if i > 0 {
			problemOf[i] = problemOf[i-1]
		}
		if i > 0 && one.problem != instances[i-1].problem {
			problemOf[i]++
		}
	}
	var all []Profiles
	for t, tolerance := range c.options.Tolerances {
		set := Profiles{Tolerance: tolerance, Instances: len(instances), Rule: "first", Key: key, Value: value, ProblemOf: problemOf}
		if c.options.Final {
			set.Rule = "final"
		}
		var evals [][]float64
		for _, one := range instances {
			evals = append(evals, one.evals[t])
		}
		data, performance := stats.DataProfiles(evals, dims), stats.PerformanceProfiles(evals)
		for m, name := range methods {
			set.Methods = append(set.Methods, Profile{name, data[m].At(math.MaxFloat64), performance[m].At(1), data[m], performance[m]})
		}
		all = append(all, set)
	}
	return all
}
