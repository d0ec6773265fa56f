package kernel

import (
	"encoding/binary"
	"math"
)

// A strand is the entries of a row that go to one of its four partial sums. In data
// made of categories, strands repeat: of mushroom's 22,000 only 488 differ.
// sharedSums works out the sum of each distinct strand once, and a row then only
// adds four of those.
//
// The products keep their bits, with two exceptions: -0 may become 0, and at a point
// that is not finite, an infinity may become NaN. The logistic loss sees neither, as it
// ignores the sign of a zero and is not finite at such a point anyway.
type sharedSums struct {
	strands   *Sparse // a row for each distinct strand
	choices   *Sparse // for each row of the matrix, ones at its four strands
	all       []int32 // the rows of strands
	breakEven int     // how many rows of the matrix cost as much as all the strands
}

const (
	shortestMeanRow = 12      // shorter rows cost little more than their four sums
	mostStrands     = 1 << 12 // the sums of a panel stay in a core's own cache
	mostSums        = 1 << 20 // bounds the memory for many points
)

// findSharedSums returns nil unless the distinct strands cost under a quarter of
// what the matrix does.
func findSharedSums(a *Sparse) *sharedSums {
	if len(a.index) < shortestMeanRow*a.rows {
		return nil
	}
	strands := &Sparse{cols: a.cols, start: []int32{0}}
	choices := &Sparse{rows: a.rows, longest: 4, start: []int32{0}}
	known := map[string]int32{}
	var all, columns []int32
	var values []float64
	var name []byte
	for row := range int32(a.rows) {
		index, value := a.Row(row)
		for sum := range 4 {
			columns, values, name = columns[:0], values[:0], name[:0]
			for k, column := range index {
				if partialSumOf(k, len(index)) == sum {
					columns, values = append(columns, column), append(values, value[k])
					name = binary.LittleEndian.AppendUint32(name, uint32(column))
					name = binary.LittleEndian.AppendUint64(name, math.Float64bits(value[k]))
				}
			}
			strand, seen := known[string(name)]
			if !seen {
				strand = int32(strands.rows)
				known[string(name)] = strand
				all = append(all, strand)
				strands.appendAsOneSum(columns, values)
				if strands.rows > mostStrands || strands.cost() > a.cost()/4 {
					return nil
				}
			}
			choices.index = append(choices.index, strand)
		}
		choices.start = append(choices.start, int32(len(choices.index)))
	}
	choices.cols = strands.rows
	choices.value = Filled(len(choices.index), 1)
	return &sharedSums{strands, choices, all, strands.cost() * a.rows / a.cost()}
}

// cost is the work of a product with all rows, in entries. A row's own upkeep counts as four.
func (a *Sparse) cost() int { return len(a.index) + 4*a.rows }

// partialSumOf returns the partial sum that takes entry k of a row of some length.
func partialSumOf(k, length int) int {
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

// at returns the sums of all strands at some points, as the points that choices
// is to be multiplied by. It returns nil if they are not expected to pay.
func (s *sharedSums) at(p *Panels) *Panels {
	if p.summedFor == s {
		return p.strandSums
	}
	// Points are likely to meet as many rows as the last ones did.
	if max(p.rowsMet, p.rowsMetBefore) < s.breakEven || s.strands.rows*p.points > mostSums {
		return nil
	}
	if p.strandSums == nil {
		p.strandSums = new(Panels)
	}
	p.strandSums.Reset(p.points, s.strands.rows)
	for first := 0; first < p.points; first += panelWidth() {
		x, width, stride := p.panel(first)
		sums, _, _ := p.strandSums.panel(first)
		s.strands.mulVector(Rows(sums, stride), s.all, Rows(x, stride), width, false, false)
	}
	p.summedFor = s
	return p.strandSums
}
