package results

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

var inf = math.Inf(1)

func numbers(name string, values ...float64) study.Axis {
	a := study.Axis{Name: name}
	for _, v := range values {
		a.Values = append(a.Values, study.Value{Num: v})
	}
	return a
}

// filled has two values of N with two of α each. NaN is missing, and -1 failed.
func filled(rule string, maximize bool, values [4][3]float64) *Table {
	t := New(&study.Study{Select: rule, Maximize: maximize, Seeds: study.Seeds{Tune: 3}}, &study.Problem{},
		&study.Series{Axes: []study.Axis{numbers("N", 1, 5), numbers("alpha", 1, 2)}})
	for c, seeds := range values {
		for i, v := range seeds {
			if status, odd := map[float64]study.Status{inf: study.Diverged, -1: study.Failed}[v]; odd {
				t.Set(c, i+1, status, inf)
			} else if !math.IsNaN(v) {
				t.Set(c, i+1, study.OK, v)
			}
		}
	}
	return t
}

func TestWinner(t *testing.T) {
	nan := math.NaN()
	mixed := [4][3]float64{{1, 1, inf}, {2, 2, 8}, {5, 7, 6}, {0, -1, 0}}
	for name, c := range map[string]struct {
		table        *Table
		winner, open int
	}{
		"worst":                   {filled("worst", false, mixed), 2, 0},
		"median":                  {filled("median", false, mixed), 0, 0},
		"mean":                    {filled("mean", false, mixed), 1, 0},
		"maximise":                {filled("worst", true, [4][3]float64{{9, 9, inf}, {3, 4, 3}, {2, 9, 9}, {9, -1, 9}}), 1, 0},
		"ties go to the smallest": {filled("worst", false, [4][3]float64{{4, 4, 4}, {3, 3, 3}, {1, 3, 1}, {3, 0, 0}}), 1, 0},
		"all diverged":            {filled("worst", false, [4][3]float64{{inf, 1, 1}, {1, inf, 1}, {1, 1, inf}, {inf, inf, inf}}), None, 0},
		"beaten":                  {filled("worst", false, [4][3]float64{{3, 3, 3}, {4, nan, nan}, {5, 5, 5}, {inf, nan, nan}}), 0, 0},
		"a tie is not beaten":     {filled("worst", false, [4][3]float64{{3, nan, nan}, {3, 3, 3}, {5, 5, 5}, {6, 6, 6}}), 1, 2},
		"incomplete cannot win":   {filled("worst", false, [4][3]float64{{1, 1, nan}, {3, 3, 3}, {nan, nan, nan}, {9, nan, nan}}), 1, 6},
		"one seed of a median":    {filled("median", false, [4][3]float64{{3, 3, 3}, {9, nan, nan}, {5, 5, 5}, {9, 9, nan}}), 0, 2},
	} {
		if got := c.table; got.Winner() != c.winner || got.Open() != c.open || got.Finished() != (c.open == 0) {
			t.Errorf("%s: winner %d with %d open, want %d and %d", name, got.Winner(), got.Open(), c.winner, c.open)
		}
	}
}

func TestSharedWinnerHasTheBestMeanRank(t *testing.T) {
	db, err := store.Create(filepath.Join(t.TempDir(), "test.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	// By N = 1, 0.5d, d the ranks are (1, 2, 3), (3, 1.5, 1.5) and (3, 2, 1). The
	// last two tie at 5.5/3, and the smaller N takes it. The mean value would pick d.
	st := &study.Study{Shared: true, Select: "worst", Seeds: study.Seeds{Tune: 1}}
	var runs []study.Run
	for i, values := range [][]float64{{1, 2, 3}, {9, 5, 5}, {2000, 1000, 0}, nil} {
		d := float64(4 + 2*i)
		axis := numbers("N", 1, d/2, d)
		axis.Written = map[string]study.Value{"1": {Num: 1}, "0.5d": {Num: d / 2}, "d": {Num: d}}
		s := study.Series{Name: "m", Key: string(rune('a' + i)), Axes: []study.Axis{axis}}
		st.Problems = append(st.Problems, study.Problem{Name: s.Key, HeldOut: values == nil, Series: []study.Series{s}})
		for c, v := range values {
			runs = append(runs, study.Run{Series: s.Key, Params: s.Identity(c), Seed: 1, Status: study.OK, Value: v})
		}
	}
	heldOut, _ := st.Narrow([]string{"d"}, nil)
	for _, part := range [][]study.Run{runs[1:], runs[:1]} {
		if err := db.Put(part); err != nil {
			t.Fatal(err)
		}
		err := Walk(db, heldOut, func(table *Table) error {
			rank, _, n := table.MeanRank()
			if whole := len(part) == 1; table.Finished() != whole || whole && (table.Series.Identity(table.Winner()) != "N=5" || n != "0.5d" || rank != 5.5/3) {
				t.Errorf("finished = %v, winner %d (%s) with mean rank %v", table.Finished(), table.Winner(), n, rank)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
