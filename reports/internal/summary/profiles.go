package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

var tolerances = [...]float64{1e-1, 1e-3, 1e-5}

// costs gathers the evaluations that each method took to solve each instance.
type costs struct {
	problems int
	dims     []int
	evals    [len(tolerances)][][]float64 // by tolerance, instance and method
}

// add takes an instance for each fresh seed that all the problem's winners have
// run. By Moré and Wild's test, a method has solved it once it has made all but
// a share τ of the largest reduction that any of them made on that seed.
func (c *costs) add(p *Problem, s *Summary) {
	before := len(c.dims)
	for seed := s.Seeds.From; s.Seeds.Fresh(seed); seed++ {
		traces, ok := tracesOf(p, s.Methods, seed)
		start, lowest := math.Inf(1), math.Inf(1)
		for _, trace := range traces {
			for _, point := range trace {
				start, lowest = trace[0].Value, min(lowest, point.Value)
			}
		}
		if !ok || math.IsInf(start, 1) {
			continue
		}
		c.dims = append(c.dims, p.D)
		for i, tolerance := range tolerances {
			target := lowest + float64(tolerance*(start-lowest))
			row := make([]float64, len(traces))
			for m, trace := range traces {
				row[m] = math.Inf(1)
				if at := slices.IndexFunc(trace, func(p store.Point) bool { return p.Value <= target }); at > 0 {
					row[m] = float64(trace[at].Evals)
				}
			}
			c.evals[i] = append(c.evals[i], row)
		}
	}
	if len(c.dims) > before {
		c.problems++
	}
}

// tracesOf returns each method's trace for a seed, and whether all winners have
// run it.
func tracesOf(p *Problem, methods []string, seed int64) ([][]store.Point, bool) {
	traces := make([][]store.Point, len(methods))
	for _, m := range p.Methods {
		if i := slices.IndexFunc(m.runs, func(r run) bool { return r.Seed == seed }); i >= 0 {
			traces[slices.Index(methods, m.Name)] = m.runs[i].Trace
		} else if m.Params != nil || !m.Tuning.Finished {
			return nil, false
		}
	}
	return traces, true
}

func (c *costs) profiles(methods []string) []Profiles {
	all := []Profiles{}
	if c.problems < 2 || len(methods) < 2 {
		return all
	}
	for i, tolerance := range tolerances {
		set := Profiles{Tolerance: tolerance, Instances: len(c.dims)}
		data, performance := stats.DataProfiles(c.evals[i], c.dims), stats.PerformanceProfiles(c.evals[i])
		for m, name := range methods {
			set.Methods = append(set.Methods, Profile{
				Method: name, Solved: data[m].At(math.MaxFloat64), Fastest: performance[m].At(1),
				Data: Steps{data[m].X, data[m].Share}, Performance: Steps{performance[m].X, performance[m].Share},
			})
		}
		all = append(all, set)
	}
	return all
}
