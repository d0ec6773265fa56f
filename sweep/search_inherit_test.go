package sweep

import (
	"slices"
	"strings"
	"testing"
)

const rateGrid = "problems: [rosenbrock-abs-0]\nbudget: 1\nmethods: {m: AXES}\nsearch: SEARCH\n"

func rates(t *testing.T, axes, search string) *Grid {
	return mustParse(t, strings.NewReplacer("AXES", axes, "SEARCH", search).Replace(rateGrid), valley(nil))
}

func TestAChangedSearchBuildsOnTheStoredRunsInItsSpace(t *testing.T) {
	db := tempDB(t)
	first := rates(t, `{rate: {log: [1e-6, 0.1]}, kind: [plain, "two words"], size: {log: [1, 1000], whole: true}}`, "{method: bayes, runs: 30}")
	tune(t, db, first, Options{})
	before := table(t, db, first)

	wider := rates(t, `{rate: {log: [1e-9, 0.1]}, kind: [plain, "two words", new], size: {log: [1, 5000], whole: true}}`, "{method: bayes, runs: 6}")
	p := tune(t, db, wider, Options{})
	after := table(t, db, wider)
	if got := after.Counts(); p.Before != 30 || p.Done != 6 || got.Stored != 36 || after.Score(after.Winner()) > before.Score(before.Winner()) {
		t.Errorf("%+v and %+v, with the score %v after %v", p, got, after.Score(after.Winner()), before.Score(before.Winner()))
	}
	if !strings.Contains(strings.Join(proposed(t, db, wider), "\n"), "kind=new") {
		t.Error("the new word was not tried")
	}

	narrower := rates(t, `{rate: {log: [1e-3, 0.1]}, kind: plain, size: {log: [1, 5000], whole: true}}`, "{method: sobol, runs: 3}")
	want := 0
	for _, p := range after.Proposals {
		if p.Params[0].Text == "plain" && p.Params[1].Num >= 1e-3 {
			want++
		}
	}
	if p := tune(t, db, narrower, Options{}); p.Before != want || want == 0 {
		t.Errorf("a narrower space took over %d runs, want %d", p.Before, want)
	}
}

func TestTwoEntriesOfOneMethodKeepTheirOwnRuns(t *testing.T) {
	const text = `problems: [rosenbrock-abs-0]
budget: 20
methods:
  a: {method: fd, nu: 1e-8, alpha: {log: [1e-6, 1e-3]}}
  b: {method: fd, nu: 1e-8, alpha: {log: [1e-7, 1e-3]}}
search: {method: sobol, runs: 9}`
	db := tempDB(t)
	tune(t, db, mustParse(t, text, nil), Options{})
	if p := tune(t, db, mustParse(t, strings.Replace(text, "9}", "12}", 1), nil), Options{}); p.Before != 18 || p.Done != 6 {
		t.Errorf("%+v, want 6 runs after 18", p)
	}
}

func TestASearchTriesItsStartsFirst(t *testing.T) {
	db := tempDB(t)
	g := rates(t, "{rate: {log: [1e-6, 1e-2]}, size: {log: [1, 9999], whole: true}}", "{method: bayes, runs: 9, start: [{rate: 0.00123456, size: 9001}, {size: 2}]}")
	tune(t, db, g, Options{})
	if got, want := proposed(t, db, g)[:2], []string{"1 rate=0.00123456 size=9001 1", "2 rate=0.0001 size=2 2"}; !slices.Equal(got, want) {
		t.Errorf("it began with %q, want %q", got, want)
	}
}

func TestAStepLaysOutARange(t *testing.T) {
	for axis, want := range map[string]string{
		"{uniform: [64, 100], step: 8}":     "64 72 80 88 96",
		"{uniform: [0, 0.3], step: 0.1}":    "0.0 0.1 0.2 0.3",
		"{uniform: [-0.3, 0.1], step: 0.1}": "-0.3 -0.2 -0.1 0.0 0.1",
		"{log: [16, 80], step: 16}":         "16 32 48 64 80",
		"{logit: [0.7, 0.9], step: 0.05}":   "0.7 0.75 0.8 0.85 0.9",
	} {
		g, err := Parse("g.yaml", "program: [echo, \"{a}\"]\nparams: {a: "+axis+"}", Env{})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, v := range table(t, tempDB(t), g).Series.Axes[0].Values {
			got = append(got, v.String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s holds %v, want %s", axis, got, want)
		}
	}
}
