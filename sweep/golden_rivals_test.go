package sweep

import (
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// These lines guard the rivals and auto, under the rule of TestBitsHaveNotDrifted.
func TestTheRivalsBitsHaveNotDrifted(t *testing.T) {
	g := mustParse(t, `
problems:
  - rosenbrock-abs-1e-3
  - bdqrtic-rel-1e-1
  - {name: bard-abs-1e-1, lower: 0.5, upper: 2, common_random_numbers: false}
  - {name: box3d-abs-1e-3, integer: [2], scale: [1, 4, 10]}
  - {name: cube-abs-1e-3, d: 210}
  - {name: ore, budget: 400, score_samples: 4}
budget: 4000
seeds: {tune: 1}
methods:
  auto:
  cma-es:
  trust-region:
  quadratic:
  nelder-mead:
  random-search:
  gauss-newton: {estimator: [fd, gs, rs], N: 2}
  lbfgs: {estimator: [ss, rc], N: 2}`, nil)
	testenv.Golden(t, "testdata/rivals-bits.txt", goldenLines(t, g))
}
