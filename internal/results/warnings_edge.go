package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// An edge is the end of an axis that a winner sits at.
type edge int

const (
	inside edge = iota
	lowEdge
	highEdge
)

// edgeWarning tells if a better value may lie beyond an end of an axis.
func edgeWarning(t *Table, winner int, axis study.Axis) string {
	value, applies := t.Series.Params(winner).Get(axis.Name)
	if !applies || !worthChecking(axis) || math.IsInf(t.Score(winner), 1) {
		return ""
	}
	var at edge
	if t.Series.Sampled() {
		at = sampledEdge(t, value, axis)
	} else {
		at = gridEdge(t, winner, axis)
	}
	places := map[edge]string{lowEdge: "the smallest in the grid", highEdge: "the largest in the grid"}
	if place := Position(axis, value); axis.Range != nil || place > 0 && place < 1 && t.Series.Sampled() {
		places = map[edge]string{lowEdge: "near the bottom of its range", highEdge: "near the top of its range"}
	}
	if at == inside {
		return ""
	}
	return fmt.Sprintf("the best %s, %s, is %s; a %s one may do better",
		Symbol(axis.Name), Written(axis.Name, value), places[at], map[edge]string{lowEdge: "smaller", highEdge: "larger"}[at])
}

// worthChecking picks the step, the radius and every range. Any other numeric
// axis without a default could be a method's step size, so it counts if it has an inside.
func worthChecking(axis study.Axis) bool {
	switch role := axis.Role(); {
	case axis.Range != nil:
		return true
	case !axis.Numeric() || role == study.Group:
		return false
	case role == study.Step || role == study.Radius:
		return len(axis.Values) > 1
	}
	return axis.Default == nil && len(axis.Values) > 2
}

func gridEdge(t *Table, winner int, axis study.Axis) edge {
	line := t.Line(winner, axis.Name)
	matters := func(neighbour int) bool {
		if axis.Role() == study.Radius && betterOnSomeSeed(t, neighbour, winner) {
			return false // any change of the radius sends a noisy run on another path
		}
		return axis.Role() == study.Step || t.Score(neighbour)-t.Score(winner) > negligible(t, winner)
	}
	switch last := len(line) - 1; {
	case last > 0 && winner == line[0] && matters(line[1]):
		return lowEdge
	case last > 0 && winner == line[last] && matters(line[last-1]):
		return highEdge
	}
	return inside
}

func betterOnSomeSeed(t *Table, config, other int) bool {
	for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
		if t.Has(config, seed) && t.Has(other, seed) && t.Loss(config, seed) < t.Loss(other, seed) {
			return true
		}
	}
	return false
}

// negligible returns the largest change in the winner's score that is of no interest: 1% of
// its gap, or else of its gain on the start. Without either, and in a program, any digit can matter.
func negligible(t *Table, winner int) float64 {
	from := cmp.Or(t.Facts.FStar, t.Facts.F0)
	if from == nil || t.Problem.IsProgram() {
		return 0
	}
	return 0.01 * math.Abs(t.Value(t.Score(winner))-*from)
}

// sampledEdge finds a winner in the outer twentieth of an axis. On an axis that
// does not matter a search ends anywhere, so most of the best configurations
// must lie in the same outer quarter.
func sampledEdge(t *Table, value study.Value, axis study.Axis) edge {
	var places []float64
	for _, c := range t.lowestMeans(min(max(len(t.Configs)/8, 3), 9)) {
		if v, ok := t.Series.Params(c).Get(axis.Name); ok {
			places = append(places, Position(axis, v))
		}
	}
	own := Position(axis, value)
	if len(places) == 0 {
		return inside
	}
	slices.Sort(places)
	switch typical := places[len(places)/2]; {
	case own <= 0.05 && axis.Range != nil && axis.Range.Low == 0: // most such ranges cannot go lower
	case own <= 0.05 && typical <= 0.25:
		return lowEdge
	case own >= 0.95 && typical >= 0.75:
		return highEdge
	}
	return inside
}

// Position returns how far along an axis a value lies, from 0 to 1.
func Position(axis study.Axis, v study.Value) float64 {
	if axis.Range != nil {
		return axis.Range.Share(v.Num)
	}
	return float64(axis.Nearest(v)) / float64(len(axis.Values)-1)
}

// BestSoFar returns the configuration with the lowest finite MeanLoss, or None. A
// sampling search has no winner until its last runs, and this stands in for one.
func (t *Table) BestSoFar() int {
	return append(t.lowestMeans(1), None)[0]
}

// lowestMeans returns up to k configurations with the lowest MeanLoss.
func (t *Table) lowestMeans(k int) []int {
	configs := slices.DeleteFunc(slices.Clone(t.Configs), func(c int) bool { return !number.Finite(t.MeanLoss(c)) })
	slices.SortStableFunc(configs, func(a, b int) int { return cmp.Compare(t.MeanLoss(a), t.MeanLoss(b)) })
	return configs[:min(k, len(configs))]
}

// Losses returns the losses of the tuning seeds that a configuration has.
func (t *Table) Losses(config int) []float64 {
	var losses []float64
	for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
		if t.Has(config, seed) {
			losses = append(losses, t.Loss(config, seed))
		}
	}
	return losses
}

// MeanLoss returns the mean of Losses, or NaN if there are none. Unlike Score, it
// compares configurations to which a search has given different numbers of seeds.
func (t *Table) MeanLoss(config int) float64 { return stats.Mean(t.Losses(config)) }
