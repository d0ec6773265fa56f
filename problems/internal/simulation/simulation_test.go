package simulation

import (
	"math"
	"testing"
)

func TestLogGammaAgreesWithMath(t *testing.T) {
	for a := 1e-4; a < 1e4; a *= 1.07 {
		if want, _ := math.Lgamma(a); math.Abs(lgamma(a)-want) > 3e-14*max(1, math.Abs(want)) {
			t.Errorf("ln Γ(%v) = %v, want %v", a, lgamma(a), want)
		}
	}
}

// A gamma variate has its shape as its mean and as its variance.
func TestGammaVariatesHaveTheirMean(t *testing.T) {
	const samples = 50_000
	for _, shape := range []float64{0.2, 1, 12} {
		s, sum := source{seed: 7}, 0.0
		for range samples {
			sum += math.Exp(s.logOfGamma(shape))
		}
		if mean := sum / samples; math.Abs(mean-shape) > 4*math.Sqrt(shape/samples) {
			t.Errorf("shape %v has the mean %v", shape, mean)
		}
	}
}

var sink float64

// BenchmarkReplication times a whole replication at the start, and then a further
// point on scenarios that are drawn already.
func BenchmarkReplication(b *testing.B) {
	for _, m := range All() {
		scenarios := make([][]float64, 256) // enough that no branch is learnt by heart
		for i := range scenarios {
			scenarios[i] = make([]float64, m.Size)
			m.Draw(scenarios[i], uint64(i))
		}
		b.Run(m.Name+"/whole", func(b *testing.B) {
			b.ReportAllocs()
			for seed := uint64(0); b.Loop(); seed++ {
				m.Draw(scenarios[0], seed)
				sink += m.Value(m.X0, scenarios[0])
			}
		})
		b.Run(m.Name+"/further-point", func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				sink += m.Value(m.X0, scenarios[i%len(scenarios)])
			}
		})
	}
}
