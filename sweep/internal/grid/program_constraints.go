package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// readProgramConstraints reads the `constraints` of a program. It returns the limits on
// what it prints, and keeps the linear ones for addLinear.
func (r *resolver) readProgramConstraints() (limits []constraint.Constraint, err error) {
	items, err := r.root.Get("constraints").Scalars()
	for _, item := range items {
		c, err := constraint.Parse(item.Text, r.Study.Program.Params)
		switch {
		case err != nil:
			return nil, item.Errorf("the constraint %s: %w", gridfile.Quote(item.Text), err)
		case c.Output != "":
			limits = append(limits, c)
		default:
			r.linear = append(r.linear, c)
		}
	}
	return limits, err
}

// addLinear gives the series of a program the constraints on its parameters.
func (r *resolver) addLinear(s *study.Series) error {
	if r.linear == nil {
		return nil
	}
	at := r.root.Get("constraints")
	if r.search != nil && !r.search.Samples() {
		return at.Errorf("the local search walks along whole axes, which constraints on parameters cut; use the full grid, or bayes")
	}
	for _, c := range r.linear {
		l, sign := study.Linear{Factors: make([]float64, len(s.Axes)), Limit: c.High, Equal: c.Low == c.High}, 1.0
		if math.IsInf(c.High, 1) {
			l.Limit, sign = -c.Low, -1
		}
		for i, name := range r.Study.Program.Params {
			if c.A[i] != 0 && !s.Axes[s.Axis(name)].Numeric() {
				return at.Errorf("the constraint %s names %s, whose values are not all numbers", gridfile.Quote(c.Text), name)
			}
			l.Factors[s.Axis(name)] = sign * c.A[i]
		}
		s.Linear = append(s.Linear, l)
	}
	return nil
}

// checkLinear refuses constraints that leave a series no configuration.
func (r *resolver) checkLinear(s *study.Series) error {
	if s.Linear == nil || s.Sampled() && s.Allows(study.NewSpace(s).Diagonal(0.5)) || len(s.Configs()) > 0 {
		return nil
	}
	return r.root.Get("constraints").Errorf("no values of the parameters meet all the constraints")
}

// limitInputs returns the share of some limits in study.Series.Inputs.
func limitInputs(limits []constraint.Constraint) map[string]string {
	inputs := map[string]string{}
	for _, c := range limits {
		inputs["the limit on "+c.Output] += fmt.Sprint(c.Low, c.High)
	}
	return inputs
}

// textsOf returns constraints as they were written.
func textsOf(constraints ...[]constraint.Constraint) (texts []string) {
	for _, c := range slices.Concat(constraints...) {
		texts = append(texts, c.Text)
	}
	return texts
}
