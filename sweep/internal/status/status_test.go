package status

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/store"
)

// On each of three problems to maximise, the larger step ends 1 below the maximum.
func TestMaximaWithOneWarning(t *testing.T) {
	db, err := store.Create(filepath.Join(t.TempDir(), "s.db"))
	if err != nil {
		t.Fatal(err)
	}
	step := store.Axis{Name: "size", Declared: store.Step, Values: []store.Value{{Num: 1}, {Num: 3}}}
	study := &store.Study{Seeds: store.Seeds{Tune: 1}}
	for _, name := range []string{"a", "b", "c"} {
		series := store.Series{Name: "m", Key: name, FreshKey: name, Axes: []store.Axis{step}}
		study.Problems = append(study.Problems, store.Problem{Name: name, Key: name, Maximize: true, Series: []store.Series{series}})
		err = errors.Join(err, db.PutFacts(map[string]store.Facts{name: {FStar: new(10.0)}}), db.Put([]store.Run{
			{Series: name, Params: "size=1", Seed: 1, Status: store.OK, Value: 5, Iterations: 1},
			{Series: name, Params: "size=3", Seed: 1, Status: store.OK, Value: 9, Iterations: 1},
		}))
	}
	s, errOf := Of(db, study)
	if err := errors.Join(err, errOf, db.Close()); err != nil {
		t.Fatal(err)
	}
	if gap := *s.Problems[0].Methods[0].Score; gap != 1 {
		t.Errorf("the gap is %v", gap)
	}
	want := []string{"on all 3 problems, m: the best size, 3, is the largest in the grid; a larger one may do better"}
	if got := s.GroupedWarnings(); !slices.Equal(got, want) || len(s.Warnings) != 3 {
		t.Errorf("got %q from %q", got, s.Warnings)
	}
}

func TestSeedsAdvice(t *testing.T) {
	study := &store.Study{Seeds: store.Seeds{Confirm: 7}, Problems: []store.Problem{{Series: make([]store.Series, 4)}}}
	if got := SeedsAdvice(study); !strings.Contains(got, "between 4 methods needs at least 8") {
		t.Errorf("got %q", got)
	}
	study.Seeds.Confirm = 8
	if got := SeedsAdvice(study); got != "" {
		t.Errorf("got %q", got)
	}
}
