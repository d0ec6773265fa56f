package store

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"testing"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// opened opens a database until the test ends.
func opened(t *testing.T, open func(string) (*DB, error), path string) *DB {
	t.Helper()
	db, err := open(path)
	noError(t, err)
	t.Cleanup(func() { noError(t, db.Close()) })
	return db
}

func freshPath(t *testing.T) string { return filepath.Join(t.TempDir(), "s.db") }

func scalar[T any](t *testing.T, db *DB, query string) (v T) {
	t.Helper()
	noError(t, db.sql.QueryRow(query).Scan(&v))
	return v
}

func TestRunsComeBackAsTheyWerePut(t *testing.T) {
	s := &Series{Key: "tuning", FreshKey: "fresh", Axes: []Axis{{Name: "k", Values: []Value{{Text: "'; DROP TABLE runs; --", IsText: true}}}}}
	id, inf := s.Identity(0), math.Inf(1)
	want := []Run{
		{Series: "tuning", Params: id, Seed: 1, Status: OK, Value: 5e-324, Evals: 1 << 53, Iterations: 2, Batch: 3, Seconds: 0.1, Trace: []Point{{Evals: 1, Iteration: 2, Batch: 3, Value: 4}}},
		{Series: "tuning", Params: id, Seed: 2, Status: Failed, Value: inf, Trace: []Point{}, Error: "a\x00b\xff"},
		{Series: "fresh", Params: id, Seed: 3, Status: OK, Value: -2, Trace: []Point{}, X: []float64{1, -0.1}},
		{Series: "fresh", Params: id, Seed: 4, Status: Diverged, Value: inf, Trace: []Point{{Value: inf}}},
	}
	db := opened(t, Create, freshPath(t))
	noError(t, db.Put([]Run{
		{Series: "tuning", Params: id, Seed: 1, Status: Failed}, // to be replaced
		{Series: "tuning", Params: id, Seed: 3, Status: OK},     // scored on the wrong samples for a confirming seed
	}))
	noError(t, db.Put([]Run{want[3], want[1], want[2], want[0]}))
	got, err := db.Runs(s, 0, Seeds{Tune: 2, Confirm: 2, From: 3}, true)
	if noError(t, err); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if n := scalar[int](t, db, "SELECT count(*) FROM details"); n != 5 {
		t.Errorf("5 runs have %d traces", n)
	}
}

func TestPutIsAllOrNothing(t *testing.T) {
	db := opened(t, Create, freshPath(t))
	if err := db.Put([]Run{{Series: "s", Seed: 1, Status: OK}, {Series: "s", Seed: 2, Status: "unheard of"}}); err == nil {
		t.Error("an unknown status was stored")
	}
	if n := scalar[int](t, db, "SELECT (SELECT count(*) FROM runs) + (SELECT count(*) FROM details)"); n != 0 {
		t.Errorf("%d rows are left of a failed Put", n)
	}
}

func TestOutcomesCrossPagesAndHoldNoLock(t *testing.T) {
	path := freshPath(t)
	writer := opened(t, Create, path)
	runs := make([]Run, 20_003) // a page ends inside a configuration
	want := map[Outcome]int{}
	for i := range runs {
		r := Run{Series: "s", Params: strconv.Itoa(i / 7), Seed: int64(i % 7), Status: []Status{OK, Diverged, Failed}[i%3], Value: math.Inf(1)}
		if r.Status == OK {
			r.Value = float64(i)
		}
		runs[i], want[Outcome{r.Params, r.Seed, r.Status, r.Value}] = r, 1
	}
	noError(t, writer.Put(runs))
	got := map[Outcome]int{}
	noError(t, opened(t, Open, path).Outcomes("s", func(o Outcome) {
		if got[o]++; len(got) == 1 {
			noError(t, writer.Put([]Run{{Series: "other", Status: OK}}))
		}
	}))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the %d outcomes are not the %d that were put, each once", len(got), len(want))
	}
}

func TestLastTunedStudyComesFirst(t *testing.T) {
	db := opened(t, Create, freshPath(t))
	whole := &Study{Name: "a", Problems: []Problem{{Name: "p"}, {Name: "q"}}}
	part, err := whole.Narrow([]string{"q"}, nil)
	noError(t, err)
	noError(t, db.PutStudy(whole))
	noError(t, db.PutStudy(&Study{Name: "b"}))
	_, err = db.sql.Exec("UPDATE studies SET tuned_at = tuned_at + 1000000000000") // as if the clock were then set back
	noError(t, err)
	noError(t, db.PutStudy(part))
	got, err := db.Studies()
	if noError(t, err); !reflect.DeepEqual(got, []*Study{whole, {Name: "b"}}) {
		t.Errorf("got %+v", got)
	}
}

// These texts are keys in users' databases, so they can never change.
func TestIdentities(t *testing.T) {
	constant, search := Value{Text: "constant", IsText: true}, Value{Text: "é", IsText: true}
	s := &Series{Axes: []Axis{
		{Name: "N", Values: []Value{{Num: 5}, {Num: 1e6}}},
		{Name: "alpha", Values: []Value{{Num: 1e-8}, {Num: 0.125}}, When: "step", Is: []Value{constant}},
		{Name: "step", Values: []Value{constant, search}, Default: &constant},
	}}
	var got []string
	for _, c := range s.Configs() {
		got = append(got, s.Identity(c))
	}
	want := []string{"N=5 alpha=1e-08", `N=5 step="\u00e9"`, "N=5 alpha=0.125",
		"N=1e+06 alpha=1e-08", `N=1e+06 step="\u00e9"`, "N=1e+06 alpha=0.125"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
