package gradient

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// A spread accumulates Σ‖Uᵀ(δᵢ − mean δ)‖², where δᵢ holds the differences of
// sample i and the rows of U are the directions.
//
// It sums squares about the first chunk's mean, and corrects for the final mean
// at the end. That shift is within sampling error of the mean, so little cancels.
type spread struct {
	directions *directions

	shift   []float64
	squares float64
	gram    bool      // sum δδᵀ first, and apply U once
	scatter []float64 // Σ δδᵀ, on and above its diagonal blocks
	centred []float64 // the latest chunk's differences, less the shift
	roots   []float64 // of the latest chunk's counts
	zeros   []float64
	work    []float64
}

// gramBlock is the size of the blocks of the scatter matrix.
const gramBlock = 32

// reset prepares for a batch, and picks the way with fewer vector operations.
func (s *spread) reset(size int) {
	n, dim := s.directions.n, s.directions.dim
	lanes := func(count int) int { return (count + 7) / 8 }
	direct := size * (n + 2) * lanes(dim)
	gram := (size*lanes(n) + n*lanes(dim)) * min(n, (n+gramBlock)/2)
	s.squares, s.gram = 0, !s.directions.kind.orthonormal && gram < direct
	if s.gram {
		s.scatter = kernel.Grow(s.scatter, n*n)
		clear(s.scatter)
	}
}

// centre sets the shift, given the sums of the differences of the first rows.
func (s *spread) centre(sums []float64, rows int) {
	for j, sum := range sums {
		s.shift[j] = sum / float64(rows)
	}
}

// add takes rows of N+1 values. counts tells how many samples each stands for, or is nil for one each.
func (s *spread) add(values []float64, rows int, counts []float64) {
	n, width := s.directions.n, len(s.shift)
	s.centred = kernel.Grow(s.centred, rows*width)
	diffs := s.centred
	kernel.Deviations(rows, kernel.Rows(diffs, width), kernel.Rows(values, width), s.shift)
	if counts != nil { // a row times the root of its count has that many times its square
		s.roots = kernel.Grow(s.roots, rows)
		for i, count := range counts {
			s.roots[i] = math.Sqrt(count)
		}
		kernel.ScaleAdd(rows, width, kernel.Rows(diffs, width), kernel.Rows(s.roots, 1), kernel.Rows(diffs, width), kernel.Row(s.zeros))
	}
	if !s.gram {
		s.squares += s.norm2(diffs, rows)
		return
	}
	if n > longRow {
		s.scatterByBlocks(diffs, rows)
		return
	}
	for j := 0; j < n; j += gramBlock {
		cols := min(gramBlock, n-j)
		kernel.MatMul(j+cols, cols, rows, kernel.Rows(s.scatter[j:], n), diffs[1:], 1, width, kernel.Rows(diffs[1+j:], width))
	}
}

// longRow is the most differences in a sample for which a chunk stays in the cache.
const longRow = 256

// scatterByBlocks adds the same products to the scatter matrix as add does, but
// first copies each block of columns to a place of its own, which fits in the cache.
func (s *spread) scatterByBlocks(diffs []float64, rows int) {
	const stride = gramBlock + 8 // rows a power of two apart would evict each other
	n, width := s.directions.n, len(s.shift)
	s.work = kernel.Grow(s.work, (n/gramBlock+1)*rows*stride)
	block := func(first int) kernel.View { return kernel.Rows(s.work[first/gramBlock*rows*stride:], stride) }
	for j := 0; j < n; j += gramBlock {
		cols := min(gramBlock, n-j)
		kernel.Copy(rows, cols, block(j), kernel.Rows(diffs[1+j:], width))
		for i := 0; i <= j; i += gramBlock {
			kernel.MatMul(min(gramBlock, n-i), cols, rows, kernel.Rows(s.scatter[i*n+j:], n), block(i).Data, 1, stride, block(j))
		}
	}
}

// norm2 returns Σ‖Uᵀδ‖² over rows of differences.
func (s *spread) norm2(diffs []float64, rows int) float64 {
	d, width := s.directions, len(s.shift)
	if d.kind.orthonormal {
		return kernel.Dot(diffs[:rows*width], diffs)
	}
	sum, step := 0.0, max(1<<16/d.dim, 1)
	for i := 0; i < rows; i += step {
		count := min(step, rows-i)
		out := s.cleared(count * d.dim)
		kernel.MatMul(count, d.dim, d.n, kernel.Rows(out, d.dim), diffs[i*width+1:], width, 1, d.from(0))
		sum += kernel.Dot(out, out)
	}
	return sum
}

func (s *spread) cleared(n int) []float64 {
	s.work = kernel.Grow(s.work, n)
	clear(s.work)
	return s.work
}

// total finishes the sum, given the sums of the differences over the batch.
func (s *spread) total(sums []float64, size int) float64 {
	if s.gram {
		s.squares = s.trace()
	}
	moved := false
	for j, sum := range sums {
		s.shift[j] -= sum / float64(size)
		moved = moved || s.shift[j] != 0
	}
	if moved {
		s.squares -= float64(float64(size) * s.norm2(s.shift, 1))
	}
	return max(s.squares, 0)
}

// trace returns tr(Uᵀ·scatter·U). Blocks above the diagonal count twice.
func (s *spread) trace() float64 {
	d, sum := s.directions, 0.0
	for j := 0; j < d.n; j += gramBlock {
		rows := min(gramBlock, d.n-j)
		for i := j; i < j+rows; i++ {
			for k := j + rows; k < d.n; k++ {
				s.scatter[i*d.n+k] *= 2
			}
		}
		out := s.cleared(rows * d.dim)
		kernel.MatMul(rows, d.dim, d.n-j, kernel.Rows(out, d.dim), s.scatter[j*d.n+j:], d.n, 1, d.from(j))
		sum += kernel.Dot(out, d.from(j).Data)
	}
	return sum
}
