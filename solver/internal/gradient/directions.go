package gradient

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
)

// A directionKind is a row of the paper's Table 2.1: how the uⱼ are drawn, and γ.
type directionKind struct {
	draw        func(d *directions, stream uint64)
	coordinates bool // the uⱼ are coordinate vectors
	orthonormal bool
	unit        bool // γ is d/N; otherwise 1/N
	usualCount  int  // N where none is given; 0 for d
}

var (
	allCoordinates  = directionKind{draw: func(*directions, uint64) {}, coordinates: true, orthonormal: true, unit: true}
	someCoordinates = directionKind{draw: drawCoordinates, coordinates: true, orthonormal: true, unit: true}
	gaussian        = directionKind{draw: drawGaussian}
	sphere          = directionKind{draw: drawSphere, unit: true}
	subspace        = directionKind{draw: drawSubspace, orthonormal: true, unit: true}
)

// directions are the u₁ … u_N of an iteration.
type directions struct {
	kind   *directionKind
	n, dim int
	gamma  float64
	coords []int32   // if they are coordinates
	u      []float64 // otherwise, n × dim

	shuffle        *random.Shuffle
	buffer         []float64 // behind u
	factors, zeros []float64
}

func newDirections(kind *directionKind, n, dim int) *directions {
	d := &directions{kind: kind, n: n, dim: dim, gamma: 1 / float64(n)}
	if kind.unit {
		d.gamma = float64(dim) / float64(n)
	}
	if kind.coordinates {
		d.coords, d.shuffle = random.Identity(n), random.NewShuffle(dim)
	} else {
		d.buffer = kernel.Grow(nil, n*dim+2*kernel.Block)
		d.u, d.factors, d.zeros = d.buffer[:n*dim], make([]float64, n), make([]float64, dim)
	}
	return d
}

func (d *directions) draw(stream uint64) { d.kind.draw(d, stream) }

// from views the directions from the j-th on.
func (d *directions) from(j int) kernel.View { return kernel.Rows(d.u[j*d.dim:], d.dim) }

// combine sets out = Σ cⱼ uⱼ.
func (d *directions) combine(out, c []float64) {
	clear(out)
	if d.kind.coordinates {
		for j, k := range d.coords {
			out[k] = c[j]
		}
		return
	}
	kernel.MatMul(1, d.dim, d.n, kernel.Row(out), c, 0, 1, d.from(0))
}

func drawCoordinates(d *directions, stream uint64) { d.coords = d.shuffle.First(stream, d.n) }

func drawGaussian(d *directions, stream uint64) { kernel.Normals(d.buffer, stream, 0, len(d.u)) }

func drawSphere(d *directions, stream uint64) {
	drawGaussian(d, stream)
	d.normalize(0, d.n)
}

// drawSubspace is modified Gram–Schmidt on normal vectors.
func drawSubspace(d *directions, stream uint64) {
	drawGaussian(d, stream)
	for j := range d.n {
		d.normalize(j, 1)
		rest, u, factors := d.from(j+1), kernel.Row(d.from(j).Data), d.factors[:d.n-j-1]
		kernel.RowDots(len(factors), d.dim, kernel.Rows(factors, 1), rest, u)
		for i, f := range factors {
			factors[i] = -f
		}
		kernel.ScaleAdd(len(factors), d.dim, rest, kernel.Rows(factors, 1), u, rest)
	}
}

// normalize scales count directions, from the j-th on, to length 1.
func (d *directions) normalize(j, count int) {
	u, factors := d.from(j), kernel.Rows(d.factors, 1)
	kernel.RowDots(count, d.dim, factors, u, u)
	for i, norm2 := range d.factors[:count] {
		d.factors[i] = 1 / math.Sqrt(norm2)
	}
	kernel.ScaleAdd(count, d.dim, u, factors, u, kernel.Row(d.zeros))
}
