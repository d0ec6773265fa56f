package kernel

import "math"

// A Sparse matrix holds row i in Index and Value, from Start[i] to Start[i+1].
type Sparse struct {
	rows, cols   int
	longest      int
	start, index []int32
	value        []float64

	// coded, if not nil, holds each entry again in 4 bytes instead of 12: its
	// column, and the place of its value in table.
	coded []int32
	table []float64

	shared *sharedSums // nil unless the rows have much in common
}

// NewSparse checks a matrix once, so that the assembly need not. The slices must
// not change afterwards.
func NewSparse(cols int, start, index []int32, value []float64) *Sparse {
	if len(index) == 0 { // the assembly needs an address
		index, value = []int32{0}, []float64{0}
	}
	if active == avx2 && int64(cols)*int64(8*panelWidth()) > math.MaxUint32 { // its kernels hold an offset into a panel in 32 bits
		panic("kernel: too many columns")
	}
	longest := 0
	for i := range len(start) - 1 {
		longest = max(longest, len(value[start[i]:start[i+1]]))
		for _, j := range index[start[i]:start[i+1]] {
			if j < 0 || int(j) >= cols {
				panic("kernel: sparse index out of range")
			}
		}
	}
	a := &Sparse{rows: len(start) - 1, cols: cols, longest: longest, start: start, index: index, value: value}
	if len(index) > cachedEntries && active != portable {
		a.encode()
		a.shared = findSharedSums(a)
	}
	return a
}

// cachedEntries is about what a core's own caches hold. A larger matrix waits for memory.
const cachedEntries = 1 << 15

// encode sets coded if the values are few, as those of pixels and categories are.
func (a *Sparse) encode() {
	if a.cols > 1<<16 {
		return
	}
	var table []float64
	var recent [1 << 10]int32 // spares the map most of its look-ups
	places, coded := map[uint64]int32{}, make([]int32, len(a.index))
	for k, v := range a.value[:len(a.index)] {
		bits := math.Float64bits(v)
		place := &recent[bits*0x9E3779B97F4A7C15>>54]
		if table == nil || math.Float64bits(table[*place]) != bits {
			known := false
			if *place, known = places[bits]; !known {
				if len(table) == 1<<11 {
					return
				}
				*place, places[bits], table = int32(len(table)), int32(len(table)), append(table, v)
			}
		}
		coded[k] = a.index[k] | *place<<16
	}
	a.coded, a.table = coded, table
}

// LongestRow returns the most non-zeros that a row has.
func (a *Sparse) LongestRow() int { return a.longest }

// Row returns the indexes and values of row i, not to be changed.
func (a *Sparse) Row(i int32) ([]int32, []float64) {
	from, to := a.start[i], a.start[i+1]
	return a.index[from:to], a.value[from:to]
}

// Mul sets dst[i*points+j] to the dot product of row chosen[i] and point j. The
// k-th term of a row goes to partial sum k mod 4, but those of a last incomplete
// four go to the first. With reread set, the caller will read these rows next, so
// it is their plain form that is brought into the cache.
func (a *Sparse) Mul(dst []float64, chosen []int32, p *Panels, reread bool) {
	if len(chosen) == 0 {
		return
	}
	for _, i := range chosen {
		if uint(i) >= uint(a.rows) {
			panic("kernel: row out of range")
		}
	}
	if p.dim != a.cols {
		panic("kernel: points of another dimension")
	}
	_ = dst[len(chosen)*p.points-1]
	p.rowsMet += len(chosen)
	if a.shared != nil && active != portable && !reread {
		if sums := a.shared.at(p); sums != nil {
			a.shared.choices.mulPanels(dst, chosen, sums, false, false)
			return
		}
	}
	prefetch, coded := len(a.index) > cachedEntries, a.coded != nil && !reread
	if active == avx2 && p.points > panelWidth() && int(chosen[len(chosen)-1]-chosen[0]) == len(chosen)-1 {
		// The rows very likely lie in order, so the processor itself fetches them. From
		// the second panel on, the plain form is the quicker to read.
		prefetch, coded = false, false
	}
	a.mulPanels(dst, chosen, p, prefetch, coded)
}

// mulPanels is Mul, once the arguments are checked and the way to read rows is chosen.
func (a *Sparse) mulPanels(dst []float64, chosen []int32, p *Panels, prefetch, coded bool) {
	for first := 0; first < p.points; first += panelWidth() {
		data, width, stride := p.panel(first)
		out, x := Rows(dst[first:], p.points), Rows(data, stride)
		if active != portable {
			a.mulVector(out, chosen, x, width, prefetch && first == 0, coded)
		} else {
			a.mulPortable(out, chosen, x, width)
		}
	}
}

func (a *Sparse) mulPortable(dst View, chosen []int32, x View, width int) {
	for i, id := range chosen {
		index, value := a.Row(id)
		for j := range width {
			var s0, s1, s2, s3 float64
			column, k := x.Data[j:], 0
			for ; k+4 <= len(index); k += 4 {
				at, v := index[k:k+4], value[k:k+4]
				s0 = math.FMA(v[0], column[int(at[0])*x.Stride], s0)
				s1 = math.FMA(v[1], column[int(at[1])*x.Stride], s1)
				s2 = math.FMA(v[2], column[int(at[2])*x.Stride], s2)
				s3 = math.FMA(v[3], column[int(at[3])*x.Stride], s3)
			}
			for ; k < len(index); k++ {
				s0 = math.FMA(value[k], column[int(index[k])*x.Stride], s0)
			}
			dst.Data[i*dst.Stride+j] = (s0 + s1) + (s2 + s3)
		}
	}
}
