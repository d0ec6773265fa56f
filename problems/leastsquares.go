package problems

import (
	"context"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/morewild"
	"github.com/sweep/sweep/solver"
)

// leastSquaresVersion goes up with any change to the bits of these problems.
const leastSquaresVersion = "1"

// leastSquares is Σ φⱼ², sampled with ζ ~ N(0, σ²I) as
//
//	rel: Σ φⱼ²(1 + ζⱼ)²/(1 + σ²)
//	abs: Σφⱼ² + 2 φ·ζ + Σ(ζⱼ² − σ²)
type leastSquares struct {
	function morewild.Instance
	relative bool
	sigma    float64
}

// Functions lists the 53 least-squares functions of Moré and Wild's benchmark.
func Functions() []string {
	var names []string
	for _, f := range morewild.All() {
		names = append(names, f.Name)
	}
	return names
}

var paddedExponent = regexp.MustCompile(`e\+?(-?)0*(\d)`)

func leastSquaresProblem(name string, o Options) (*Problem, error) {
	parts := strings.SplitN(name, "-", 3)
	function, ok := morewild.Lookup(parts[0])
	if !ok {
		known := slices.Sorted(maps.Keys(registry))
		for _, f := range append(morewild.Paper(), morewild.All()...) {
			known = append(known, f.Name)
		}
		return nil, usage.Errorf("unknown problem %q%s; `sweep problems` lists the built-in ones", name, usage.Near(parts[0], known))
	}
	if len(parts) < 3 || parts[1] != "rel" && parts[1] != "abs" {
		return nil, usage.Errorf("problem %q needs its noise, rel or abs, and σ, as in %s-abs-1e-3", name, parts[0])
	}
	sigma, err := strconv.ParseFloat(parts[2], 64)
	if err != nil || !(sigma >= 0 && sigma <= 1e100) {
		return nil, usage.Errorf("problem %q: σ must be a number from 0 up, not %q", name, parts[2])
	}
	sigma = math.Abs(sigma) // -0
	spelled := paddedExponent.ReplaceAllString(strconv.FormatFloat(sigma, 'e', -1, 64), "e$1$2")
	p := &Problem{Name: parts[0] + "-" + parts[1] + "-" + strings.TrimSuffix(spelled, "e0"), Kind: "least-squares",
		Inputs:      map[string]string{"the numerics of the least-squares problems": leastSquaresVersion},
		Description: fmt.Sprintf("%d residuals, %s noise, σ = %v", function.P, parts[1], sigma),
		D:           function.D, Terms: function.P, Batch0: 2, Budget: 1e6}
	return p.finish(o, &leastSquares{function, parts[1] == "rel", sigma},
		p.Kind, leastSquaresVersion, function.Function, function.P, function.X0, parts[1], sigma)
}

func (*leastSquares) traits() Traits { return Traits{} }

// cost allows for the half of a grid's runs that diverge at once.
func (*leastSquares) cost(p *Problem, points int64, _ bool) int64 {
	return 100_000 + int64(p.Terms)*(1000+points*500) + points*int64(p.D)*200
}

func (*leastSquares) check(*Problem) error { return nil }

func (l *leastSquares) load(_ context.Context, p *Problem, _ *Minimum) error {
	p.X0, p.Minimum = slices.Clone(l.function.X0), &Minimum{F: l.function.FStar}
	return nil
}

// noiseRows is how many samples' noise is made at a time, to stay in the cache.
const noiseRows = 32

func (l *leastSquares) open(context.Context, *Problem) evaluator {
	size := noiseRows * l.function.P
	shrink := 1 / math.Sqrt(1+float64(l.sigma*l.sigma))
	return &leastSquaresEvaluator{leastSquares: l, residuals: residualsOf(l.function),
		noise: kernel.Grow(nil, size+2*kernel.Block), shrink: kernel.Filled(size, shrink), zeros: kernel.Grow(nil, size)}
}

type leastSquaresEvaluator struct {
	*leastSquares
	residuals residuals

	points        int
	x, phi, sums  []float64 // by point; phi is squared for relative noise
	noise         []float64
	shrink, zeros []float64
}

func (e *leastSquaresEvaluator) SetPoints(points *solver.Points) error {
	n, d, p := points.Len(), points.Dim, e.function.P
	x := points.Dense
	if x == nil {
		e.x = kernel.Grow(e.x, n*d)
		for j := range n {
			points.Copy(e.x[j*d:][:d], j)
		}
		x = e.x
	}
	e.points, e.phi, e.sums = n, kernel.Grow(e.phi, n*p), kernel.Grow(e.sums, n)
	if !e.relative {
		return e.score(x, e.sums)
	}
	e.residuals(e.phi, x, n)
	for rest := e.phi; len(rest) > 0; rest = rest[min(len(rest), len(e.zeros)):] {
		e.square(rest[:min(len(rest), len(e.zeros))])
	}
	return nil
}

func (e *leastSquaresEvaluator) square(v []float64) {
	kernel.MulAdd(1, len(v), kernel.Row(v), kernel.Row(v), kernel.Row(v), kernel.Row(e.zeros))
}

func (e *leastSquaresEvaluator) Values(s solver.Samples, out []float64) error {
	n, p := e.points, e.function.P
	for from := s.From; from < s.To; from += noiseRows {
		rows := min(noiseRows, s.To-from)
		z, f := kernel.Normals(e.noise, s.Stream, uint64(from)*uint64(p), rows*p), out[(from-s.From)*n:]
		if e.relative {
			kernel.Axpy(z, e.sigma*e.shrink[0], z, e.shrink)
			e.square(z)
			e.products(f, z, rows)
			continue
		}
		e.products(f, z, rows)
		var squares [noiseRows]float64
		kernel.RowDots(rows, p, kernel.Rows(squares[:], 1), kernel.Rows(z, p), kernel.Rows(z, p))
		for i := range rows {
			own, row := float64(e.sigma*e.sigma*(squares[i]-float64(p))), f[i*n:][:n]
			for j, sum := range e.sums {
				row[j] = (sum + float64(2*e.sigma*row[j])) + own
			}
		}
	}
	return nil
}

// products sets out[i*points+j] to the dot product of row i of z and row j of phi.
func (e *leastSquaresEvaluator) products(out, z []float64, rows int) {
	n, p := e.points, e.function.P
	if rows <= n {
		for i := range rows {
			kernel.RowDots(n, p, kernel.Rows(out[i*n:], 1), kernel.Row(z[i*p:]), kernel.Rows(e.phi, p))
		}
		return
	}
	for j := range n {
		kernel.RowDots(rows, p, kernel.Rows(out[j:], n), kernel.Rows(z, p), kernel.Row(e.phi[j*p:]))
	}
}

func (e *leastSquaresEvaluator) score(points, out []float64) error {
	p := e.function.P
	e.phi = kernel.Grow(e.phi, len(out)*p)
	e.residuals(e.phi, points, len(out))
	kernel.RowDots(len(out), p, kernel.Rows(out, 1), kernel.Rows(e.phi, p), kernel.Rows(e.phi, p))
	return nil
}

func (*leastSquaresEvaluator) close() error { return nil }
