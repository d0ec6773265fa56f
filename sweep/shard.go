package sweep

import (
	"container/heap"
	"slices"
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

// split deals out the configurations of strata that are sorted longest first.
func split(strata []*stratum, count int, visit func(s *stratum, config, shard int)) {
	d := newDealer(count)
	for _, s := range strata {
		for c := range spread(s.configs) {
			visit(s, c, d.deal(s.formula))
		}
	}
}

// spread yields configurations so that any few in a row are far apart on the
// axes: step sizes that diverge at once are not all met together. It stays
// within blocks, which keeps a commit to few pages of the database.
func spread(configs []int) func(yield func(int) bool) {
	const block = 256
	return func(yield func(int) bool) {
		for configs := range slices.Chunk(configs, block) {
			n := len(configs)
			step := n*618/1000 + 1
			for gcd(step, n) > 1 {
				step++
			}
			for i := range n {
				if !yield(configs[i*step%n]) {
					return
				}
			}
		}
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
