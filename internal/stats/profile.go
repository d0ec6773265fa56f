package stats

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// Profile is a step function: from X[i] on, a method has solved the share
// Share[i] of the problems. X is finite and strictly ascending, and is empty for
// a method that solved nothing.
type Profile struct {
	X, Share []float64

	solved []solution // ascending
}

type solution struct {
	x   float64
	row int // of the costs
}

// At returns the share of the problems solved at x or below.
func (p Profile) At(x float64) float64 {
	steps := sort.Search(len(p.X), func(i int) bool { return p.X[i] > x })
	if steps == 0 {
		return 0
	}
	return p.Share[steps-1]
}

// resamples is the size of a bootstrap. It puts the ends of a 95% band on the
// 11th lowest and highest share.
const resamples = 401

// Band returns a 95% bootstrap interval for each Share. Rows of the costs that have
// the same entry in groups, counted from 0, are drawn together, as they are not
// independent. The draws are fixed, and do not depend on how the groups are numbered.
func (p Profile) Band(groups []int) (low, high []float64) {
	type group struct {
		size   int
		solved []int // the place in X of each row that was solved, ascending
	}
	all := make([]group, slices.Max(groups)+1)
	for _, g := range groups {
		all[g].size++
	}
	for _, s := range p.solved {
		all[groups[s.row]].solved = append(all[groups[s.row]].solved, sort.SearchFloat64s(p.X, s.x))
	}
	slices.SortFunc(all, func(a, b group) int { return cmp.Or(a.size-b.size, slices.Compare(a.solved, b.solved)) })
	random := rand.NewPCG(1, 1)
	shares, solvedAt := make([][]float64, len(p.X)), make([]int, len(p.X)+1)
	for range resamples {
		clear(solvedAt)
		total, solved := 0, 0
		for range all {
			drawn := all[random.Uint64()%uint64(len(all))]
			total += drawn.size
			for _, i := range drawn.solved {
				solvedAt[i]++
			}
		}
		for i := range p.X {
			solved += solvedAt[i]
			shares[i] = append(shares[i], float64(solved)/float64(total))
		}
	}
	for _, values := range shares {
		slices.Sort(values)
		low, high = append(low, Percentile(values, 2.5)), append(high, Percentile(values, 97.5))
	}
	return low, high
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
		var solved []solution
		for p, row := range costs {
			if row[m] < math.Inf(1) {
				solved = append(solved, solution{measure(p, row[m]), p})
			}
		}
		slices.SortFunc(solved, func(a, b solution) int { return cmp.Compare(a.x, b.x) })
		all[m].solved = solved
		for i, s := range solved {
			if s.x < math.Inf(1) && (i == len(solved)-1 || solved[i+1].x > s.x) {
				all[m].X = append(all[m].X, s.x)
				all[m].Share = append(all[m].Share, float64(i+1)/float64(len(costs)))
			}
		}
	}
	return all
}
