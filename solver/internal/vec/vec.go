// Package vec holds the small operations on vectors that the methods share. Each
// works in a fixed order, so it gives the same bits on every machine.
package vec

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// Finite reports whether no number is NaN or infinite.
func Finite(numbers ...float64) bool {
	for _, v := range numbers {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Sum adds from first to last.
func Sum(v []float64) (total float64) {
	for _, term := range v {
		total += term
	}
	return total
}

// Norm returns the Euclidean length.
func Norm(v []float64) float64 { return math.Sqrt(kernel.Dot(v, v)) }

// Divide divides every element in place.
func Divide(v []float64, by float64) {
	for i := range v {
		v[i] /= by
	}
}

// Zeros returns n zeros, in buffer if that has room.
func Zeros(buffer []float64, n int) []float64 {
	buffer = kernel.Grow(buffer, n)
	clear(buffer)
	return buffer
}
