package results

import (
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

// oneAxis has one seed for each of the values 1, 2, … of an axis. NaN fails, and
// a negative value is missing.
func oneAxis(method, axis string, values ...float64) *Table {
	series := &study.Series{Method: method, UsersMethod: method == "mine", Axes: []study.Axis{{Name: axis}}}
	for i := range values {
		series.Axes[0].Values = append(series.Axes[0].Values, study.Value{Num: float64(i + 1)})
	}
	if axis == "theta" {
		series.Axes[0].Default = &study.Value{Num: 0.9}
	}
	t := New(&study.Study{Seeds: study.Seeds{Tune: 1}}, &study.Problem{Kind: method}, series)
	for config, v := range values {
		switch {
		case math.IsNaN(v):
			t.Set(config, 1, study.Failed, v)
		case math.IsInf(v, 1):
			t.Set(config, 1, study.Diverged, v)
		case v >= 0:
			t.Set(config, 1, study.OK, v)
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
		{oneAxis("ss", "nu", 1, 1.5, 9), "the best ν, 1, is the smallest"},
		{oneAxis("ss", "nu", 1, 1.001, 9), ""},
		{oneAxis("mine", "spread", 3, 2, 1), "the best spread, 3, is the largest"},
		{oneAxis("mine", "spread", 1, 1, 1), "spread changed no result"},
		{oneAxis("program", "lr", 1, 1.001, 1.002), "the best lr, 1, is the smallest"},
		{oneAxis("program", "lr", 1, 1, 2), ""},
		{oneAxis("program", "lr", 3, 2, 1), "the best lr, 3, is the largest"},
		{oneAxis("program", "lr", 2, 1), ""},
		{oneAxis("program", "lr", failed, failed), "every run failed"},
		{oneAxis("program", "lr", failed, inf), "diverged or failed"},
	} {
		c.table.Facts = study.Facts{F0: new(10.0)}
		got := c.table.Warnings()
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestEdgeOfARange(t *testing.T) {
	for want, values := range map[string][]float64{ // best first
		"the best lr, 0.09, is near the top of its range":      {0.09, 0.05, 0.07, 1e-3, 1e-4},
		"the best lr, 1.1e-5, is near the bottom of its range": {1.1e-5, 2e-5, 3e-5, 1e-2, 0.1},
		"NOT inside":      {2e-3, 1e-3, 3e-3, 1e-5, 0.1}, // it would be at the bottom on a linear scale
		"NOT by accident": {0.09, 1e-3, 2e-5, 1e-4, 1e-2},
	} {
		series := &study.Series{Search: &study.Search{Runs: len(values)},
			Axes: []study.Axis{{Name: "lr", Range: &study.Range{Low: 1e-5, High: 0.1, Log: true}}}}
		for _, v := range values {
			series.List = append(series.List, study.Params{{Name: "lr", Value: study.Value{Num: v}}})
		}
		table := New(&study.Study{Seeds: study.Seeds{Tune: 1}}, &study.Problem{}, series)
		table.searched = true
		for config := range values {
			table.Set(config, 1, study.OK, float64(config))
		}
		table.Facts = study.Facts{}
		got := strings.Join(table.Warnings(), "")
		if none := strings.HasPrefix(want, "NOT"); none && got != "" || !none && !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
