package rank

import (
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/store"
)

// oneAxis has one seed for each of the values 1, 2, … of an axis. NaN fails, and
// a negative value is missing.
func oneAxis(method, axis string, values ...float64) *Table {
	series := &store.Series{Method: method, Axes: []store.Axis{{Name: axis}}}
	for i := range values {
		series.Axes[0].Values = append(series.Axes[0].Values, store.Value{Num: float64(i + 1)})
	}
	t := New(&store.Study{Seeds: store.Seeds{Tune: 1}}, &store.Problem{}, series)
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
		table *Table
		want  string
	}{
		{oneAxis("ss", "alpha", 3, 1, inf), ""},
		{oneAxis("ss", "alpha", 1), ""},
		{oneAxis("ss", "alpha", 1, 2, -1), ""},
		{oneAxis("ss", "alpha", 1, 2), "the best α, 2^0, is the smallest"},
		{oneAxis("ss", "alpha", 2, 1), "the best α, 2^1, is the largest"},
		{oneAxis("ss", "alpha", 11, 10, 12), "no better than the start"},
		{oneAxis("ss", "alpha", inf, inf), "every configuration diverged;"},
		{oneAxis("ss", "theta", 1, 2, 3), ""},
		{oneAxis("program", "lr", 3, 2, 1), "the best lr, 3, is the largest"},
		{oneAxis("program", "lr", 2, 1), ""},
		{oneAxis("program", "lr", failed, failed), "every run failed"},
		{oneAxis("program", "lr", failed, inf), "diverged or failed"},
	} {
		got := Warnings(c.table, store.Facts{F0: new(10.0)})
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
