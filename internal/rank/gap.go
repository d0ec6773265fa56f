package rank

import "math"

// Gap returns how far a value falls short of the optimum, so that lower is better
// under either goal. The +Inf of a run that diverged stays +Inf.
func Gap(value, optimum float64, maximize bool) float64 {
	if maximize && !math.IsInf(value, 1) {
		return optimum - value
	}
	return value - optimum
}
