package gradient

// A sizer sets the batch size. Sizes are capped and rounded up by its caller.
type sizer interface {
	// first returns the size to start an iteration with, given the last one's.
	first(last int) float64
	// tests reports whether wanted is to be asked.
	tests() bool
	// wanted returns the size that a batch with this variance and ‖g‖² needs.
	wanted(variance, norm2 float64) float64
}

func newSizer(r *run) sizer {
	s := r.settings
	switch s.sampling {
	case "fixed":
		return &schedule{size: float64(r.Batch), factor: 1}
	case "geometric":
		return &schedule{size: float64(r.Batch), factor: s.growth}
	case "averaged":
		return newAveragedTest(s.theta, r.estimator.directions)
	}
	return normTest{s.theta}
}

// normTest is the paper's practical test: Var/|S| ≤ θ²‖g‖².
type normTest struct{ theta float64 }

func (normTest) first(last int) float64 { return float64(last) }
func (normTest) tests() bool            { return true }

func (t normTest) wanted(variance, norm2 float64) float64 {
	if variance == 0 {
		return 0
	}
	return variance / (t.theta * t.theta * norm2) // +Inf for g = 0
}

// A schedule multiplies the size by a factor in each iteration, whatever the
// samples show.
type schedule struct{ size, factor float64 }

func (s *schedule) first(int) float64 {
	size := s.size
	s.size *= s.factor
	return size
}

func (*schedule) tests() bool                     { return false }
func (*schedule) wanted(float64, float64) float64 { return 0 }
