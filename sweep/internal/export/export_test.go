package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func stored(t *testing.T, runs ...study.Run) *store.DB {
	t.Helper()
	db, err := store.Create(filepath.Join(t.TempDir(), "s.db"))
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	must(t, db.PutFacts(map[string]study.Facts{"known": {FStar: new(0.5)}}))
	must(t, db.Put(runs))
	return db
}

func written(t *testing.T, db *store.DB, study *study.Study, format string, traces bool) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	must(t, Write(t.Context(), &out, db, study, Options{Format: format, Traces: traces}))
	return &out
}

func series(name, key string, axes ...study.Axis) study.Series {
	return study.Series{Name: name, Key: key, FreshKey: key, Axes: axes}
}

func TestEveryKindOfCell(t *testing.T) {
	n := study.Axis{Name: "N", Values: []study.Value{{Num: 2}, {Num: 10}}}
	own := series("own", "o", study.Axis{Name: "kind", Values: []study.Value{{Text: `=a,"b"`, IsText: true}}})
	own.External = true
	st := &study.Study{Seeds: study.Seeds{Tune: 2, Confirm: 1, From: 10}, Problems: []study.Problem{
		{Name: "z", Key: "unknown", Series: []study.Series{own}},
		{Name: "a", Key: "known", Series: []study.Series{series("ss", "s", n)}}}}
	const kind = `kind="=a,\"b\""`
	db := stored(t,
		study.Run{Series: "o", Params: kind, Seed: 2, Status: study.Failed, Error: "crashed"},
		study.Run{Series: "o", Params: kind, Seed: 1, Status: study.OK, Value: -1, X: []float64{3}, Trace: []study.Point{{Value: -1}}},
		study.Run{Series: "s", Params: "N=10", Seed: 1, Status: study.Diverged, Evals: 7, Trace: []study.Point{{Evals: 7, Value: math.Inf(1)}}},
		study.Run{Series: "s", Params: "N=2", Seed: 10, Status: study.OK, Value: 0.5},
		study.Run{Series: "s", Params: "N=2", Seed: 3, Status: study.OK},  // not a seed of this study
		study.Run{Series: "s", Params: "N=99", Seed: 1, Status: study.OK}, // nor a configuration
		study.Run{Series: "s", Params: "N=2", Seed: 2, Status: study.OK, Value: 2, Evals: 1e9, Iterations: 4, Batch: 5, Seconds: 0.25,
			Notes: study.Notes{Started: 1e12 + 250},
			Trace: []study.Point{{Batch: 2, Value: 3}, {Evals: 1e9, Iteration: 4, Batch: 5, Value: 2}}})

	for _, c := range []struct {
		format string
		traces bool
		want   string
	}{
		{"csv", false, `problem,method,N,nu,alpha,seed,status,gap,value,evals,iterations,batch,seconds,param.kind,number,started
a,ss,2,,,2,ok,1.5,2,1000000000,4,5,0.25,,2,2001-09-09T01:46:40.250Z
a,ss,2,,,10,ok,0,0.5,0,0,0,0,,5,
a,ss,10,,,1,diverged,inf,inf,7,0,0,0,,3,
z,own,,,,1,ok,,-1,0,0,0,0,"'=a,""b""",1,
z,own,,,,2,failed,,,0,0,0,0,"'=a,""b""",2,
`},
		{"csv", true, `problem,method,N,nu,alpha,seed,evals,iteration,batch,gap,value,param.kind
a,ss,2,,,2,0,0,2,2.5,3,
a,ss,2,,,2,1000000000,4,5,1.5,2,
a,ss,10,,,1,7,0,0,inf,inf,
z,own,,,,1,0,0,0,,-1,"'=a,""b"""
`},
		{"json", false, `[
{"problem":"a","method":"ss","N":2,"seed":2,"status":"ok","gap":1.5,"value":2,"evals":1000000000,"iterations":4,"batch":5,"seconds":0.25,"number":2,"started":"2001-09-09T01:46:40.250Z"},
{"problem":"a","method":"ss","N":2,"seed":10,"status":"ok","gap":0,"value":0.5,"evals":0,"iterations":0,"batch":0,"seconds":0,"number":5},
{"problem":"a","method":"ss","N":10,"seed":1,"status":"diverged","gap":null,"value":null,"evals":7,"iterations":0,"batch":0,"seconds":0,"number":3},
{"problem":"z","method":"own","seed":1,"status":"ok","value":-1,"evals":0,"iterations":0,"batch":0,"seconds":0,"param.kind":"=a,\"b\"","number":1,"x":[3]},
{"problem":"z","method":"own","seed":2,"status":"failed","evals":0,"iterations":0,"batch":0,"seconds":0,"param.kind":"=a,\"b\"","number":2,"error":"crashed"}
]
`},
	} {
		if got := written(t, db, st, c.format, c.traces).String(); got != c.want {
			t.Errorf("%s, traces %v:\n%s\nwant:\n%s", c.format, c.traces, got, c.want)
		}
	}
	if got := written(t, stored(t), st, "json", false); json.Unmarshal(got.Bytes(), new([]any)) != nil {
		t.Errorf("with no runs: %s", got)
	}
}

// valueStudy returns a study with one run for each value.
func valueStudy(t *testing.T, values []float64) (*store.DB, *study.Study) {
	var runs []study.Run
	for i, v := range values {
		runs = append(runs, study.Run{Series: "s", Seed: int64(i + 1), Status: study.OK, Value: v})
	}
	return stored(t, runs...), &study.Study{Seeds: study.Seeds{Tune: len(values)},
		Problems: []study.Problem{{Name: "p", Series: []study.Series{series("m", "s")}}}}
}

func TestNumbersRoundTrip(t *testing.T) {
	values := []float64{math.MaxFloat64, math.SmallestNonzeroFloat64, 1e21, 1e21 - 1e6, 1 << 63, 1<<53 + 2, 0.1, -1e-7}
	for random := rand.New(rand.NewPCG(1, 1)); len(values) < 2000; {
		if v := math.Float64frombits(random.Uint64()); !math.IsNaN(v) && !math.IsInf(v, 0) {
			values = append(values, v)
		}
	}
	db, study := valueStudy(t, values)
	records, err := csv.NewReader(written(t, db, study, "csv", false)).ReadAll()
	must(t, err)
	var objects []struct{ Value float64 }
	must(t, json.NewDecoder(written(t, db, study, "json", false)).Decode(&objects))
	for i, want := range values {
		if got, _ := strconv.ParseFloat(records[i+1][8], 64); got != want || objects[i].Value != want {
			t.Errorf("%v came back as %v in CSV and %v in JSON", want, got, objects[i].Value)
		}
	}
}

type brokenWriter struct{ error }

func (w brokenWriter) Write([]byte) (int, error) { return 0, w.error }

func TestErrorsEndTheExport(t *testing.T) {
	db, study := valueStudy(t, []float64{1})
	full := errors.New("full")
	for _, format := range []string{"csv", "json"} {
		if err := Write(t.Context(), brokenWriter{full}, db, study, Options{Format: format}); !errors.Is(err, full) {
			t.Errorf("%s to a full disk: %v", format, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, new(bytes.Buffer), db, study, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted: %v", err)
	}
}

func TestWinnersOfAMaximum(t *testing.T) {
	lr := study.Axis{Name: "lr", Values: []study.Value{{Num: 1}, {Num: 2}}}
	st := &study.Study{Seeds: study.Seeds{Tune: 1, Confirm: 2, From: 2}, Problems: []study.Problem{
		{Name: "p", Key: "known", D: 3, Maximize: true, Series: []study.Series{series("m", "s", lr), series("none", "n")}}}}
	db := stored(t,
		study.Run{Series: "n", Seed: 1, Status: study.Diverged},
		study.Run{Series: "s", Params: "lr=1", Seed: 1, Status: study.OK, Value: -1},
		study.Run{Series: "s", Params: "lr=2", Seed: 1, Status: study.OK, Value: 0.25},
		study.Run{Series: "s", Params: "lr=2", Seed: 2, Status: study.OK, Notes: study.Notes{Stop: "budget", StandardError: new(0.125)}},
		study.Run{Series: "s", Params: "lr=2", Seed: 3, Status: study.Diverged})
	var out bytes.Buffer
	must(t, Write(t.Context(), &out, db, st, Options{Winners: true}))
	const want = `problem,method,N,nu,alpha,seed,status,gap,value,evals,iterations,batch,seconds,param.lr,stage,d,f0,fstar,number,started
p,m,,,,1,ok,0.25,0.25,0,0,0,0,2,tune,3,,0.5,2,
p,m,,,,2,ok,0.5,0,0,0,0,0,2,confirm,3,,0.5,3,
p,m,,,,3,diverged,inf,inf,0,0,0,0,2,confirm,3,,0.5,4,
`
	if out.String() != want {
		t.Errorf("got:\n%s", &out)
	}
	if got := written(t, db, st, "json", false); !bytes.Contains(got.Bytes(), []byte(`"stop":"budget","standard_error":0.125}`)) {
		t.Errorf("got:\n%s", got)
	}
}
