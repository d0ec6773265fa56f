package kernel

import (
	"encoding/binary"
	"math"
)

// A part of a row is the entries that go to one of its four partial sums. In data
// made of categories few parts differ: mushroom has 22,000, of 488 kinds.
// sharedParts works out the sum of each kind once, and a row then only adds four
// of them. Finite points get the same bits as without it, but for the sign of a zero.
type sharedParts struct {
	kinds   *Sparse // a row for each kind of part
	choices *Sparse // for each row of the matrix, ones at its four kinds
	all     []int32 // the rows of kinds
}

const (
	mostKinds    = 1 << 12 // the sums of a panel stay in a core's own cache
	mostPartSums = 1 << 20 // bounds the memory for many points
)

// findParts returns nil unless the rows of a are long, and the kinds few beside them.
func findParts(a *Sparse) *sharedParts {
	if len(a.index) < 12*a.rows {
		return nil
	}
	kinds := &Sparse{cols: a.cols, start: []int32{0}}
	choices := &Sparse{rows: a.rows, longest: 4, start: []int32{0}}
	known := map[string]int32{}
	var all, columns []int32
	var values []float64
	var name []byte
	for row := range int32(a.rows) {
		index, value := a.Row(row)
		for part := range 4 {
			columns, values, name = columns[:0], values[:0], name[:0]
			for k, column := range index {
				if partOf(k, len(index)) == part {
					columns, values = append(columns, column), append(values, value[k])
					name = binary.LittleEndian.AppendUint32(name, uint32(column))
					name = binary.LittleEndian.AppendUint64(name, math.Float64bits(value[k]))
				}
			}
			kind, seen := known[string(name)]
			if !seen {
				if kinds.rows == min(mostKinds, a.rows/4) {
					return nil
				}
				kind = int32(kinds.rows)
				known[string(name)] = kind
				all = append(all, kind)
				kinds.appendAsOneSum(columns, values)
			}
			choices.index = append(choices.index, kind)
		}
		choices.start = append(choices.start, int32(len(choices.index)))
	}
	choices.cols = kinds.rows
	choices.value = Filled(len(choices.index), 1)
	return &sharedParts{kinds, choices, all}
}

// partOf returns the partial sum that takes entry k of a row of some length.
func partOf(k, length int) int {
	if k >= length&^3 {
		return 0
	}
	return k % 4
}

// appendAsOneSum adds a row whose entries all go to the first partial sum. The last
// three do so anyway, and each of the others is followed by three zeros.
func (a *Sparse) appendAsOneSum(columns []int32, values []float64) {
	for k, column := range columns {
		a.index, a.value = append(a.index, column), append(a.value, values[k])
		if k < len(columns)-3 {
			a.index, a.value = append(a.index, column, column, column), append(a.value, 0, 0, 0)
		}
	}
	a.start = append(a.start, int32(len(a.index)))
	a.rows++
}

// sumsAt returns the sums of all kinds at some points, as the points that choices
// is to be multiplied by. It returns nil if they are not expected to pay.
func (s *sharedParts) sumsAt(p *Panels) *Panels {
	if p.summedFor == s {
		return p.partSums
	}
	// The sums cost about as much as that many rows. Points are likely to meet as
	// many rows as the last ones did.
	if max(p.rowsMet, p.rowsMetBefore) < s.kinds.rows || s.kinds.rows*p.points > mostPartSums {
		return nil
	}
	if p.partSums == nil {
		p.partSums = new(Panels)
	}
	p.partSums.Reset(p.points, s.kinds.rows)
	for first := 0; first < p.points; first += panelWidth() {
		x, width, stride := p.panel(first)
		sums, _, _ := p.partSums.panel(first)
		s.kinds.mulVector(Rows(sums, stride), s.all, Rows(x, stride), width, false, false)
	}
	p.summedFor = s
	return p.partSums
}
