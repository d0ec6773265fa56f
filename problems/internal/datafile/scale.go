package datafile

import "math"

// Sums here run in the order of the rows and every product is rounded on its
// own, so the results have the same bits on every machine.

// moments holds the statistics of one feature. They are in units of
// 2^exponent, the size of its largest value, so that no sum overflows.
type moments struct {
	mean, deviation float64
	first           float64 // the first stored value
	stored, gaps    int32
	exponent        int32
	varies          bool
}

func (c *moments) reduce(v float64) float64 { return math.Ldexp(v, -int(c.exponent)) }

// columns returns the mean of each of the first d columns, over all but the gaps.
func (s *Set) columns(d int) []moments {
	columns := make([]moments, d)
	for k, v := range s.Value {
		c := &columns[s.Index[k]]
		if math.IsNaN(v) {
			c.gaps++
			continue
		}
		_, e := math.Frexp(v)
		if c.stored == 0 {
			c.first, c.exponent = v, int32(e)
		}
		c.exponent = max(c.exponent, int32(e))
		c.varies = c.varies || v != c.first
		c.stored++
	}
	for k, v := range s.Value {
		if c := &columns[s.Index[k]]; !math.IsNaN(v) {
			c.mean += c.reduce(v)
		}
	}
	for j := range columns {
		c := &columns[j]
		if c.stored == 0 {
			continue
		}
		c.varies = c.varies || int(c.stored+c.gaps) < s.Rows
		c.mean /= float64(s.Rows - int(c.gaps))
		if !c.varies {
			c.mean = c.reduce(c.first) // free of the sum's rounding
		}
	}
	return columns
}

// scale standardises the first d columns, and says how. A constant column is
// not divided. Centring stores every cell, so sparse data is spared it.
func (s *Set) scale(d int, mayCentre bool) string {
	columns := s.columns(d)
	for k, v := range s.Value {
		c := &columns[s.Index[k]]
		e := c.reduce(v) - c.mean
		c.deviation += float64(e * e)
	}
	for j := range columns {
		if c := &columns[j]; c.varies {
			zeros := float64(float64(c.mean*c.mean) * float64(s.Rows-int(c.stored)))
			c.deviation = math.Sqrt((c.deviation + zeros) / float64(s.Rows))
		}
	}
	if cells := s.Rows * d; mayCentre && cells <= 10*len(s.Value) && cells <= maxNonZeros {
		s.centre(columns)
		return "centred and scaled"
	}
	for k, v := range s.Value {
		if c := &columns[s.Index[k]]; c.varies {
			s.Value[k] = c.reduce(v) / c.deviation
		}
	}
	s.dropZeros()
	return "scaled without centring"
}

// centre replaces every cell, stored or not, with its standard score.
func (s *Set) centre(columns []moments) {
	index := make([]int32, 0, s.Rows*len(columns))
	value := make([]float64, 0, s.Rows*len(columns))
	var k int32
	for i := range s.Rows {
		for j := range columns {
			v := 0.0
			if k < s.Start[i+1] && int(s.Index[k]) == j {
				v = s.Value[k]
				k++
			}
			if c := &columns[j]; c.varies {
				index = append(index, int32(j))
				value = append(value, (c.reduce(v)-c.mean)/c.deviation)
			}
		}
		s.Start[i+1] = int32(len(index))
	}
	s.Index, s.Value = index, value
	s.dropZeros()
}
