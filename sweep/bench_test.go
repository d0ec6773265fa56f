package sweep

import (
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// BenchmarkRun is for profiles. scripts/bench compares with NumPy.
func BenchmarkRun(b *testing.B) {
	for _, line := range []string{
		"chebyquad-abs-1e-3 ss 5 2^-11 1e6", "chebyquad-rel-1e-5 fd 30 2^-10 1e6", "osborne-rel-1e-3 fd 11 2^-5 1e6",
		"bdqrtic-abs-1e-5 ss 25 2^-14 1e6", "cube-rel-1e-5 ss 4 2^-11 1e6", "cube-rel-1e-5 rs 10 2^-11 1e6",
		"mushroom fd 112 2^4 6.16e7", "mushroom gs 1 2^2 6.16e7", "mushroom gs 56 2^4 6.16e7",
		"mushroom rc 11 2^4 6.16e7", "mushroom rc 22 2^4 6.16e7",
		"mnist ss 1 2^-10 5e6", "mnist ss 5 2^-8 1e7", "mnist gs 78 2^-4 3e7", "mnist rc 78 2^-4 3e7", "mnist ss 784 2^-3 3e7",
	} {
		w := strings.Fields(line)
		b.Run(strings.Join(w[:3], "/"), func(b *testing.B) {
			var env Env
			if !strings.Contains(w[0], "-") {
				env.DataDir = testenv.Shared(b, "data")
			}
			g, err := grid.Single{Problem: w[0], Method: w[1], Axes: map[string]string{"N": w[2], "alpha": w[3]}, Budget: w[4]}.Resolve(env)
			if err == nil {
				err = g.Problem(w[0]).Load(b.Context(), nil)
			}
			if err != nil {
				b.Fatal(err)
			}
			seconds := 0.0
			for b.Loop() {
				run, err := Solve(b.Context(), g, 1, Options{})
				if err != nil {
					b.Fatal(err)
				}
				seconds += run.Seconds
			}
			b.ReportMetric(1e9*seconds/float64(b.N)/float64(g.Study.Problems[0].Budget), "ns/eval")
		})
	}
}
