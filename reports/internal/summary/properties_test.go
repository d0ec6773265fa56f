package summary

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

// randomProblems has three methods on nine functions, some with two variants and
// some with no known optimum. Some runs diverge, and some methods are tied.
func randomProblems(random *rand.Rand) []madeUp {
	var problems []madeUp
	for i := range 12 {
		p := madeUp{name: fmt.Sprint("p", i), group: fmt.Sprint("f", i%9), unit: 1, hideOptimum: random.IntN(2) == 0}
		for method := range 3 {
			level, noise := float64(method)*2+random.NormFloat64()-8, float64(random.IntN(3))
			var gaps []float64
			for range 9 {
				gaps = append(gaps, math.Exp(level+noise*random.Float64()))
			}
			if random.IntN(4) == 0 {
				copy(gaps, slices.Repeat([]float64{inf}, random.IntN(9)))
			}
			if method > 0 && random.IntN(8) == 0 {
				gaps = p.gaps[method-1]
			}
			p.gaps = append(p.gaps, gaps)
		}
		problems = append(problems, p)
	}
	return problems
}

// verdicts lists all that a summary concludes, under the names that original gives back.
func verdicts(s *Summary, original map[string]string) map[string]string {
	all := map[string]string{}
	put := func(subject []string, values ...any) {
		for i, name := range subject {
			if was, ok := original[name]; ok {
				subject[i] = was
			}
		}
		slices.Sort(subject)
		all[fmt.Sprint(subject)] = fmt.Sprint(values...)
	}
	for _, p := range s.Problems {
		for _, m := range p.Methods {
			put([]string{p.Name, m.Name}, slices.Contains(p.Best, m.Name), slices.Contains(p.Unbeaten, m.Name), len(m.Warnings))
		}
		for _, c := range p.Comparisons {
			put([]string{p.Name, c.A, c.B}, c.Wins, c.Losses, c.HolmP, c.Reason)
			if c.Beats {
				put([]string{p.Name, c.A + " beats", c.B}, true)
			}
		}
	}
	for i, standing := range s.Overall {
		profile := s.Profiles[0].Methods[i]
		low, high := profile.Data.Band(s.Profiles[0].GroupOf)
		put([]string{standing.Method}, standing.MeanRank, standing.Record, profile.Solved, profile.Fastest, low, high)
	}
	for _, m := range s.Tests.Pairs {
		put([]string{m.A, m.B, m.Better}, m.HolmP, m.Ties)
	}
	put([]string{"Friedman"}, float32(s.Tests.Friedman.P))
	return all
}

func TestVerdictsDoNotDependOnUnitsOrderOrNames(t *testing.T) {
	o, methods := ProfileOptions{Tolerances: []float64{1e-4}}, []string{"a", "b", "c"}
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 21))
		problems := randomProblems(random)
		want := verdicts(summarise(t, o, methods, problems...), nil)
		check := func(change string, names []string, original map[string]string, alter func(*madeUp)) {
			changed := slices.Clone(problems)
			for i := range changed {
				alter(&changed[i])
			}
			if original != nil {
				random.Shuffle(len(changed), func(i, j int) { changed[i], changed[j] = changed[j], changed[i] })
			}
			if got := verdicts(summarise(t, o, names, changed...), original); !maps.Equal(got, want) {
				maps.DeleteFunc(got, func(subject, verdict string) bool { return want[subject] == verdict })
				t.Errorf("seed %d: %s changes %v", seed, change, got)
			}
		}
		check("an offset", methods, nil, func(p *madeUp) { p.offset = 1e4 * random.NormFloat64() })
		check("a scale", methods, nil, func(p *madeUp) { p.unit = math.Exp(30 * random.NormFloat64()) })
		check("the sign", methods, nil, func(p *madeUp) { p.unit = -1 })
		original := map[string]string{"x": "c", "y": "a", "z": "b", "x beats": "c beats", "y beats": "a beats", "z beats": "b beats"}
		check("the order and names", []string{"x", "y", "z"}, original, func(p *madeUp) {
			name := fmt.Sprint(random.Uint64())
			original[name] = p.name
			p.name, p.group, p.gaps = name, "new "+p.group, [][]float64{p.gaps[2], p.gaps[0], p.gaps[1]}
		})
	}
}

// The variants of a function share their luck, as they do under one seed's noise.
// Tests that took them for separate problems would err far more often.
func TestCopiesOfOneMethodAreRarelyCalledDifferent(t *testing.T) {
	const studies, functions, variants, seeds = 1000, 6, 4, 9
	random := rand.New(rand.NewPCG(1, 21))
	overall, onOneProblem := 0, 0
	for st := range studies {
		s := &Summary{Seeds: study.Seeds{Confirm: seeds}, Field: Field{ab, map[string]bool{}}}
		for function := range functions {
			luck := make([]float64, 2*seeds)
			for i := range luck {
				luck[i] = random.NormFloat64()
			}
			for variant := range variants {
				p := &Problem{Name: fmt.Sprint(function, "-", variant), Group: fmt.Sprint(function)}
				if st%2 == 0 {
					p.FStar, p.scale.FStar = new(0.0), new(0.0)
				}
				for i, name := range ab {
					m := &Method{Name: name, Result: Result{Params: study.Params{}}, Tuning: Tuning{Finished: true}}
					for seed := range seeds {
						m.fresh = append(m.fresh, run{Seed: int64(seed), Value: math.Exp(luck[i*seeds+seed] + 0.1*random.NormFloat64())})
					}
					m.Fresh, m.bestFresh = spread(m.fresh, p.scale), sortedLosses(m.fresh)[0]
					p.Methods = append(p.Methods, m)
				}
				p.rank("")
				s.Problems, s.Field.Problems[p.Name] = append(s.Problems, p), true
			}
		}
		if s.rankOverall(); s.Tests.Pairs[0].Better != "" {
			overall++
		}
		if s.Problems[0].Comparisons[0].Beats {
			onOneProblem++
		}
	}
	if limit := studies / 20; overall > limit || onOneProblem > limit || overall == 0 || onOneProblem == 0 {
		t.Errorf("of %d studies, %d show a difference over all problems and %d on the first", studies, overall, onOneProblem)
	}
	t.Log(overall, "over all problems,", onOneProblem, "on the first")
}
