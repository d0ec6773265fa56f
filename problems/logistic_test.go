package problems

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/solver"
)

// A toy is a small sparse data set, with the loss as the paper writes it.
type toy struct {
	path string
	rows [][]float64 // zᵢyᵢ
}

const toyRows, toyD = 90, 24

func newToy(t *testing.T) toy {
	rng, text, s := rand.New(rand.NewPCG(2, 2)), "", toy{path: filepath.Join(t.TempDir(), "toy.svm")}
	for range toyRows {
		z, row := float64(2*rng.IntN(2)-1), make([]float64, toyD)
		text += fmt.Sprint(z)
		for j := range row {
			if rng.IntN(3) == 0 {
				y := rng.NormFloat64()*float64(1+j%5) + z/2
				text, row[j] = text+fmt.Sprintf(" %d:%v", j+1, y), z*y
			}
		}
		text, s.rows = text+"\n", append(s.rows, row)
	}
	if err := os.WriteFile(s.path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s toy) f(x []float64, i int) float64 {
	return math.Log1p(math.Exp(-floats.Dot(s.rows[i], x))) + floats.Dot(x, x)/(2*toyRows)
}

func (s toy) mean(x []float64) (sum float64) {
	for i := range s.rows {
		sum += s.f(x, i) / toyRows
	}
	return sum
}

func TestLogisticValuesMatchTheFormula(t *testing.T) {
	s := newToy(t)
	p := loaded(t)(FromFile(s.path, nil, Options{}))
	in, rng := p.Open(t.Context()), rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{40, 1, 5, 17, 33} {
		dense, changed := &solver.Points{Dim: toyD}, &solver.Points{Dim: toyD, Base: p.X0}
		for j := range n {
			// Coordinates repeat, as with central differences.
			changed.Coord, changed.Value = append(changed.Coord, int32(j*7%20-1)), append(changed.Value, rng.NormFloat64())
			for range toyD {
				dense.Dense = append(dense.Dense, rng.NormFloat64())
			}
		}
		for _, points := range []*solver.Points{dense, changed} {
			x := make([]float64, toyD)
			for k, got := range values(t, in, points, solver.Samples{From: 3, To: toyRows, Whole: true}) {
				if points.Copy(x, k%n); math.Abs(got/s.f(x, 3+k/n)-1) > 1e-13 {
					t.Fatalf("%d points: value %d is %v, want %v", n, k, got, s.f(x, 3+k/n))
				}
			}
		}
		scores := make([]float64, n)
		if err := in.Score(dense.Dense, false, scores); err != nil || math.Abs(scores[n-1]/s.mean(dense.Dense[(n-1)*toyD:])-1) > 1e-13 {
			t.Errorf("%d points: scores %v, %v", n, scores, err)
		}
	}
}

func TestRowsAreDrawnWithoutReplacementUnlessAsked(t *testing.T) {
	s := newToy(t)
	for _, replace := range []bool{false, true} {
		p := loaded(t)(FromFile(s.path, nil, Options{Replace: replace}))
		in := p.Open(t.Context())
		drawn := values(t, in, &solver.Points{Dim: toyD, Dense: p.X0}, solver.Samples{Stream: 4, To: toyRows})
		mean := floats.Sum(drawn) / toyRows
		slices.Sort(drawn)
		if distinct := len(slices.Compact(drawn)); replace != (distinct < toyRows) || replace != (in.MaxBatch == 0) || !replace && math.Abs(mean-p.F0) > 1e-14 {
			t.Errorf("replace = %v: %d distinct rows, a cap of %d, mean %v against %v", replace, distinct, in.MaxBatch, mean, p.F0)
		}
	}
}

func TestMinimumAndConstantsMatchGonum(t *testing.T) {
	s := newToy(t)
	p := loaded(t)(FromFile(s.path, nil, Options{Radius: new(0.3)}))
	result, _ := optimize.Minimize(optimize.Problem{Func: s.mean, Grad: func(g, x []float64) {
		floats.ScaleTo(g, 1.0/toyRows, x)
		for _, row := range s.rows {
			floats.AddScaled(g, -1/(1+math.Exp(floats.Dot(row, x)))/toyRows, row)
		}
	}}, make([]float64, toyD), &optimize.Settings{GradientThreshold: 1e-9, Converger: optimize.NeverTerminate{}}, &optimize.LBFGS{})
	m := p.Minimum
	if math.Abs(m.F-result.F) > 1e-13 || m.Slack != 0 || math.Abs(floats.Distance(p.X0, m.X, 2)/floats.Norm(m.X, 2)-0.3) > 1e-12 {
		t.Errorf("%+v, want F* = %v and a start at 0.3‖x*‖", m, result.F)
	}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(toyRows, toyD, slices.Concat(s.rows...)), mat.SVDNone)
	if want := math.Pow(svd.Values(nil)[0], 2)/(4*toyRows) + 1.0/toyRows; math.Abs(m.L/want-1) > 1e-6 || m.Mu != 1.0/toyRows {
		t.Errorf("L = %v and μ = %v, want %v and 1/%d", m.L, m.Mu, want, toyRows)
	}
	if p.Batch0 != 9 || p.Budget != 100*toyD*toyRows {
		t.Errorf("first batch %d and budget %d", p.Batch0, p.Budget)
	}
}

func TestCacheKeepsTheBitsAndIgnoresDamage(t *testing.T) {
	s, load := newToy(t), loaded(t)
	first := load(FromFile(s.path, nil, Options{}))
	content := first.family.(*logistic).content
	if m := cachedMinimum(content, toyD); m == nil || !slices.Equal(m.X, first.Minimum.X) {
		t.Fatalf("the cache holds %+v", m)
	}
	text, _ := os.ReadFile(cachePath(content))
	if err := os.WriteFile(cachePath(content), []byte(strings.Replace(string(text), `"X":[`, `"X":[1`, 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	if again := load(FromFile(s.path, nil, Options{})); !slices.Equal(again.X0, first.X0) {
		t.Error("a damaged cache moved the start")
	}
}

func TestPapersDataSetsMatchTheReference(t *testing.T) {
	type facts struct {
		Rows, D   int
		F0, FStar float64
	}
	var want struct{ Mushroom, MNIST facts }
	reference(t, "paper-logistic.json", &want)
	for name, w := range map[string]facts{"mushroom": want.Mushroom, "mnist": want.MNIST} {
		p := loaded(t)(Builtin(name, Options{DataDir: testenv.Shared(t, "data")}))
		if p.Rows != w.Rows || p.D != w.D || math.Abs(p.F0-w.F0) > 1e-6 || math.Abs(p.Minimum.F-w.FStar) > 1e-11 || p.Minimum.Slack != 0 {
			t.Errorf("%s: F0 = %v and F* = %v, want %+v", name, p.F0, p.Minimum.F, w)
		}
	}
}

// The minima were found by Newton's method.
func TestPublicFilesHaveTheirMinima(t *testing.T) {
	for name, want := range map[string]float64{
		"mushrooms": 0.01448586612833, "samples/heart_scale": 0.3638029611412, "samples/a1a": 0.3217095888832,
		"samples/ionosphere.csv": 0.3392769079237, "samples/spambase.csv": 0.2272286838931, "samples/divorce.csv": 0.03561218388219,
	} {
		if m := loaded(t)(FromFile(testenv.Shared(t, "data/"+name), nil, Options{})).Minimum; math.Abs(m.F-want) > 1e-12 || m.Slack != 0 {
			t.Errorf("%s: F* = %v with slack %v, want %v", name, m.F, m.Slack, want)
		}
	}
}
