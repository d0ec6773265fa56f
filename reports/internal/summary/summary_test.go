package summary

import (
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

func TestThinnedAxisKeepsTheWinner(t *testing.T) {
	series := &study.Series{Axes: []study.Axis{{Name: "lr", Values: make([]study.Value, 101)}}}
	if got, want := shownPlaces(series, 0, 42, 5), []int{0, 25, 42, 75, 100}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestIterationsAreLinedUpAcrossSeeds(t *testing.T) {
	got := byIteration([]run{
		{Trace: []study.Point{{Value: 8}, {Iteration: 4, Value: 4}, {Iteration: 8, Value: 0}}},
		{Trace: []study.Point{{Value: 8}, {Value: 8}, {Iteration: 1, Value: 5}, {Iteration: 6, Value: 4}}},
	}, scale{})
	if !slices.Equal(got.X, []float64{0, 1, 6}) || !slices.Equal(got.Mean, []float64{8, 6, 3}) ||
		!slices.Equal(got.Min, []float64{8, 5, 2}) || !slices.Equal(got.Max, []float64{8, 7, 4}) {
		t.Errorf("got %+v", got)
	}
}
