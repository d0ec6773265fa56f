package summary

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// table has one seed for each of the values 1, 2, … of an axis. NaN fails, and
// a negative value is missing.
func table(method, axis string, values ...float64) *rank.Table {
	series := &store.Series{Method: method, Axes: []store.Axis{{Name: axis}}}
	for i := range values {
		series.Axes[0].Values = append(series.Axes[0].Values, store.Value{Num: float64(i + 1)})
	}
	t := rank.New(&store.Study{Seeds: store.Seeds{Tune: 1}}, &store.Problem{}, series)
	for config, v := range values {
		switch {
		case math.IsNaN(v):
			t.Set(config, 1, store.Failed, v)
		case math.IsInf(v, 1):
			t.Set(config, 1, store.Diverged, v)
		case v >= 0:
			t.Set(config, 1, store.OK, v)
		}
	}
	return t
}

func TestWarnings(t *testing.T) {
	inf, failed := math.Inf(1), math.NaN()
	for _, c := range []struct {
		table *rank.Table
		want  string
	}{
		{table("ss", "alpha", 3, 1, inf), ""},
		{table("ss", "alpha", 1), ""},
		{table("ss", "alpha", 1, 2, -1), ""},
		{table("ss", "alpha", 1, 2), "the best α, 2^0, is the smallest"},
		{table("ss", "alpha", 2, 1), "the best α, 2^1, is the largest"},
		{table("ss", "alpha", 11, 10, 12), "no better than the start"},
		{table("ss", "alpha", inf, inf), "every configuration diverged;"},
		{table("ss", "theta", 1, 2, 3), ""},
		{table("program", "lr", 3, 2, 1), "the best lr, 3, is the largest"},
		{table("program", "lr", 2, 1), ""},
		{table("program", "lr", failed, failed), "every run failed"},
		{table("program", "lr", failed, inf), "diverged or failed"},
	} {
		got := Warnings(c.table, store.Facts{F0: new(10.0)})
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestThinnedAxisKeepsTheWinner(t *testing.T) {
	series := table("program", "lr", make([]float64, 101)...).Series
	if got, want := digits(series, 0, 42, 5), []int{0, 25, 42, 75, 100}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestIterationsAreLinedUpAcrossSeeds(t *testing.T) {
	got := byIteration([]run{
		{Trace: []store.Point{{Value: 8}, {Iteration: 4, Value: 4}, {Iteration: 8, Value: 0}}},
		{Trace: []store.Point{{Value: 8}, {Value: 8}, {Iteration: 1, Value: 5}, {Iteration: 6, Value: 4}}},
	}, scale{})
	if !slices.Equal(got.X, []float64{0, 1, 6}) || !slices.Equal(got.Mean, []float64{8, 6, 3}) ||
		!slices.Equal(got.Min, []float64{8, 5, 2}) || !slices.Equal(got.Max, []float64{8, 7, 4}) {
		t.Errorf("got %+v", got)
	}
}
