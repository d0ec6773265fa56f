package solver

import "github.com/sweep/sweep/internal/kernel"

func gradientStepper(r *run) stepper {
	if r.settings.Step == "line-search" {
		return &searchedStep{lineSearch: newLineSearch(r)}
	}
	return constantStep{r}
}

// constantStep is the paper's x ← x − αg.
type constantStep struct{ *run }

func (constantStep) reserve() int { return 0 }

func (s constantStep) step() error {
	s.move(s.X, s.settings.Alpha, s.estimator.g)
	return nil
}

// move sets x to the projection of X − αp.
func (r *run) move(x []float64, alpha float64, p []float64) {
	kernel.Axpy(x, -alpha, p, r.X)
	r.box.project(x)
}
