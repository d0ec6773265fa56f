package cma

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A noiseControl sets the batch of an evolution. It splits each batch in two, and
// grows it while the halves disagree about which points are better.
type noiseControl struct {
	size, least, most float64
	agreement         float64 // a moving average of the halves' correlation
	generations       int
	noisy             bool // the samples of some point have differed
	halves            [2][]float64
}

// These were tuned on scripts/simulators.
const (
	// The batch grows below enoughAgreement, and slowly shrinks above fullAgreement.
	noAgreement, enoughAgreement, fullAgreement = 0.3, 0.6, 0.9
	batchGrowth, batchShrinkage                 = 1.25, 1.05
	agreementRate                               = 0.3 // the weight of a generation in the moving average
	checkEvery                                  = 8   // generations
)

// next returns the size of the next batch. A batch of one cannot show noise, so
// the first two and every eighth have two samples. Until some noise has shown, these
// checks become ever rarer: they come only when the generation is a power of two.
func (n *noiseControl) next() float64 {
	n.generations++
	due := n.generations%checkEvery == 0 && (n.noisy || bits.OnesCount(uint(n.generations)) == 1)
	if n.generations <= 2 || due {
		return max(math.Round(n.size), 2)
	}
	return math.Round(n.size)
}

func (n *noiseControl) grow() { n.size = min(max(n.size*batchGrowth, 2), n.most) }

// observe takes a generation's raw values, and the points whose values are finite.
func (n *noiseControl) observe(values []float64, samples int, points []int) {
	if samples < 2 || len(points) < 3 {
		return
	}
	n.noisy = n.noisy || slices.ContainsFunc(points, func(j int) bool { return values[j*samples] != values[j*samples+1] })
	for h := range n.halves {
		half, total := n.halves[h][:0], 0.0
		for _, j := range points {
			sum := 0.0
			for s := h; s < samples; s += 2 {
				sum += values[j*samples+s] - values[points[0]*samples+s]
			}
			half, total = append(half, sum), total+sum
		}
		for j := range half {
			half[j] -= total / float64(len(half))
		}
		n.halves[h] = half
	}
	a, b := n.halves[0], n.halves[1]
	correlation := kernel.Dot(a, b) / vec.Norm(a) / vec.Norm(b)
	if !(math.Abs(correlation) < 2) { // one half saw no difference at all
		correlation = 0
	}
	n.agreement += float64(agreementRate * (correlation - n.agreement))
	switch {
	case n.agreement < enoughAgreement || correlation < noAgreement || correlation < enoughAgreement && n.size < 2:
		n.grow()
	case n.agreement > fullAgreement:
		n.size = max(n.size/batchShrinkage, n.least)
	}
}
