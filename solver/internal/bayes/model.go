package bayes

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/gp"
	"github.com/sweep/sweep/solver/internal/vec"
)

// warps go from nearly linear to nearly logarithmic. The likelihood chooses among them.
var warps = []gp.Warp{gp.WholeRange(1), gp.WholeRange(3e-2), gp.WholeRange(1e-3), gp.WholeRange(3e-5)}

// A fit is most of the cost of a run. So it waits until the observations have grown by
// refitGrowth, and keeps its warp once they pass settledWarp.
const refitGrowth, settledWarp = 1.4, 120

// model returns the process that has seen all the values, or nil if those tell nothing.
func (s *search) model() *gp.Model {
	all := withFiniteLosses(s.seen)
	if all == nil {
		return nil
	}
	switch n := len(all); {
	case s.fitted == 0:
		s.shape, s.fitted = gp.Kind{Words: s.words, Wary: true, Grouped: s.sharesNoise()}.Fit(all, warps...), n
	case float64(n) < refitGrowth*float64(s.fitted):
	case n <= settledWarp:
		s.shape, s.fitted = s.shape.Refit(all, warps...), n
	default:
		s.shape, s.fitted = s.shape.Refit(all), n
	}
	return gp.NewModel(s.shape, all, nil)
}

// withFiniteLosses returns the observations with each point that is not allowed as a
// little worse than the worst of the others. It returns nil if all are alike.
func withFiniteLosses(seen []gp.Observation) []gp.Observation {
	const littleWorse = 0.1 // of the range
	sorted := slices.Sorted(slices.Values(losses(seen)))
	best, worst := sorted[0], worstOrdinary(sorted)
	if best == sorted[len(sorted)-1] {
		return nil
	}
	ceiling := worst + float64(littleWorse*(worst-best))
	if ceiling == worst {
		ceiling = worst + max(math.Abs(worst), 1)
	}
	all := slices.Clone(seen)
	for i := range all {
		all[i].Loss = min(all[i].Loss, ceiling, math.MaxFloat64)
	}
	return all
}

// worstOrdinary returns the highest of some sorted losses that is neither infinite nor a
// penalty. People return a huge number for a point that is not allowed, which would drown the rest.
func worstOrdinary(sorted []float64) float64 {
	const penaltyGap = 1000 // a penalty is this many times further from the best than the loss before it
	for i, loss := range sorted[:len(sorted)-1] {
		next, excess := sorted[i+1], loss-sorted[0]
		if !vec.Finite(next) || i >= max(2, len(sorted)/4) && excess > 0 && next-sorted[0] > penaltyGap*excess {
			return loss
		}
	}
	return sorted[len(sorted)-1]
}

func losses(all []gp.Observation) (values []float64) {
	for _, o := range all {
		values = append(values, o.Loss)
	}
	return values
}

// incumbent returns the best allowed point that has been seen. With noise, that is the model's opinion.
func (s *search) incumbent(model *gp.Model) []float64 {
	if model != nil && s.noise == present {
		for _, point := range model.BestPoints(len(s.seen)) {
			if slices.ContainsFunc(s.seen, func(o gp.Observation) bool { return vec.Finite(o.Loss) && slices.Equal(o.Point, point) }) {
				return point
			}
		}
	}
	values := losses(s.seen)
	return s.seen[slices.Index(values, slices.Min(values))].Point
}

// answer returns the incumbent. At the end of a noisy run it returns the model's best point,
// which has not been tried, unless the run has met points that are not allowed.
func (s *search) answer(model *gp.Model, incumbent []float64) []float64 {
	sorted := slices.Sorted(slices.Values(losses(s.seen)))
	if model == nil || s.noise != present || s.room() > 0 || worstOrdinary(sorted) < sorted[len(sorted)-1] {
		return incumbent
	}
	return s.descend(model, incumbent)
}
