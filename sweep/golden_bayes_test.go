package sweep

import (
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// These lines guard bayes, and auto where it has few calls, under the rule of TestBitsHaveNotDrifted.
func TestTheBitsOfFewCallsHaveNotDrifted(t *testing.T) {
	g := mustParse(t, `
problems:
  - {name: rosenbrock-abs-0, lower: -2, upper: 2}
  - {name: bard-abs-1e-1, lower: 0.5, upper: 2, common_random_numbers: false}
  - {name: box3d-abs-1e-3, integer: [2], scale: [1, 4, 10]}
  - {name: ore, score_samples: 4}
budget: 60
seeds: {tune: 1}
methods: [auto, bayes]`, nil)
	testenv.Golden(t, "testdata/few-calls-bits.txt", goldenLines(t, g))
}
