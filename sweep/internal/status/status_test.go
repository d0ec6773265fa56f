package status

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// On each of three problems to maximise, the larger step ends 1 below the maximum.
func TestMaximaWithOneWarning(t *testing.T) {
	db, err := store.Create(filepath.Join(t.TempDir(), "s.db"))
	if err != nil {
		t.Fatal(err)
	}
	step := study.Axis{Name: "size", Declared: study.Step, Values: []study.Value{{Num: 1}, {Num: 3}}}
	st := &study.Study{Seeds: study.Seeds{Tune: 1}}
	for _, name := range []string{"a", "b", "c"} {
		series := study.Series{Name: "m", Key: name, FreshKey: name, Axes: []study.Axis{step}}
		st.Problems = append(st.Problems, study.Problem{Name: name, Key: name, Maximize: true, Series: []study.Series{series}})
		err = errors.Join(err, db.PutFacts(map[string]study.Facts{name: {FStar: new(10.0)}}), db.Put([]study.Run{
			{Series: name, Params: "size=1", Seed: 1, Status: study.OK, Value: 5, Iterations: 1},
			{Series: name, Params: "size=3", Seed: 1, Status: study.OK, Value: 9, Iterations: 1},
		}))
	}
	s, errOf := Of(db, st)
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
	st := &study.Study{Seeds: study.Seeds{Confirm: 7}, Problems: []study.Problem{{Series: make([]study.Series, 4)}}}
	if got := SeedsAdvice(st); !strings.Contains(got, "between 4 methods needs at least 8") {
		t.Errorf("got %q", got)
	}
	st.Seeds.Confirm = 8
	if got := SeedsAdvice(st); got != "" {
		t.Errorf("got %q", got)
	}
}
