package gradient

import "github.com/sweep/sweep/internal/kernel"

func gradientStepper(r *run) stepper {
	if r.settings.step == searched {
		return &searchedStep{lineSearch: newLineSearch(r)}
	}
	return constantStep{r}
}

// constantStep is the paper's equation (2.3), x ← x − αg.
type constantStep struct{ *run }

func (constantStep) reserve() int { return 0 }

func (s constantStep) step() error {
	s.move(s.X, s.settings.alpha, s.estimator.g)
	return nil
}

// move sets x to the projection of X − αp, where p is in units.
func (r *run) move(x []float64, alpha float64, p []float64) {
	kernel.MulAdd(1, len(x), kernel.Row(x), r.unitsTimes(-alpha), kernel.Row(p), kernel.Row(r.X))
	r.Domain.Project(x)
}

// unitsTimes returns a multiple of the units, valid until the next call.
func (r *run) unitsTimes(factor float64) kernel.View {
	r.factors = kernel.Grow(r.factors, len(r.units))
	for i, unit := range r.units {
		r.factors[i] = factor * unit
	}
	return kernel.Row(r.factors)
}
