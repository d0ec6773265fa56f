package engine

import (
	"container/heap"
	"iter"
	"slices"

	"github.com/sweep/sweep/sweep/internal/search"
)

// A Shard is part Index, from 1, of Count. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// A dealer gives each piece of work to the shard that has the least so far. Fed
// the longest first, it evens the shards out.
type dealer []shardLoad

type shardLoad struct {
	index int
	load  float64
}

func newDealer(count int) *dealer {
	d := make(dealer, max(count, 1))
	for i := range d {
		d[i].index = i + 1
	}
	return &d
}

// deal returns the shard, from 1, of the next piece.
func (d *dealer) deal(cost float64) int {
	index := (*d)[0].index
	(*d)[0].load += cost
	heap.Fix(d, 0)
	return index
}

func (d dealer) Len() int      { return len(d) }
func (d dealer) Swap(i, j int) { d[i], d[j] = d[j], d[i] }
func (dealer) Push(any)        {}
func (dealer) Pop() any        { return nil }

func (d dealer) Less(i, j int) bool {
	return d[i].load < d[j].load || d[i].load == d[j].load && d[i].index < d[j].index
}

// split deals out the configurations of parts that are sorted longest first. A
// series with a search goes to one shard whole.
func split(parts []*part, count int, visit func(p *part, configs []int, shard int)) {
	d := newDealer(count)
	for _, p := range parts {
		if p.series.Search != nil {
			visit(p, p.configs, d.deal(float64(p.guess*float64(max(p.series.Search.Runs, len(p.table.Groups()))))))
			continue
		}
		for c := range search.Spread(p.configs) {
			visit(p, []int{c}, d.deal(p.guess))
		}
	}
}

// keepShard narrows parts to the configurations that fall to one shard.
func keepShard(parts []*part, shard Shard) []*part {
	mine := map[*part][]int{}
	split(parts, shard.Count, func(p *part, configs []int, index int) {
		if index == shard.Index {
			mine[p] = append(mine[p], configs...)
		}
	})
	return slices.DeleteFunc(parts, func(p *part) bool {
		configs, here := mine[p]
		p.configs = slices.Sorted(slices.Values(configs))
		return !here
	})
}

// dealRuns yields runs that are sorted longest first, each with its shard.
func dealRuns(runs []wantedRun, shards int) iter.Seq2[wantedRun, int] {
	return func(yield func(wantedRun, int) bool) {
		d := newDealer(shards)
		for _, run := range runs {
			if !yield(run, d.deal(run.part.guess)) {
				return
			}
		}
	}
}
