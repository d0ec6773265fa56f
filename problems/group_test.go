package problems

import (
	"context"
	"errors"
	"testing"

	"github.com/sweep/sweep/solver"
)

// counting is a family, and its evaluator, that counts the rows that it reads. Its
// value is x plus 1000 times the number of the sample.
type counting struct {
	family
	points *solver.Points
	rows   int
	err    error
}

func (*counting) traits() Traits                             { return Traits{} }
func (*counting) groupPoints(*Problem, int) int              { return 64 }
func (c *counting) open(context.Context, *Problem) evaluator { return c }
func (*counting) close() error                               { return nil }

func (c *counting) SetPoints(p *solver.Points) error {
	c.points = p
	return nil
}

func (c *counting) Values(s solver.Samples, out []float64) error {
	c.rows += s.To - s.From
	for i := range out {
		out[i] = c.points.Dense[i%c.points.Len()] + float64(1000*(s.From+i/c.points.Len()))
	}
	return c.err
}

func TestAGroupReadsRowsOnceForAllWhoAskForThem(t *testing.T) {
	whole := func(stream uint64) solver.Samples { return solver.Samples{Stream: stream, To: 300, Whole: true} }
	part := func(stream uint64, size int) solver.Samples { return solver.Samples{Stream: stream, To: size} }
	for name, c := range map[string]struct {
		runs [][]solver.Samples
		rows int
	}{
		"one seed":               {[][]solver.Samples{{part(1, 100), part(2, 100)}, {part(1, 250), part(2, 30)}}, 350},
		"two seeds":              {[][]solver.Samples{{part(1, 100)}, {part(2, 100)}}, 200},
		"whole batches wait":     {[][]solver.Samples{{whole(1), whole(2)}, {part(3, 10), whole(4), whole(5)}}, 610},
		"a line search keeps up": {[][]solver.Samples{{part(1, 10), part(2, 100)}, {part(1, 10), part(1, 10), part(2, 100)}}, 120},
	} {
		family := &counting{}
		(&Problem{D: 1, family: family}).OpenGroup(t.Context()).Run(len(c.runs), func(run int, in *Instance) {
			// The runs differ in their number of points, and in the size of their requests.
			x, chunk := []float64{float64(run + 1), 7}[:run+1], 70+13*run
			for _, batch := range c.runs[run] {
				_ = in.Objective.SetPoints(&solver.Points{Dim: 1, Dense: x})
				for s := batch; s.From < batch.To; s.From = s.To {
					s.To = min(s.From+chunk, batch.To)
					out := make([]float64, (s.To-s.From)*len(x))
					err := in.Objective.Values(s, out)
					for i, got := range out {
						if want := x[i%len(x)] + float64(1000*(s.From+i/len(x))); got != want || err != nil {
							t.Errorf("%s: run %d got %v and %v, want %v", name, run, got, err, want)
							return
						}
					}
				}
			}
		})
		if family.rows != c.rows {
			t.Errorf("%s: read %d rows, want %d", name, family.rows, c.rows)
		}
	}
}

func TestAnErrorInAPassReachesEachOfItsRuns(t *testing.T) {
	family, failed := &counting{err: errors.New("unreadable")}, 0
	(&Problem{D: 1, family: family}).OpenGroup(t.Context()).Run(3, func(run int, in *Instance) {
		_ = in.Objective.SetPoints(&solver.Points{Dim: 1, Dense: []float64{0}})
		if errors.Is(in.Objective.Values(solver.Samples{To: 1 + run}, make([]float64, 1+run)), family.err) {
			failed++
		}
	})
	if failed != 3 {
		t.Errorf("%d runs of 3 were told", failed)
	}
}
