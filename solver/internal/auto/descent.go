package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/gradient"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A descent is a run of Gauss–Newton or L-BFGS inside a run of auto.
type descent struct {
	gradient.Descent
	parent    *run
	inner     *core.Driver
	radius    float64 // ν
	mostBatch int

	stalled bool
	average []float64 // of the late iterates

	longest   float64 // of the moves so far
	shortened int     // how many line searches in a row have ended in a short move
}

// differentiable reports whether differences over a small radius may show a slope.
func (a *run) differentiable() bool { return !a.Independent && !a.Domain.AnyWhole() }

// canFit reports whether the problem has residuals that Gauss–Newton can use.
func (a *run) canFit() bool { return a.Residuals > 0 && a.differentiable() && !a.large() }

// fitResiduals runs Gauss–Newton. It needs few iterations, so it leaves most of a large budget.
func (a *run) fitResiduals() error {
	const gradients = 400
	if !a.canFit() {
		return nil
	}
	d, err := a.newDescent(gradient.NewFit, core.Params{})
	if d == nil {
		return err
	}
	return d.advance(gradients * int64(len(a.best)+1))
}

// descend runs L-BFGS until it stalls, or proves to be the wrong method.
func (a *run) descend() error {
	const firstShare, tryShare = 1.0 / 3, 0.2
	least := int64(10 * (len(a.best) + 4)) // five central gradients, and the check for jumps
	if !a.quiet {
		least *= 4
	}
	if !a.differentiable() || a.Left() < least {
		return nil
	}
	d, err := a.newDescent(gradient.NewDescent, core.Params{"difference": "central", "memory": 30.0})
	if d == nil {
		return err
	}
	if err := d.advance(a.share(firstShare)); err != nil || d.stalled || !a.settled {
		return err
	}
	// Slopes show neither a threshold nor a lower valley nearby, so CMA-ES gets a try if that is cheap.
	if try := min(a.tryBudget(), a.share(tryShare)); try >= a.tryBudget()/10 && !a.large() {
		if won, err := a.runEvolution(a.newEvolution(0), try, true); err != nil || won {
			a.settled = false
			return err
		}
	}
	if err := d.advance(a.Left()); err != nil || !a.large() || d.inner.Stop != core.StopBudget {
		return err
	}
	return a.End(core.StopBudget)
}

// newDescent starts a method at the best point. It returns nil if the samples have jumps.
func (a *run) newDescent(start func(*core.Driver, core.Params) (gradient.Descent, error), params core.Params) (*descent, error) {
	radius, change, err := a.smoothness()
	if err != nil || radius == 0 {
		return nil, err
	}
	// The values are scaled so that the first step of L-BFGS is a whole unit.
	p := core.Problem{Objective: &rescaled{parent: a.Driver, factor: 16 / powerOfTwo(change)}, X0: a.best, Scale: descentUnits(a.steps),
		Residuals: a.Residuals, MaxBatch: a.MaxBatch, Batch0: max(2, int(min(int64(a.Batch0), a.Left()/int64(100*len(a.best)))))}
	if a.quiet {
		p.MaxBatch = 1
	}
	params["nu"] = radius
	inner := a.Inner(p)
	method, err := start(inner, params)
	if err != nil {
		return nil, err
	}
	// One gradient that happens to be small must not take the whole budget. But the whole of
	// a data set has no noise, and costs no second gradient.
	const leastIterations, mostGrowth = 30, 4
	most := max(2, int(a.Left()/(leastIterations*method.Cost())), a.MaxBatch)
	method.LimitBatch(func() int { return min(mostGrowth*inner.Batch, most) })
	return &descent{Descent: method, parent: a, inner: inner, radius: radius, mostBatch: most, average: slices.Clone(p.X0)}, nil
}

// descentUnits returns a unit for each coordinate. The steps are rough, and L-BFGS
// soon learns modest differences, so only a step far from the median gets its own.
func descentUnits(steps []float64) []float64 {
	const far = 30
	moving := slices.DeleteFunc(slices.Sorted(slices.Values(steps)), func(step float64) bool { return step == 0 })
	median := moving[len(moving)/2]
	units := make([]float64, len(steps))
	for i, step := range steps {
		if step == 0 || step < far*median && median < far*step {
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
	const leastMove, mostStill = 1e-7, 5 // it stalls after so many moves below this share of the radius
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
		if move > leastMove*d.radius {
			still = 0
		}
		d.stalled = d.stalled || still >= mostStill || d.blocked(move, r.Evals-spent)
		if err := a.Report(r.X, r.Batch); err != nil {
			return err
		}
	}
	first, second := r.X, d.average
	if r.Batch >= d.mostBatch && r.Batch != r.MaxBatch { // noise limits the iterates
		first, second = second, first
	}
	winner, err := a.playoff(first, second, a.best)
	a.settled = winner != 2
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

// rescaled is the parent's objective, with the values times a factor. Residuals keep their size.
type rescaled struct {
	parent *core.Driver
	factor float64
}

func (r *rescaled) SetPoints(p *core.Points) error { return r.parent.Objective.SetPoints(p) }

func (r *rescaled) Values(s core.Samples, out []float64) error {
	s.Whole = s.Whole && (s.To > 1 || r.parent.MaxBatch == 1) // a quiet problem's one sample is not a whole data set
	err := r.parent.Values(s, out)
	for i := 0; i < len(out) && !s.Residuals; i++ {
		out[i] *= r.factor
	}
	return err
}
