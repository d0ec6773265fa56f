package gradient

// averagedTest is a practical form of the paper's Condition 3, which takes the
// expectation over the directions on both sides of the norm test. Every
// iteration draws new directions, so a moving average over iterations estimates
// those expectations at no cost in evaluations:
//
//	V ← ρV + Var,  G ← ρG + ‖g‖²,  ρ = max(0, 1 − N/max(d, 20)).
//
// The batch grows to ⌈V/(θ²G)⌉. The sums rest on about the last max(d, 20) directions.
// That is enough to meet every coordinate, and few enough that x has moved only about
// as far as in one full gradient step.
//
// As in the paper's test, ‖g‖² overstates ‖g_T‖² by Var/|S| on average. With the
// randomness averaged out, V/G stays below |S|, so the batch grows by at most about
// 1/θ² over one window, and not at all for θ ≥ 1.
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
