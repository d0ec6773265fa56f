package search

import (
	"math/bits"
	"slices"

	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/study"
)

// A sequence explores along points that are fixed in advance.
type sequence struct {
	*space
	// fill sets point to the index-th of the sequence that a stream picks.
	fill func(point []float64, stream uint64, index int)
}

// repeatsAllowed is how many points in a row may have been tried before the
// sequence counts as used up.
const repeatsAllowed = 1000

func (sequence) learns() bool { return false }

func (s sequence) explore(h *history, _ int) study.Params { return s.from(h, len(h.trials)) }

// from returns the first point from an index on that has not been tried.
func (s sequence) from(h *history, index int) study.Params {
	point, stream := make([]float64, s.Dim()), s.stream(0)
	for i := range repeatsAllowed + len(h.trials) {
		s.fill(point, stream, index+i)
		if params := s.At(point); !h.tried(params) {
			return params
		}
	}
	for i := 0; s.series.Linear != nil && i < repeatsAllowed; i++ { // so little room is left that no point fell in it
		s.fill(point, stream, index+i)
		if params := s.series.MovedInside(s.At(point)); !h.tried(params) {
			return params
		}
	}
	if all := s.all(); all != nil {
		for _, c := range all.Configs() {
			if params := all.Params(c); !h.tried(params) {
				return params
			}
		}
	}
	return nil
}

// seed is always the first: without a model, only runs on one seed can be compared.
func (sequence) seed(*history) int64 { return 1 }

func (sequence) effect(*history, int64) float64 { return 0 }

func (s sequence) appraise(*history) appraisal {
	weights := slices.Repeat([]float64{1}, s.Dim())
	return appraisal{(*trial).meanLoss, func(a, b *trial) float64 { return s.weightedDistance(a.point, b.point, weights) }}
}

func uniform(word uint64) float64 { return float64(word>>11) / (1 << 53) }

func randomPoint(point []float64, stream uint64, index int) {
	for k := range point {
		point[k] = uniform(random.Word(random.Word(stream, uint64(index)), uint64(k)))
	}
}

// sobolPoint gives Sobol's sequence with Owen's scrambling: each digit is flipped
// by a coin that depends on the digits before it. Coordinates beyond the table
// are random.
func sobolPoint(point []float64, stream uint64, index int) {
	randomPoint(point, stream, index)
	for k := range min(len(point), len(sobolTable)+1) {
		digits, scrambled := sobolDigits(k, uint32(index)), uint64(0)
		for place := range 32 {
			before := uint64(1)<<place | uint64(digits)>>(32-place)
			coin := random.Word(random.Word(^stream, uint64(k)), before) & 1
			scrambled = scrambled<<1 | (uint64(digits>>(31-place)&1) ^ coin)
		}
		point[k] = uniform(scrambled << 32)
	}
}

// sobolDigits returns the binary digits of coordinate k of a point, in Gray-code
// order. gonum has no Sobol sequence.
func sobolDigits(k int, index uint32) (digits uint32) {
	var m [32]uint32 // m[i]/2^(i+1) is the i-th direction number
	for i := range m {
		if k == 0 {
			m[i] = 1
			continue
		}
		row := sobolTable[k-1]
		degree := bits.Len32(row.polynomial) - 1
		if i < degree {
			m[i] = row.first[i]
			continue
		}
		m[i] = m[i-degree]
		for j := 1; j <= degree; j++ {
			m[i] ^= (row.polynomial >> (degree - j) & 1) * m[i-j] << j
		}
	}
	for i, gray := 0, index^index>>1; gray != 0; i, gray = i+1, gray>>1 {
		digits ^= (gray & 1) * m[i] << (31 - i)
	}
	return digits
}

// sobolTable holds the primitive polynomials and the first direction numbers of
// coordinates 2 to 24, from S. Joe and F. Y. Kuo, "Constructing Sobol sequences
// with better two-dimensional projections", 2008.
var sobolTable = []struct {
	polynomial uint32
	first      []uint32
}{
	{3, []uint32{1}}, {7, []uint32{1, 3}}, {11, []uint32{1, 3, 1}}, {13, []uint32{1, 1, 1}},
	{19, []uint32{1, 1, 3, 3}}, {25, []uint32{1, 3, 5, 13}}, {37, []uint32{1, 1, 5, 5, 17}},
	{41, []uint32{1, 1, 5, 5, 5}}, {47, []uint32{1, 1, 7, 11, 19}}, {55, []uint32{1, 1, 5, 1, 1}},
	{59, []uint32{1, 1, 1, 3, 11}}, {61, []uint32{1, 3, 5, 5, 31}}, {67, []uint32{1, 3, 3, 9, 7, 49}},
	{91, []uint32{1, 1, 1, 15, 21, 21}}, {97, []uint32{1, 3, 1, 13, 27, 49}}, {103, []uint32{1, 1, 1, 15, 7, 5}},
	{109, []uint32{1, 3, 1, 15, 13, 25}}, {115, []uint32{1, 1, 5, 5, 19, 61}},
	{131, []uint32{1, 3, 7, 11, 23, 15, 103}}, {137, []uint32{1, 3, 7, 13, 13, 15, 69}},
	{143, []uint32{1, 1, 3, 13, 7, 35, 63}}, {145, []uint32{1, 3, 5, 9, 1, 25, 53}}, {157, []uint32{1, 3, 1, 13, 9, 35, 107}},
}
