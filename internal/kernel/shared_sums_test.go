package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// repeatedRows returns a large matrix that repeats 40 rows of many lengths, some empty.
func repeatedRows(rng *rand.Rand, cols int) *Sparse {
	var patterns []*Sparse
	for i := range 40 {
		patterns = append(patterns, randomSparse(rng, 1, cols, float64(i)/40))
	}
	start, index, value := []int32{0}, []int32{}, []float64{}
	for range 3000 {
		columns, values := patterns[rng.IntN(len(patterns))].Row(0)
		index, value = append(index, columns...), append(value, values...)
		start = append(start, int32(len(index)))
	}
	return NewSparse(cols, start, index, value)
}

func TestSharedSumsGiveTheBitsOfWholeRows(t *testing.T) {
	if active == portable {
		t.Skip("skipped: this processor has no vector kernels")
	}
	const cols = 50
	rng := rand.New(rand.NewPCG(6, 6))
	a := repeatedRows(rng, cols)
	var p Panels
	x := make([]float64, cols)
	// Each case has new points, so sums that were left over would show.
	for _, c := range []struct {
		points, rows int
		shared       bool
	}{
		{2, 5, false}, {2, 400, true}, {2, 5, true}, {2, 5, false}, {1, 400, true},
		{7, 400, true}, {13, 400, true}, {35, 400, true}, {64, 400, true},
	} {
		p.Reset(c.points, cols)
		chosen, got, want := make([]int32, c.rows), make([]float64, c.rows*c.points), make([]float64, c.rows*c.points)
		for i := range chosen {
			chosen[i] = rng.Int32N(int32(a.rows))
		}
		for j := range c.points {
			for k := range x {
				x[k] = rng.NormFloat64()
			}
			p.Set(j, x)
			a.mulPortable(Rows(want[j:], c.points), chosen, Rows(x, 1), 1)
		}
		if a.Mul(got, chosen, &p, false); !slices.Equal(got, want) {
			t.Errorf("%+v: the products differ", c)
		}
		if shared := p.summedFor != nil; shared != c.shared {
			t.Errorf("%+v: sums were shared: %v", c, shared)
		}
	}
}

func TestSumsAreNotSharedWhereThatWouldCostMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	lopsided := randomSparse(rng, 80, 3000, 0.5) // long rows, and many more short ones that are equal
	for range 4000 {
		lopsided.appendAsOneSum([]int32{1, 2, 3, 4}, []float64{1, 1, 1, 1})
	}
	for name, a := range map[string]*Sparse{"all rows differ": randomSparse(rng, 3000, 50, 0.5), "the long rows differ": lopsided} {
		if findSharedSums(a) != nil {
			t.Errorf("sums are shared although %s", name)
		}
	}
}
