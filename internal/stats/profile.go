package stats

import (
	"math"
	"slices"
	"sort"
)

// Profile is a step function: from X[i] on, a method has solved the share
// Share[i] of the problems. X is finite and strictly ascending, and is empty for
// a method that solved nothing.
type Profile struct {
	X, Share []float64
}

// At returns the share of the problems solved at x or below.
func (p Profile) At(x float64) float64 {
	steps := sort.Search(len(p.X), func(i int) bool { return p.X[i] > x })
	if steps == 0 {
		return 0
	}
	return p.Share[steps-1]
}

// DataProfiles returns each method's data profile (Moré and Wild, SIAM J. Optim.
// 20(1), 2009): the share of problems solved within X·(d + 1) evaluations.
//
// costs[p][m] is the number of evaluations that method m took to solve problem
// p, or +Inf if it did not, and dims[p] is that problem's d. All rows have the
// same length. A problem that no method solved still counts in the total.
func DataProfiles(costs [][]float64, dims []int) []Profile {
	return profiles(costs, func(p int, cost float64) float64 { return cost / float64(dims[p]+1) })
}

// PerformanceProfiles returns each method's performance profile: the share of
// problems solved within X times the lowest cost of any method. costs is as for
// [DataProfiles]. Where the lowest cost is 0, only methods that match it count.
func PerformanceProfiles(costs [][]float64) []Profile {
	return profiles(costs, func(p int, cost float64) float64 {
		best := cost
		for _, other := range costs[p] {
			best = min(best, nanLast(other))
		}
		if cost == best {
			return 1
		}
		return cost / best
	})
}

// profiles returns each method's distribution of measure, which sees only finite
// costs.
func profiles(costs [][]float64, measure func(problem int, cost float64) float64) []Profile {
	if len(costs) == 0 {
		return nil
	}
	all := make([]Profile, len(costs[0]))
	for m := range all {
		var xs []float64
		for p, row := range costs {
			if row[m] < math.Inf(1) {
				xs = append(xs, measure(p, row[m]))
			}
		}
		slices.Sort(xs)
		for i, x := range xs {
			if x < math.Inf(1) && (i == len(xs)-1 || xs[i+1] > x) {
				all[m].X = append(all[m].X, x)
				all[m].Share = append(all[m].Share, float64(i+1)/float64(len(costs)))
			}
		}
	}
	return all
}
