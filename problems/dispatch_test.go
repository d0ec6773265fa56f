package problems

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sweep/sweep/solver"
)

// dispatchedFunc returns an Instance of a function of one variable, through a Dispatcher.
func dispatchedFunc(t *testing.T, f Func, o Options, how DispatchOptions) (*Instance, *Dispatcher) {
	t.Helper()
	f.Name, f.X0 = "f", []float64{0}
	p, err := FromFunc(f, o)
	if err != nil {
		t.Fatal(err)
	}
	d, err := p.Dispatch(t.Context(), how)
	if err != nil {
		t.Fatal(err)
	}
	in, err := d.Open()
	if err != nil {
		t.Fatal(err)
	}
	return in, d
}

func valuesOf(t *testing.T, in *Instance, points []float64, s solver.Samples) []float64 {
	t.Helper()
	out := make([]float64, len(points)*(s.To-s.From))
	if s.Residuals {
		out = make([]float64, len(out)*in.Residuals)
	}
	if err := in.Objective.SetPoints(&solver.Points{Dim: 1, Dense: points}); err != nil {
		t.Fatal(err)
	}
	if err := in.Objective.Values(s, out); err != nil {
		t.Fatal(err)
	}
	return out
}

// The requests overlap, so the journal of one round leaves holes in those of the next.
func TestWorkersAndAJournalChangeNoValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var made atomic.Int64
	sample := func(x []float64, seed uint64) float64 {
		made.Add(1)
		return x[0] + float64(seed%1e6)*100
	}
	f := Func{Sample: sample, ResidualCount: 2, Residuals: func(r, x []float64, seed uint64) { r[0], r[1] = sample(x, seed), x[0] }}
	for _, independent := range []bool{false, true} {
		path, replayed := filepath.Join(t.TempDir(), "journal"), int64(0)
		for round := range 12 {
			how := DispatchOptions{Workers: 1 + round%5}
			if round >= 3 {
				how.Journal = path
			}
			in, d := dispatchedFunc(t, f, Options{Independent: independent}, how)
			plain, calls := d.problem.Open(t.Context()), int64(0)
			for range 10 {
				points := make([]float64, 1+rng.IntN(9))
				for j := range points {
					points[j] = float64(rng.IntN(12))
				}
				s := solver.Samples{Stream: rng.Uint64N(3), From: rng.IntN(9), Residuals: rng.IntN(3) == 0}
				s.To = s.From + 1 + rng.IntN(9)
				want := valuesOf(t, plain, points, s)
				made.Store(0)
				if got := valuesOf(t, in, points, s); !slices.Equal(got, want) {
					t.Fatalf("%+v at %v on %+v: got %v, want %v", how, points, s, got, want)
				}
				calls += made.Load()
			}
			if c := d.Calls(); c.Total-c.Replayed != calls || d.Close() != nil {
				t.Fatalf("it made %d calls, and counted %+v", calls, c)
			}
			replayed += d.Calls().Replayed
		}
		if replayed == 0 {
			t.Error("nothing was replayed")
		}
	}
}

// Two calls at -1 show the noise. After them no call ends before eight have begun.
func TestEveryShapeOfRequestKeepsAllWorkersBusy(t *testing.T) {
	for _, independent := range []bool{false, true} {
		for _, points := range []int{1, 2, 8} {
			var begun sync.WaitGroup
			begun.Add(8)
			in, d := dispatchedFunc(t, Func{Sample: func(x []float64, seed uint64) float64 {
				if x[0] == -1 {
					return float64(seed)
				}
				begun.Done()
				begun.Wait()
				return 1
			}}, Options{Independent: independent}, DispatchOptions{Workers: 8})
			valuesOf(t, in, []float64{-1}, solver.Samples{To: 2})
			stuck := time.AfterFunc(time.Minute, func() { panic("some workers were given nothing") })
			valuesOf(t, in, []float64{0, 1, 2, 3, 4, 5, 6, 7}[:points], solver.Samples{To: 8 / points})
			stuck.Stop()
			if c := d.Calls(); c.Total != 2+8 || d.Close() != nil {
				t.Errorf("%+v", c)
			}
		}
	}
}

func TestPiecesAreSingleCallsUnlessMoreCostLittle(t *testing.T) {
	for name, c := range map[string]struct {
		each, request time.Duration
		least, most   int
	}{
		"slow":       {time.Hour, 0, 1, 1},
		"quick":      {100 * time.Microsecond, 0, 100, 200},
		"vectorised": {0, time.Minute, 100, 1 << 30},
	} {
		var p pace
		p.add(6, time.Hour+6*c.each, false) // with the start of a process
		p.add(6, c.request+6*c.each, true)
		for range 40 {
			size := p.pieceSize()
			p.add(size, c.request+time.Duration(size)*c.each, true)
		}
		if size := p.pieceSize(); size < c.least || size > c.most {
			t.Errorf("a %s simulator gets pieces of %d calls", name, size)
		}
	}
}
