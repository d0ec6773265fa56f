package solver

// averagedTest is a practical form of the paper's Condition 3, which takes the
// expectation over the directions on both sides of the norm test. Every
// iteration draws new directions, so a moving average over iterations estimates
// those expectations at no cost in evaluations. docs/methods.md derives it.
type averagedTest struct {
	normTest
	keep            float64 // the weight left to the past in each iteration
	wait            int     // iterations until the averages are worth testing
	variance, norm2 float64
}

// fewestDirections is the least that the averages rest on.
const fewestDirections = 20

func newAveragedTest(theta float64, d *directions) *averagedTest {
	t := &averagedTest{normTest: normTest{theta}}
	if d.kind.orthonormal && d.n == d.dim {
		return t // every such basis gives the same g, up to O(ν)
	}
	t.keep = max(0, 1-float64(d.n)/float64(max(d.dim, fewestDirections)))
	t.wait = (fewestDirections - 1) / d.n
	return t
}

func (t *averagedTest) wanted(variance, norm2 float64) float64 {
	// Both sums have the same weights, so their ratio needs no normalising.
	t.variance = float64(t.keep*t.variance) + variance
	t.norm2 = float64(t.keep*t.norm2) + norm2
	if t.wait > 0 {
		t.wait--
		return 0
	}
	return t.normTest.wanted(t.variance, t.norm2)
}
