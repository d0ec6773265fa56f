package stats

import (
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// An Influence tells how much one parameter matters to the scores of a search.
type Influence struct {
	Share float64 // of the variance of the scores' ranks, beyond what chance explains
	P     float64 // of the F test that it explains nothing
}

// Influences estimates the effect of each parameter on its own. groups[p][i] is
// the group, from 0, that configuration i falls in by its value of parameter p,
// or -1 where p does not apply.
//
// It works on ranks, so diverged runs count and outliers do not dominate. The
// parameters take turns, the strongest first, and each explains only what the
// earlier ones have left. A search that narrows in on good values ties the
// parameters to each other, and an idle one would otherwise share in the credit.
func Influences(groups [][]int, scores []float64) []Influence {
	left := Ranks(scores)
	_, total, _ := fitGroups(make([]int, len(left)), left)
	influences, done := make([]Influence, len(groups)), make([]bool, len(groups))
	for range groups {
		strongest, strongestFit := -1, []float64(nil)
		for p := range groups {
			if done[p] {
				continue
			}
			influence, fit := explain(groups[p], left, total)
			influences[p] = influence
			if strongest < 0 || influence.Share > influences[strongest].Share {
				strongest, strongestFit = p, fit
			}
		}
		done[strongest] = true
		for i := range left {
			left[i] -= strongestFit[i]
		}
	}
	return influences
}

// explain is a one-way analysis of variance. Its share is ω².
func explain(groups []int, values []float64, total float64) (Influence, []float64) {
	fit, within, count := fitGroups(groups, values)
	between, members := 0.0, 0
	for i, g := range groups {
		if g >= 0 {
			between += fit[i] * fit[i]
			members++
		}
	}
	if count < 2 || members <= count || between <= 1e-9*total {
		return Influence{P: 1}, make([]float64, len(values))
	}
	freedomBetween, freedomWithin := float64(count-1), float64(members-count)
	byChance := freedomBetween * within / freedomWithin
	return Influence{
		Share: max(between-byChance, 0) / total,
		P:     mathext.RegIncBeta(freedomWithin/2, freedomBetween/2, within/(within+between)),
	}, fit
}

// fitGroups returns, for each value, how far the mean of its group lies from the
// mean of all groups. It also returns the sum of squares within the groups, and
// how many groups have members.
func fitGroups(groups []int, values []float64) (fit []float64, within float64, count int) {
	members := make([][]float64, slices.Max(groups)+1)
	for i, g := range groups {
		if g >= 0 {
			members[g] = append(members[g], values[i])
		}
	}
	overall, means := Mean(slices.Concat(members...)), make([]float64, len(members))
	for g := range members {
		if len(members[g]) > 0 {
			means[g] = Mean(members[g])
			count++
		}
	}
	fit = make([]float64, len(values))
	for i, g := range groups {
		if g >= 0 {
			fit[i] = means[g] - overall
			within += (values[i] - means[g]) * (values[i] - means[g])
		}
	}
	return fit, within, count
}
