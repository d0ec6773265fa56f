package summary

import (
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// Targets tell when the runs on the suites' problems reached COCO's fixed gaps.
type Targets struct {
	Gaps   []float64     `json:"gaps"`
	Shares []TargetShare `json:"shares"`
	Times  []RunningTime `json:"expected_running_times"`
	// Undercut names the problems on which a run went clearly below F*.
	Undercut []string `json:"below_fstar,omitempty"`
}

// A TargetShare follows the share of all targets that each method has reached, on some problems.
// Each problem counts alike, whatever the number of its runs.
type TargetShare struct {
	Key      string `json:"key,omitempty"` // with Value, it names the problems; empty for all
	Value    string `json:"value,omitempty"`
	Problems int    `json:"problems"`
	// Evals are over d, and each method has a share for each.
	Evals   []float64            `json:"evals_over_d"`
	Methods map[string][]float64 `json:"methods"`
}

// A RunningTime holds each method's expected evaluations to each target, on a function at one
// size and noise: all that its runs spent until they got there or ended, over the number that got there.
type RunningTime struct {
	Group   string                   `json:"group"`
	D       int                      `json:"d"`
	Variant string                   `json:"noise,omitempty"`
	Methods map[string]number.Floats `json:"methods"`
}

// A chase is what a run did on the targets.
type chase struct {
	hits  []int64
	evals int64
	below bool // it went clearly below F*
}

// clearlyBelow is the share of F* that neither rounding nor the tolerance of a constraint explains.
const clearlyBelow = 1e-4

func (r reader) chases() (chases []chase, err error) {
	runs, err := r.table.TargetRuns()
	for _, run := range runs {
		below := len(run.Bests) > 0 && run.Bests[len(run.Bests)-1].Gap < -clearlyBelow*max(math.Abs(*r.table.Facts.FStar), 1)
		chases = append(chases, chase{run.Bests.Hits(), run.Evals, below})
	}
	return chases, err
}

// targets covers the problems on which every method of the field has ended. It is nil if there are none.
func (s *Summary) targets(split []string) *Targets {
	methods := s.Field.Methods
	problems := slices.DeleteFunc(slices.Clone(s.Problems), func(p *Problem) bool {
		pending := func(name string) bool {
			m := p.Method(name)
			return m == nil || !m.Tuning.Finished || m.Params != nil && len(m.chases) < s.Seeds.Confirm
		}
		return p.Kind != study.SuiteKind || !p.HasGap() || slices.ContainsFunc(methods, pending)
	})
	if len(problems) == 0 {
		return nil
	}
	t := &Targets{Gaps: study.Targets, Shares: []TargetShare{shareOf(problems, methods)}}
	for _, p := range problems {
		if slices.ContainsFunc(p.Methods, func(m *Method) bool { return slices.ContainsFunc(m.chases, func(c chase) bool { return c.below }) }) {
			t.Undercut = append(t.Undercut, p.Name)
		}
	}
	for _, key := range slices.Compact(slices.Sorted(slices.Values(append([]string{"d"}, split...)))) {
		values, parts := splitBy(problems, key, func(p *Problem) *Problem { return p })
		for i := 0; len(values) > 1 && i < len(values); i++ {
			share := shareOf(parts[values[i]], methods)
			share.Key, share.Value = key, values[i]
			t.Shares = append(t.Shares, share)
		}
	}
	type cell struct {
		group, variant string
		d              int
	}
	for _, alike := range partition(problems, func(p *Problem) cell { return cell{p.Group, p.variant, p.D} }) {
		times := RunningTime{alike[0].Group, alike[0].D, alike[0].variant, map[string]number.Floats{}}
		for _, name := range methods {
			times.Methods[name] = expectedTimes(alike, name)
		}
		t.Times = append(t.Times, times)
	}
	return t
}

func expectedTimes(problems []*Problem, method string) number.Floats {
	spent, reached := make([]float64, len(study.Targets)), make([]float64, len(study.Targets))
	for _, p := range problems {
		for _, c := range p.Method(method).chases {
			for k := range spent {
				if k < len(c.hits) {
					spent[k], reached[k] = spent[k]+float64(c.hits[k]), reached[k]+1
				} else {
					spent[k] += float64(c.evals)
				}
			}
		}
	}
	for k := range spent {
		spent[k] = max(spent[k], 1) / reached[k]
	}
	return spent
}

// shareOf looks at ten points a decade, and at each budget.
func shareOf(problems []*Problem, methods []string) TargetShare {
	points, most := map[float64]bool{}, 0.0
	for _, p := range problems {
		budget := float64(p.Budget) / float64(p.D)
		points[budget], most = true, max(most, budget)
	}
	for decade := 1.0; decade < most; decade *= 10 {
		for _, percent := range []float64{100, 125, 160, 200, 250, 320, 400, 500, 630, 800} {
			points[min(decade*percent/100, most)] = true
		}
	}
	share := TargetShare{Problems: len(problems), Evals: slices.Sorted(maps.Keys(points)), Methods: map[string][]float64{}}
	for _, name := range methods {
		sums := make([]float64, len(share.Evals))
		for _, p := range problems {
			chases := p.Method(name).chases
			for _, c := range chases {
				for _, hit := range c.hits {
					at, _ := slices.BinarySearch(share.Evals, float64(hit)/float64(p.D))
					sums[min(at, len(sums)-1)] += 1 / float64(len(chases))
				}
			}
		}
		total := 0.0
		for i, sum := range sums {
			total += sum
			sums[i] = min(total/float64(len(problems)*len(study.Targets)), 1)
		}
		share.Methods[name] = sums
	}
	return share
}
