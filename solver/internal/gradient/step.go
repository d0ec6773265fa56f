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
	kernel.MulAdd(1, len(x), kernel.Row(x), r.stepSizes.of(r.units, -alpha), kernel.Row(p), kernel.Row(r.X))
	r.Domain.Project(x)
}
