package problems

import (
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/solver"
)

// So many residuals split both the points and the samples over several requests.
func TestResidualsOfASimulatorKeepTheirPlaces(t *testing.T) {
	const count = 6000
	t.Setenv("PYTHONPATH", filepath.Join(testenv.Root(), "scripts", "python"))
	script := "import sweepkit; sweepkit.residual_simulator(lambda x, seed: [x[0], seed % 1000] + [0] * 5997 + [1])"
	p := loaded(t)(FromSimulator(Simulator{Name: "fit", Command: []string{testenv.Program(t, "python3"), "-B", "-c", script},
		X0: []float64{0}, Batch0: 2, ScoreSamples: 1, Residuals: count}, Options{}))
	in := p.Open(t.Context())
	defer func() { _ = in.Close() }()
	x, samples := []float64{4, 4, 5, 6, 7}, solver.Samples{Stream: 1, From: 2, To: 5}
	all := residualVectors(t, in, &solver.Points{Dim: 1, Dense: x}, samples)
	for k := range 3 * len(x) {
		if r := all[k*count:][:count]; r[0] != x[k%len(x)] || r[1] != float64(samples.Seed(2+k/len(x))%1000) || r[count-1] != 1 {
			t.Errorf("vector %d starts with %v", k, r[:2])
		}
	}
}
