package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/gradient"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A descent is a run of fd-lbfgs inside a run of auto.
type descent struct {
	gradient.Descent
	parent    *run
	inner     *core.Driver
	radius    float64 // ν
	mostBatch int

	stalled bool
	lost    bool      // it ended clearly worse than it began
	average []float64 // of the late iterates

	longest   float64 // of the moves so far
	shortened int     // how many line searches in a row have ended in a short move
}

// newDescent returns nil if L-BFGS does not suit the problem, or the budget is too small for it.
func (a *run) newDescent() (*descent, error) {
	d := len(a.best)
	least := int64(200 + 40*d)
	if a.quiet {
		least = int64(40 + 10*d)
	}
	if a.Independent || a.Domain.AnyWhole() || a.Left() < least {
		return nil, nil
	}
	radius, change, err := a.smoothness()
	if err != nil || radius == 0 {
		return nil, err
	}
	// The values are scaled so that the first step of L-BFGS is a whole unit.
	p := core.Problem{Objective: &rescaled{parent: a.Driver, factor: 16 / powerOfTwo(change)}, X0: a.best, Scale: descentUnits(a.steps),
		MaxBatch: a.MaxBatch, Batch0: max(2, int(min(int64(a.Batch0), a.Left()/int64(100*d))))}
	if a.quiet {
		p.MaxBatch = 1
	}
	inner := a.Inner(p)
	lbfgs, err := gradient.NewDescent(inner, core.Params{"nu": radius, "difference": "central", "memory": 30.0})
	if err != nil {
		return nil, err
	}
	// One gradient that happens to be small must not take the whole budget. But the whole of
	// a data set has no noise, and costs no second gradient.
	const leastIterations, mostGrowth = 30, 4
	most := max(2, int(a.Left()/(leastIterations*lbfgs.Cost())), a.MaxBatch)
	lbfgs.LimitBatch(func() int { return min(mostGrowth*inner.Batch, most) })
	return &descent{Descent: lbfgs, parent: a, inner: inner, radius: radius, mostBatch: most, average: slices.Clone(p.X0)}, nil
}

// descentUnits returns a unit for each coordinate. The steps are rough, and L-BFGS
// soon learns modest differences, so only a step far from the median gets its own.
func descentUnits(steps []float64) []float64 {
	moving := slices.DeleteFunc(slices.Sorted(slices.Values(steps)), func(step float64) bool { return step == 0 })
	median := moving[len(moving)/2]
	units := make([]float64, len(steps))
	for i, step := range steps {
		if step == 0 || step < 30*median && median < 30*step {
			step = median
		}
		units[i] = powerOfTwo(step)
	}
	return units
}

// powerOfTwo returns one within a factor of 2 of x. Scaling by it loses no digit.
func powerOfTwo(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(0.5, exponent)
}

// advance iterates until it has used about this budget, or stalls. It then compares
// the iterate with the best point.
func (d *descent) advance(budget int64) error {
	a, r := d.parent, d.inner
	r.Budget = r.Evals + a.Left() - a.playoffBudget(3)
	for end, still := a.Evals+budget, 0; a.Evals < end && !d.stalled; {
		before, spent := slices.Clone(r.X), r.Evals
		err := d.Iterate()
		if errors.Is(err, core.ErrDone) { // its budget is spent, or a probe was not allowed
			d.stalled = true
			if !vec.Finite(r.X...) {
				copy(r.X, before)
			}
		} else if err != nil {
			return err
		}
		blend(d.average, r.X, r.Evals-spent, r.Evals)
		still++
		move := 0.0 // in units
		for i, x := range r.X {
			move = max(move, math.Abs(x-before[i])/r.Scale[i])
		}
		if move > 1e-7*d.radius {
			still = 0
		}
		d.stalled = d.stalled || still >= 5 || d.blocked(move, r.Evals-spent)
		if err := a.Report(r.X, r.Batch); err != nil {
			return err
		}
	}
	first, second := r.X, d.average
	if r.Batch >= d.mostBatch && r.Batch != r.MaxBatch { // noise limits the iterates
		first, second = second, first
	}
	winner, err := a.playoff(first, second, a.best)
	d.lost = winner == 2
	return err
}

// blocked takes the length and the cost of the last iteration. It reports whether several line searches
// in a row have cut their steps very short, as they do at a wall. Only a tight budget cannot wait that out.
func (d *descent) blocked(move float64, cost int64) bool {
	r := d.inner
	d.longest = max(d.longest, move)
	d.shortened++
	if trials := cost/int64(r.Batch) - d.Cost(); trials < 2 || move > d.longest/10 {
		d.shortened = 0
	}
	return d.shortened >= 3 && d.parent.tight()
}

// rescaled is the parent's objective, with the values times a factor.
type rescaled struct {
	parent *core.Driver
	factor float64
}

func (r *rescaled) SetPoints(p *core.Points) error { return r.parent.Objective.SetPoints(p) }

func (r *rescaled) Values(s core.Samples, out []float64) error {
	s.Whole = s.Whole && (s.To > 1 || r.parent.MaxBatch == 1) // a quiet problem's one sample is not a whole data set
	err := r.parent.Values(s, out)
	for i := range out {
		out[i] *= r.factor
	}
	return err
}
