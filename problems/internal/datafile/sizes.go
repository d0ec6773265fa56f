package datafile

import (
	"fmt"
	"math"
)

// unevenness says how the columns' sizes differ, if by a factor above 100.
// A column's size is its largest absolute value.
func (s *Set) unevenness(l layout) string {
	if l.d > maxColumns { // so wide a file has counts of words, or the like
		return ""
	}
	sizes := make([]float64, l.d)
	for k, v := range s.Value {
		sizes[s.Index[k]] = max(sizes[s.Index[k]], math.Abs(v))
	}
	small, large := 0, 0
	for j, size := range sizes {
		if size > sizes[large] {
			large = j
		}
		if size > 0 && (size < sizes[small] || sizes[small] == 0) {
			small = j
		}
	}
	if sizes[large] <= 100*sizes[small] {
		return ""
	}
	return fmt.Sprintf("%s reaches %.3g, but %s only %.3g", l.name(large), sizes[large], l.name(small), sizes[small])
}
