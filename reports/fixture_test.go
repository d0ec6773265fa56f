package reports_test

import (
	"bytes"
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
)

// The made-up problems start at a gap of 100 above this minimum. Most gaps are
// multiples of a power of two, so that adding it loses no bits.
const fstar, startGap = 2.0, 100.0

var inf = math.Inf(1)

func axis(name string, values ...float64) study.Axis {
	a := study.Axis{Name: name}
	for _, v := range values {
		a.Values = append(a.Values, study.Value{Num: v})
	}
	return a
}

func textAxis(name string, values ...string) study.Axis {
	a := study.Axis{Name: name}
	for _, v := range values {
		a.Values = append(a.Values, study.Value{Text: v, IsText: true})
	}
	return a
}

func powersOfTwo(name string, from, to int) study.Axis {
	var values []float64
	for p := from; p <= to; p++ {
		values = append(values, math.Ldexp(1, p))
	}
	return axis(name, values...)
}

func method(name string, axes ...study.Axis) study.Series {
	return study.Series{Name: name, Method: name, Axes: axes}
}

// smallMethod has 2 × 2 × 4 configurations.
func smallMethod(name string) study.Series {
	n := axis("N", 1, 5)
	n.Written = map[string]study.Value{"1": {Num: 1}, "0.5d": {Num: 5}}
	return method(name, n, axis("nu", 1e-8, 1e-7), powersOfTwo("alpha", -4, -1))
}

func problem(name string, methods ...study.Series) study.Problem {
	p := study.Problem{Name: name, Key: name, Kind: "least-squares", D: 10, Budget: 10000, DefaultBudget: 10000}
	for _, m := range methods {
		m.Key = name + "/" + m.Name
		m.FreshKey = m.Key
		p.Series = append(p.Series, m)
	}
	return p
}

func newStudy(problems ...study.Problem) *study.Study {
	return &study.Study{
		Name: "made-up", Version: "1.2.3", Text: "# a comment\nname: made-up\n", Select: "worst",
		Seeds: study.Seeds{Tune: 3, Confirm: 17, From: 4}, Problems: problems,
	}
}

// A setup is what a made-up run may depend on.
type setup struct {
	problem, method string
	params          study.Params
	n, nu, alpha    float64
	seed            int64
}

// An outcome is a made-up run. Its gap falls from the start to final.
type outcome struct {
	final float64 // +Inf to diverge halfway
	skip  bool    // it is not stored
	error string  // it fails
	slow  float64 // the larger, the later the gap falls
	grow  float64 // the larger, the sooner the batch grows
}

// bowl has its best at N = 5 and α = 2^-2, with the gap seed/1024 there. A larger
// α diverges, and ν has no effect.
func bowl(s setup) outcome {
	if s.alpha > 0.25 {
		return outcome{final: inf}
	}
	return outcome{final: float64(s.seed) / 1024 * 0.25 / s.alpha * (6 - s.n)}
}

func (o outcome) run(p *study.Problem) study.Run {
	if o.error != "" {
		return study.Run{Status: study.Failed, Error: o.error}
	}
	r := study.Run{Status: study.OK, Value: fstar + o.final}
	if math.IsInf(o.final, 1) {
		r.Status = study.Diverged
	}
	for _, share := range []float64{0, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1} {
		gap := o.final + (startGap-o.final)*math.Pow(1-math.Pow(share, 0.25+o.slow), 8)
		if r.Status == study.Diverged {
			gap = startGap * math.Pow(1e20, share)
			if share >= 0.5 {
				gap = inf
			}
		}
		evals := int64(share * float64(p.Budget))
		batch := 2 + int64(share*1000*(1+o.grow))
		r.Trace = append(r.Trace, study.Point{Evals: evals, Iteration: evals / 10, Batch: batch, Value: fstar + gap})
	}
	return r
}

func newDB(t testing.TB) *store.DB {
	t.Helper()
	db, err := store.Create(filepath.Join(t.TempDir(), "runs.db"))
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fill stores every seed of every configuration that the model does not skip.
func fill(t testing.TB, st *study.Study, model func(setup) outcome) *store.DB {
	t.Helper()
	db := newDB(t)
	facts := map[string]study.Facts{}
	var runs []study.Run
	for i := range st.Problems {
		p := &st.Problems[i]
		facts[p.Key] = study.Facts{F0: new(fstar + startGap), FStar: new(fstar)}
		for _, series := range p.Series {
			for _, config := range series.Configs() {
				params := series.Params(config)
				n, _ := params.Get("N")
				nu, _ := params.Get("nu")
				alpha, _ := params.Get("alpha")
				for seed := range int64(st.Seeds.Tune + st.Seeds.Confirm) {
					if o := model(setup{p.Name, series.Name, params, n.Num, nu.Num, alpha.Num, seed + 1}); !o.skip {
						r := o.run(p)
						r.Series, r.Params, r.Seed = series.Key, series.Identity(config), seed+1
						runs = append(runs, r)
					}
				}
			}
		}
	}
	must(t, db.PutFacts(facts))
	must(t, db.Put(runs))
	return db
}

func written(t testing.TB, db *store.DB, study *study.Study, format string) string {
	t.Helper()
	var b bytes.Buffer
	must(t, reports.Write(&b, db, study, reports.Options{Format: format, Flags: "g.yaml --db x.db"}))
	return b.String()
}

// A tree is a JSON report, or a part of one.
type tree struct {
	t     testing.TB
	value any
}

func parsed(t testing.TB, db *store.DB, study *study.Study) tree {
	t.Helper()
	root := tree{t: t}
	must(t, json.Unmarshal([]byte(written(t, db, study, "json")), &root.value))
	return root
}

const absent = "(absent)"

// at follows a path such as "problems.0.name". In a list, "id=x" picks by field.
func (r tree) at(path string) tree {
	for step := range strings.SplitSeq(path, ".") {
		var next any = absent
		switch v := r.value.(type) {
		case map[string]any:
			if field, ok := v[step]; ok {
				next = field
			}
		case []any:
			i, err := strconv.Atoi(step)
			if key, want, _ := strings.Cut(step, "="); err != nil {
				i = slices.IndexFunc(v, func(item any) bool { return item.(map[string]any)[key] == want })
			}
			if i >= 0 && i < len(v) {
				next = v[i]
			}
		}
		r.value = next
	}
	return r
}

// expect compares the values at paths, numbers to 12 digits.
func (r tree) expect(want map[string]any) {
	r.t.Helper()
	for path, value := range want {
		got := r.at(path).value
		if n, ok := value.(int); ok {
			value = float64(n)
		}
		a, isNumber := got.(float64)
		if b, ok := value.(float64); ok && isNumber && math.Abs(a-b) <= 1e-12*math.Abs(b) {
			continue
		}
		gotText, _ := json.Marshal(got)
		wantText, _ := json.Marshal(value)
		if !bytes.Equal(gotText, wantText) {
			r.t.Errorf("%s = %s, want %s", path, gotText, wantText)
		}
	}
}

// says checks for phrases, however the lines are filled and the tables padded.
func says(t testing.TB, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(strings.ReplaceAll(text, "\n> ", "\n")), " ")
	for _, phrase := range phrases {
		if missing, unwanted := strings.CutPrefix(phrase, "NOT "); strings.Contains(flat, missing) == unwanted {
			t.Errorf("want %q in:\n%s", phrase, text)
		}
	}
}
