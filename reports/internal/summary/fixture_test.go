package summary

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

var inf = math.Inf(1)

// A madeUp problem gives the gaps of each method's fresh runs. Its objective is
// offset + unit·gap, so a negative unit makes it one to maximise.
type madeUp struct {
	name, group  string
	offset, unit float64
	hideOptimum  bool
	slack        float64
	scoringError float64     // how far the last method's scores on blocks of samples lie to either side
	gaps         [][]float64 // by method and seed; +Inf for a run that diverges at its end
	halfway      []float64   // by method, the gap at half the budget; nil for the final one
}

// Every made-up run has a budget of 1000 evaluations in 4 variables, and starts at this gap.
const startGap = 100

func (m madeUp) objective(gap float64) float64 {
	if math.IsInf(gap, 1) {
		return gap
	}
	return m.offset + m.unit*gap
}

func (m madeUp) run(method int, gap float64) study.Run {
	halfway := gap
	if m.halfway != nil {
		halfway = m.halfway[method]
	}
	r := study.Run{Status: study.OK, Value: m.objective(gap), Iterations: 2, Trace: []study.Point{
		{Value: m.objective(startGap)}, {Evals: 500, Iteration: 1, Value: m.objective(halfway)}, {Evals: 1000, Iteration: 2, Value: m.objective(gap)},
	}}
	if m.scoringError > 0 {
		spread := 0.0
		if method == len(m.gaps)-1 {
			spread = m.scoringError
		}
		r.StandardError, r.Blocks = &spread, slices.Repeat([]float64{r.Value - spread, r.Value + spread}, 5)
	}
	if math.IsInf(gap, 1) {
		r.Status = study.Diverged
	}
	return r
}

// summarise stores the problems' runs in a database, and builds their summary.
func summarise(t *testing.T, o ProfileOptions, methods []string, problems ...madeUp) *Summary {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	st := &study.Study{Seeds: study.Seeds{Tune: 1, From: 2, Confirm: len(problems[0].gaps[0])}}
	facts := map[string]study.Facts{}
	var runs []study.Run
	for _, m := range problems {
		p := study.Problem{Name: m.name, Key: m.name, Group: m.group, D: 4, Budget: 1000, Maximize: m.unit < 0}
		facts[p.Key] = study.Facts{F0: new(m.objective(startGap)), FStar: &m.offset, Slack: m.slack}
		if m.hideOptimum {
			facts[p.Key] = study.Facts{F0: facts[p.Key].F0}
		}
		for i, name := range methods {
			key := m.name + "/" + name
			p.Series = append(p.Series, study.Series{Name: name, Method: name, Key: key, FreshKey: key})
			for seed, gap := range append([]float64{1}, m.gaps[i]...) {
				r := m.run(i, gap)
				r.Series, r.Seed = key, int64(seed+1)
				runs = append(runs, r)
			}
		}
		st.Problems = append(st.Problems, p)
	}
	db, err := store.Create(filepath.Join(t.TempDir(), "runs.db"))
	must(err)
	defer func() { must(db.Close()) }()
	must(db.PutFacts(facts))
	must(db.Put(runs))
	s, err := Build(db, st, Options{Profiles: o})
	must(err)
	return s
}

// steady gives each method one gap on all of some number of seeds.
func steady(seeds int, gaps ...float64) [][]float64 {
	all := make([][]float64, len(gaps))
	for m, gap := range gaps {
		for range seeds {
			all[m] = append(all[m], gap)
		}
	}
	return all
}
