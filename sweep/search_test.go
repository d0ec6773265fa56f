package sweep

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/store"
)

// valley scores |log₁₀ rate + 3| and more, by its parameters. It takes longer on
// some runs than on others, and calls before, if set, at the start of each.
func valley(before func()) map[string]Method {
	return map[string]Method{"m": methodFunc(func(t *Trial) error {
		if before != nil {
			before()
		}
		rate, _ := t.Params.Get("rate")
		k := math.Abs(math.Log10(rate.Num)+3) + 0.01*float64(t.Seed)
		if push, applies := t.Params.Get("push"); applies {
			k += push.Num
		}
		if rate.Num > 0.1 {
			return fmt.Errorf("the rate is too large")
		}
		time.Sleep(time.Duration(math.Float64bits(k)%3) * time.Millisecond)
		return t.Report([]float64{1 - k, (1 - k) * (1 - k)}, 0)
	})}
}

const valleyGrid = `
problems: [rosenbrock-abs-0]
budget: 1
seeds: {tune: 3, confirm: 2}
methods:
  m: {rate: {log: [1e-6, 1]}, kind: [plain, heavy], push: {uniform: [0, 1], when: {kind: heavy}}}
`

func proposed(t *testing.T, db *store.DB, g *Grid) (list []string) {
	t.Helper()
	for _, p := range table(t, db, g).Proposals {
		list = append(list, fmt.Sprint(p.Number, p.Params, p.Seed))
	}
	return list
}

func TestASearchDependsOnNeitherWorkersNorInterruptions(t *testing.T) {
	for _, method := range []string{"random", "sobol", "bayes"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			text := valleyGrid + "search: {runs: 40, method: " + method + "}"
			g, alone, broken := mustParse(t, text, valley(nil)), tempDB(t), tempDB(t)
			if p := tune(t, alone, g, Options{Workers: 1}); p.Done != 40 || p.Total != 40 {
				t.Errorf("%+v, want 40 runs", p)
			}
			for tries := 0; !table(t, broken, g).Finished(); tries++ {
				ctx, cancel := context.WithCancel(t.Context())
				var calls atomic.Int64
				interrupted := mustParse(t, text, valley(func() {
					if calls.Add(1) == int64(12+2*tries) {
						cancel()
					}
				}))
				if _, err := Tune(ctx, broken, interrupted, Options{Workers: 5}); err != nil && ctx.Err() == nil {
					t.Fatal(err)
				}
				cancel()
			}
			want := proposed(t, alone, g)
			if got := proposed(t, broken, g); !slices.Equal(got, want) || table(t, broken, g).Counts().Stored != 40 {
				t.Errorf("with interruptions it proposed\n%q\nand without\n%q", got, want)
			}
			for _, line := range want {
				if strings.Contains(line, "push") != strings.Contains(line, "heavy") {
					t.Errorf("push applies with heavy alone, but it proposed %s", line)
				}
			}
			if other := mustParse(t, strings.Replace(text, "runs:", "seed: 2, runs:", 1), valley(nil)); table(t, alone, other).Finished() {
				t.Error("another seed counts as the same search")
			}

			longer := mustParse(t, strings.Replace(text, "40", "60", 1), valley(nil))
			if p := tune(t, alone, longer, Options{}); p.Before != 40 || p.Done != 20 || !slices.Equal(proposed(t, alone, longer)[:40], want) {
				t.Errorf("a larger cap gave %+v", p)
			}
			if p := tune(t, alone, g, Options{}); p.Done != 0 {
				t.Errorf("the smaller cap then gave %+v", p)
			}
			if p, err := Confirm(t.Context(), alone, longer, Options{Top: 3}); err != nil || p.Done != 3*2 {
				t.Errorf("confirming the best three gave %+v, %v", p, err)
			}
		})
	}
}

func TestARetryAfterEveryRunFailedIsTheUnbrokenSearch(t *testing.T) {
	text := valleyGrid + "search: {method: bayes, runs: 30}"
	g, unbroken, retried := mustParse(t, text, valley(nil)), tempDB(t), tempDB(t)
	tune(t, unbroken, g, Options{})
	if _, err := Tune(t.Context(), retried, mustParse(t, text, valley(func() { panic("no such module") })), Options{}); err == nil {
		t.Fatal("every run failed, with no error")
	}
	tune(t, retried, g, Options{RetryFailed: true})
	if got, want := proposed(t, retried, g), proposed(t, unbroken, g); !slices.Equal(got, want) {
		t.Errorf("the retry proposed\n%q\nwant\n%q", got, want)
	}
}

func TestASearchOfASmallGridEndsAndSharesItsRuns(t *testing.T) {
	text := "problems: [rosenbrock-abs-0]\nbudget: 1\nmethods: {m: {rate: 1e-5..1e-2, kind: [plain, heavy], push: {values: [0, 1], when: {kind: heavy}}}}\n"
	full, db := mustParse(t, text, valley(nil)), tempDB(t)
	searching := mustParse(t, text+"search: {method: bayes, runs: 500}", valley(nil))
	if p := tune(t, db, searching, Options{}); p.Done != 12*3 || p.Total != p.Done || !table(t, db, searching).Finished() {
		t.Errorf("%+v, want the 3 seeds of 12 configurations", p)
	}
	other := mustParse(t, text+"search: {method: random, runs: 20}", valley(nil))
	if again, grid := tune(t, db, other, Options{}), tune(t, db, full, Options{}); again.Done+grid.Done != 0 || len(proposed(t, db, other)) != 12*3 {
		t.Errorf("another search gave %+v, and the full grid %+v", again, grid)
	}
}

func TestBadSpacesAndSearchesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"params: {a: {log: [1, 9]}}":                                                   "g.yaml:2: a is a continuous range, which a grid cannot list; the searches random, sobol and bayes",
		"params: {a: {log: [-5, -1]}}":                                                 "not their exponents",
		"params: {a: {uniform: [3, 1]}}":                                               "from a smaller number",
		"params: {a: {uniform: [1, 2, 3]}}":                                            "its two ends",
		"params: {a: {log: [1, 9], values: 1}}":                                        "one of `values`",
		"params: {a: {values: 1, when: {b: 1}}}":                                       `when names "b"`,
		"params: {a: {values: [1, 2], when: {a: 1}}}":                                  "circle",
		"params: {a: {values: [1, 2], when: {a: 3}}}":                                  "not among its values",
		"params: {a: 1}\nsearch: {method: bayes}":                                      "g.yaml:3: the search bayes needs a cap",
		"params: {a: 1}\nsearch: {method: bayes, runs: 2}":                             "the winner alone needs 3",
		"params: {a: {logit: [0.5, 1]}}":                                               "between 0 and 1",
		"params: {a: {uniform: [0, 1], step: 2}}":                                      "at most the width",
		"params: {a: {uniform: [0, 1], step: 1e-9}}":                                   "more than 10000 values",
		"params: {a: 1}\nsearch: {method: bayes, time: soon}":                          "such as 30s",
		"params: {a: 1}\nsearch: {method: bayes, runs: 9, start: [{b: 1}]}":            `g.yaml:3: start names "b"`,
		"params: {a: {log: [1, 9]}}\nsearch: {method: bayes, runs: 9, start: {a: 10}}": "not among its values",
		"params: {a: 1}\nsearch: {runs: 20}":                                           "runs caps the searches",
		"params: {a: 1}\nsearch: {method: tpe, runs: 9}":                               "it takes grid, local, random, sobol, bayes",
		"params: {a: {uniform: [0, 1]}}\nsearch: {method: local}":                      "continuous range",
		"params: {a: 1}\nsearch: {method: local, stop_early: true}":                    "stop_early needs",
		"params: {a: {uniform: [0.2, 0.8], whole: true}}\nsearch: local":               "g.yaml:2: a is empty",
		"params: {a: {uniform: [-1e308, 1e308]}}\nsearch: {method: sobol, runs: 9}":    "apart",
	} {
		if _, err := Parse("g.yaml", "program: [echo, \"{a}\"]\n"+text, Env{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}

// Steps above 10 + N diverge. Below, the score falls towards α = 8 + N and ν = 2.
func TestLocalSearchWalksToTheBestOfEachGroup(t *testing.T) {
	level := func(n, nu, alpha int, seed int64) float64 {
		if alpha > 10+n {
			return math.Inf(1)
		}
		return 0.1*math.Abs(float64(alpha-8-n)) + 0.01*math.Abs(float64(nu-2)) + 0.001*float64(int64(n)*seed)
	}
	text, methods := "problems: [rosenbrock-abs-0]\nbudget: 1\nmethods: {m: {N: 1..3, nu: 1..7, alpha: 1..27}}\n", map[string]Method{"m": scripted{level: level}}
	g, db, sharded := mustParse(t, text+"search: local", methods), tempDB(t), tempDB(t)
	if table(t, db, g).Finished() {
		t.Error("it is finished before its first run")
	}
	walked := tune(t, db, g, Options{Workers: 4})
	got := table(t, db, g)
	for i, group := range got.Groups() {
		if best, want := got.Best(group), fmt.Sprintf("N=%d nu=2 alpha=%d", i+1, 9+i); best == results.None || got.Series.Params(best).String() != want {
			t.Errorf("the best of group %d is %d, want %s", i, best, want)
		}
	}
	if !got.Finished() || walked.Done > 3*7*27*3/10 {
		t.Errorf("finished = %v after %d runs", got.Finished(), walked.Done)
	}
	for i := range 2 {
		tune(t, sharded, g, Options{Workers: 1, Shard: Shard{Index: i + 1, Count: 2}})
	}
	if parts := table(t, sharded, g); !parts.Finished() || !slices.Equal(storedRuns(parts), storedRuns(got)) {
		t.Error("shards on one worker stored other runs")
	}
	if rest := tune(t, db, mustParse(t, text, methods), Options{}); rest.Before != walked.Done {
		t.Errorf("the full grid found %d of the walk's %d runs", rest.Before, walked.Done)
	}
}

// Steps above 8 all end at one value, a little below the start's 24.2, as when they overshoot to a bound.
func TestLocalSearchCrossesAPlateau(t *testing.T) {
	level := func(_, _, alpha int, _ int64) float64 { return min(0.9*math.Abs(float64(alpha-3)), 4.9) }
	g, db := mustParse(t, "problems: [rosenbrock-abs-0]\nbudget: 1\nmethods: {m: {N: 1, nu: 1, alpha: 1..27}}\nsearch: local",
		map[string]Method{"m": scripted{level: level}}), tempDB(t)
	tune(t, db, g, Options{})
	if got := table(t, db, g); got.Series.Params(got.Winner()).String() != "N=1 nu=1 alpha=3" {
		t.Errorf("the winner is %v", got.Series.Params(got.Winner()))
	}
}
