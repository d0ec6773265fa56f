package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestCholeskyAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	normals := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		return v
	}
	var ours Cholesky // one for all sizes, as its users have
	for _, n := range []int{1, 2, 40, 7, 8, 9} {
		var a mat.SymDense
		a.SymOuterK(1, mat.NewDense(n, 2*n, normals(2*n*n)))
		var theirs mat.Cholesky
		if !theirs.Factorize(&a) || !ours.Factor(mat.DenseCopyOf(&a).RawMatrix().Data, n) {
			t.Fatalf("a matrix of size %d was refused", n)
		}
		var l mat.TriDense
		theirs.LTo(&l)
		b := mat.NewVecDense(n, normals(n))
		check := func(name string, apply func([]float64), want func(*mat.VecDense) error) {
			got, x := slices.Clone(b.RawVector().Data), mat.NewVecDense(n, nil)
			apply(got)
			if err := want(x); err != nil || !floats.EqualApprox(got, x.RawVector().Data, 1e-10) {
				t.Errorf("%s at size %d gave %v, want %v (%v)", name, n, got, x.RawVector().Data, err)
			}
		}
		check("Solve", ours.Solve, func(x *mat.VecDense) error { return theirs.SolveVecTo(x, b) })
		check("SolveLower", ours.SolveLower, func(x *mat.VecDense) error { return x.SolveVec(&l, b) })
		check("SolveUpper", ours.SolveUpper, func(x *mat.VecDense) error { return x.SolveVec(l.T(), b) })
		check("MulLower", ours.MulLower, func(x *mat.VecDense) error { x.MulVec(&l, b); return nil })
	}
}

func TestCholeskyRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	for _, a := range [][]float64{{1, 2, 2, 1}, {1, 1, 1, 1}, {1, 0, 0, math.NaN()}, {math.Inf(1), 0, 0, 1}} {
		if new(Cholesky).Factor(a, 2) {
			t.Errorf("%v was factored", a)
		}
	}
}
