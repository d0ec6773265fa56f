package problems

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// Options adapt a problem. The zero value is the paper's.
type Options struct {
	// DataDir holds the built-in data sets. The default is DefaultDataDir.
	DataDir string
	// Radius is the distance of a logistic problem's start from x*, as a share of
	// ‖x*‖. The default is 0.1.
	Radius *float64
	// Replace draws a data set's rows with replacement, and lifts the cap on the batch.
	Replace bool
	// Independent gives every point its own samples, in place of common random
	// numbers. Rows are then drawn with replacement.
	Independent bool
	// Lower and Upper bound x, with one value for all coordinates or one for each.
	// The unconstrained minimum then no longer serves as F*.
	Lower, Upper []float64
	// Maximize makes larger values better. It is for a user's simulator or function.
	Maximize bool
	// Integer lists the coordinates, from 0, that take whole numbers only.
	Integer []int
	// Scale tells methods the size of a meaningful change in x, with one value for
	// all coordinates or one for each.
	Scale []float64
	// X0 takes the place of the problem's own start, with one value for all
	// coordinates or one for each.
	X0 []float64
	// RandomStarts gives each seed a start of its own, about the problem's.
	RandomStarts bool
	// ScoreSamples is how many samples a score is the mean of, where scores are sampled.
	ScoreSamples int

	// D is the number of variables, for a least-squares function that has no fixed one.
	D int
	// Loss is "l1" to sum the sizes of a least-squares problem's residuals, or "l2",
	// the default, to sum their squares.
	Loss string
	// Tails gives a least-squares problem's noise Student's t distribution, with this
	// many degrees of freedom and the same variance. It must be above 2.
	Tails float64
}

// With returns a copy of p, not yet loaded, whose options are changed by those
// of o that are set. It is for the options that all families share.
func (p *Problem) With(o Options) (*Problem, error) {
	own := p.options
	own.Independent, own.Maximize = own.Independent || o.Independent, own.Maximize || o.Maximize
	own.Replace, own.Radius = own.Replace || o.Replace, cmp.Or(o.Radius, own.Radius)
	own.RandomStarts = own.RandomStarts || o.RandomStarts
	overlay(&own.Lower, o.Lower)
	overlay(&own.Upper, o.Upper)
	overlay(&own.Scale, o.Scale)
	overlay(&own.Integer, o.Integer)
	overlay(&own.X0, o.X0)
	own.ScoreSamples = cmp.Or(o.ScoreSamples, own.ScoreSamples)
	own.D, own.Loss, own.Tails = o.D, o.Loss, o.Tails
	if o.Radius != nil && p.Traits().Data {
		return nil, usage.Errorf("the radius of %s is set where the problem is made", p.Name)
	}
	other := *p
	other.loaded, other.X0, other.Minimum = false, nil, nil
	return other.finish(own, p.family, p.identity...)
}

func overlay[T any](own *[]T, other []T) {
	if other != nil {
		*own = other
	}
}

// finish applies the options that all families share. identity tells the
// problem from all others before those options.
func (p *Problem) finish(o Options, f family, identity ...any) (*Problem, error) {
	p.family, p.identity = f, slices.Clip(identity)
	identity = p.identity
	var err error
	if o.Lower, err = p.bound("lower", o.Lower, math.Inf(-1)); err != nil {
		return nil, err
	}
	if o.Upper, err = p.bound("upper", o.Upper, math.Inf(1)); err != nil {
		return nil, err
	}
	if c, ok := f.(confined); ok {
		if err := c.confine(&o); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(p.fitIntegers(&o), p.fitScale(&o), p.fitStart(&o), p.refuseForeign(&o)); err != nil {
		return nil, err
	}
	for i := 0; o.Lower != nil && i < len(o.Upper); i++ {
		if o.Lower[i] > o.Upper[i] {
			return nil, usage.Errorf("coordinate %d has lower %v above upper %v", i+1, o.Lower[i], o.Upper[i])
		}
	}
	o.Replace = o.Replace || o.Independent && p.Rows > 0
	// Defaults add nothing, so that a new option changes no old key.
	if o.Replace {
		identity = append(identity, "replace")
	}
	if o.Independent {
		identity = append(identity, "independent")
	}
	if o.Lower != nil || o.Upper != nil {
		identity = append(identity, "bounds", o.Lower, o.Upper)
	}
	p.Maximize = p.Maximize || o.Maximize
	if p.Maximize {
		identity = append(identity, "maximize")
	}
	if o.Integer != nil {
		identity = append(identity, "integer", fmt.Sprint(o.Integer))
	}
	if o.Scale != nil {
		identity = append(identity, "units", o.Scale)
	} else if p.startsUnevenly(&o) {
		identity = append(identity, "measured units")
	}
	if o.X0 != nil {
		identity = append(identity, "x0", o.X0)
	}
	if o.RandomStarts {
		identity = append(identity, "random starts", p.Name)
	}
	if o.ScoreSamples != 0 && o.ScoreSamples != p.scoreSamples {
		identity = append(identity, "score_samples", o.ScoreSamples)
	}
	if p.constraints != nil {
		more, err := p.constrain(&o, f.(started).ownStart())
		if err != nil {
			return nil, err
		}
		identity = append(identity, more...)
	}
	p.options, p.F0, p.Key = o, math.NaN(), digest.Of(identity...)
	return p, nil
}

// startsUnevenly reports whether gradient methods would measure the units of x.
func (p *Problem) startsUnevenly(o *Options) bool {
	f, ok := p.family.(started)
	if !ok || o.Independent {
		return false
	}
	start := f.ownStart()
	overlay(&start, slices.Clone(o.X0))
	box := Instance{Problem: solver.Problem{X0: start, Lower: o.Lower, Upper: o.Upper, Integer: o.Integer}}
	box.Project(start)
	return solver.Uneven(start)
}

// refuseForeign refuses the options that would do nothing for this family.
func (p *Problem) refuseForeign(o *Options) error {
	traits := p.Traits()
	switch {
	case o.Maximize && !p.Maximize && (!traits.UsersCode || traits.Residuals > 0):
		return usage.Errorf("%s cannot be maximised; goal is for a simulator of your own that gives no residuals", p.Name)
	case !traits.Data && (o.Replace || o.Radius != nil):
		return usage.Errorf("radius and replace are for data sets, and %s is none", p.Name)
	case o.D != 0 && o.D != p.D || o.Loss != "" || o.Tails != 0:
		return usage.Errorf("d, loss and tails are for the built-in least-squares problems; %s takes none of them", p.Name)
	case o.ScoreSamples != 0 && !p.Estimated:
		return usage.Errorf("score_samples is for problems whose scores are sampled, and those of %s are exact", p.Name)
	case o.ScoreSamples < 0:
		return usage.Errorf("score_samples must be at least 1")
	}
	return nil
}

// fitStart gives each coordinate its start.
func (p *Problem) fitStart(o *Options) (err error) {
	switch {
	case slices.ContainsFunc(o.X0, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }):
		return usage.Errorf("x0 must be finite")
	case o.X0 != nil && o.Radius != nil:
		return usage.Errorf("x0 and radius both set the start of %s; give one of them", p.Name)
	}
	o.X0, err = p.bound("x0", o.X0, math.Inf(1))
	return err
}

// fitIntegers sorts the integer coordinates, and narrows their bounds to whole numbers.
func (p *Problem) fitIntegers(o *Options) error {
	o.Integer = slices.Compact(slices.Sorted(slices.Values(o.Integer)))
	o.Lower, o.Upper = slices.Clone(o.Lower), slices.Clone(o.Upper)
	for _, i := range o.Integer {
		if i < 0 || i >= p.D {
			return usage.Errorf("integer names coordinate %d, but those of %s count from 1 to %d", i+1, p.Name, p.D)
		}
		if o.Lower != nil && o.Upper != nil && o.Lower[i] <= o.Upper[i] && math.Ceil(o.Lower[i]) > o.Upper[i] {
			return usage.Errorf("coordinate %d is an integer, but there is none from %v to %v", i+1, o.Lower[i], o.Upper[i])
		}
		if o.Lower != nil {
			o.Lower[i] = math.Ceil(o.Lower[i])
		}
		if o.Upper != nil {
			o.Upper[i] = math.Floor(o.Upper[i])
		}
	}
	return nil
}

// fitScale gives each coordinate its scale.
func (p *Problem) fitScale(o *Options) (err error) {
	if slices.ContainsFunc(o.Scale, func(v float64) bool { return !(v > 0 && v <= math.MaxFloat64) }) {
		return usage.Errorf("scale takes positive numbers: the size of a meaningful change in each coordinate")
	}
	o.Scale, err = p.bound("scale", o.Scale, math.Inf(1))
	return err
}

// bound returns one value for each coordinate, or nil if all are none.
func (p *Problem) bound(name string, values []float64, none float64) ([]float64, error) {
	switch {
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || v == -none }):
		return nil, usage.Errorf("%s leaves no room for x", name)
	case !slices.ContainsFunc(values, func(v float64) bool { return v != none }):
		return nil, nil
	case len(values) == 1:
		return kernel.Filled(p.D, values[0]), nil
	case len(values) != p.D:
		return nil, usage.Errorf("%s has %d values, but %s has d = %d; give one, or one for each coordinate",
			name, len(values), p.Name, p.D)
	}
	return values, nil
}
