package search

import (
	"iter"
	"slices"
)

const spreadBlock = 256

// Spread yields configurations so that any few in a row are far apart on the
// axes: step sizes that diverge at once are not all met together. It stays
// within blocks, which keeps a commit to few pages of the database.
func Spread(configs []int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for configs := range slices.Chunk(configs, spreadBlock) {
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
