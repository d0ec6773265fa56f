package model

import (
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A sampleMean sums up the values at one point, on the first samples of batch 0.
type sampleMean struct {
	samples int
	mean    float64
	squares float64 // of the deviations from the mean
}

// variance is 0 where it is not known or not finite.
func (m sampleMean) variance() float64 {
	if m.samples < 2 || !vec.Finite(m.squares) {
		return 0
	}
	return m.squares / float64(m.samples-1)
}

// extend brings the means at some points, which all have as many samples, to at
// least this size. The update is that of Chan, Golub and LeVeque (1979).
func extend(driver *core.Driver, points *core.Points, means []sampleMean, size int) error {
	from := means[0].samples
	if from >= size {
		return nil
	}
	a, err := driver.EvaluatePoints(points, core.Request{From: from, To: size, PointVariances: true})
	added := float64(size - from)
	for j, mean := range a.Means {
		m := &means[j]
		change, share := mean-m.mean, added/float64(size)
		m.squares += float64((added-1)*a.PointVariances[j]) + float64(float64(from)*share*change*change)
		m.samples, m.mean = size, m.mean+float64(share*change)
	}
	return err
}
