package solver

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Section 3 of the paper: with α = ᾱ and batches that meet Condition 3,
//
//	E[F(xₖ)] − F* ≤ (1 − rate)ᵏ (F(x₀) − F* − neighbourhood) + neighbourhood.
//
// The constants are those of its tables, and so are the bounds on the bias.
func TestGapAndBiasStayWithinThePapersBounds(t *testing.T) {
	const d, n, mu, lipschitz, theta, nu, seeds = 4.0, 2.0, 1.0, 2.0, 0.9, 0.1, 12
	q, x0 := quadratic{[]float64{mu, 1.25, 1.5, lipschitz}, 0.01}, []float64{1, -1, 1, -1}
	omega1, omega4 := 1/(4*(1+theta*theta)*lipschitz), 3*lipschitz*lipschitz*nu*nu*d/(8*mu)
	for method, c := range map[string]struct{ n, share, wider, bias float64 }{
		"fd": {d, 1, 1, math.Sqrt(d) / 2},
		"gs": {n, n / (n + 4.5*d), (8*n + 24*d + (d+2)*(d+4)) / (2*n + 9*d), math.Sqrt(d)},
		"ss": {n, n / (n + 4.5*d), (8*n + 24*d + d*d) / ((2*n + 9*d) * d), 1},
		"rc": {n, n / d, 1, math.Sqrt(d) / 2},
		"rs": {n, n / d, 1, math.Sqrt(d) / 2},
	} {
		alpha := c.share * omega1
		rate, neighbourhood := mu*alpha/2, c.wider*omega4
		s := Settings{Method: method, N: int(c.n), Nu: nu}
		// Long enough for the bound to come down to its neighbourhood.
		gaps := make([]float64, int(math.Log(q.mean(x0)/neighbourhood)/rate))
		for range seeds {
			x := slices.Clone(x0)
			for k := range gaps {
				gaps[k] += q.mean(x) / seeds
				// The noise adds σζ to the gradient, and both sides of Condition 3 are
				// the same multiple of σ²d and of (at least) this slope's square.
				slope := q.gradient(x)
				if method == "fd" || method == "rc" {
					floats.AddScaled(slope, nu/2, q.a)
				}
				s.Seed++
				batch := int(math.Ceil(q.sigma * q.sigma * d / (theta * theta * norm2(slope))))
				floats.AddScaled(x, -alpha, estimate(t, q.problem(x), s, batch))
			}
		}
		for k, gap := range gaps {
			if bound := math.Pow(1-rate, float64(k))*(q.mean(x0)-neighbourhood) + neighbourhood; gap > bound*(1+1e-12) {
				t.Fatalf("%s: the mean gap after %d iterations is %v, above %v", method, k, gap, bound)
			}
		}

		// At the minimum the gradient is 0, so the mean estimate is the bias.
		bias := make([]float64, d)
		for range 2000 {
			s.Seed++
			floats.AddScaled(bias, 1.0/2000, estimate(t, q.problem(make([]float64, d)), s, 1))
		}
		if got := math.Sqrt(norm2(bias)); got > c.bias*lipschitz*nu {
			t.Errorf("%s: the bias is %v, above %v", method, got, c.bias*lipschitz*nu)
		}
	}
}
