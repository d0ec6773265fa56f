package problems

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
)

// An Uncertainty tells how well a mean over samples is known.
type Uncertainty struct {
	StandardError float64
	// Blocks holds the means of up to 20 consecutive, nearly equal blocks of the samples.
	Blocks []float64
	// Missing counts the samples that were NaN, and are left out.
	Missing int
}

const (
	scoreBlocks = 20
	// scoreValues is the most values that are asked for at a time.
	scoreValues = 1 << 14
)

// scoring returns the first samples that tuning runs, or confirming runs, are scored on.
func scoring(fresh bool, count int) solver.Samples {
	set := int64(0)
	if fresh {
		set = 1
	}
	return solver.Samples{Stream: random.Stream(set, random.Scoring, 0), To: count}
}

// A sampledScorer scores points by their mean over samples that no method sees.
type sampledScorer struct {
	objective  solver.Objective
	d, samples int
	values     []float64
	last       *Uncertainty // of the last point scored
}

func (s *sampledScorer) score(points []float64, fresh bool, out []float64) error {
	n := len(out)
	if err := s.objective.SetPoints(&solver.Points{Dim: s.d, Dense: points[:n*s.d]}); err != nil {
		return err
	}
	clear(out)
	spread, missing := newScoreSpread(s.samples), make([]int, n)
	for part := scoring(fresh, 0); part.To < s.samples; {
		part.From, part.To = part.To, min(part.To+max(scoreValues/n, 1), s.samples)
		s.values = kernel.Grow(s.values, (part.To-part.From)*n)
		if err := s.objective.Values(part, s.values); err != nil {
			return err
		}
		for i := range part.To - part.From {
			row := s.values[i*n:][:n]
			for j, v := range row {
				if math.IsNaN(v) {
					missing[j]++
				} else {
					out[j] += v
				}
			}
			spread.add(row[n-1])
		}
	}
	for j := range out {
		if out[j] /= float64(s.samples - missing[j]); missing[j] > mostMissing(s.samples) {
			out[j] = math.NaN()
		}
	}
	if s.last = spread.uncertainty(); math.IsNaN(out[n-1]) {
		s.last = nil
	}
	return nil
}

// mostMissing returns how many of a score's samples may be NaN: a replication that
// fails now and then says nothing of x. With more, the point has no score.
func mostMissing(samples int) int { return samples/10 + 1 }

// A scoreSpread follows one point's values by Welford's method, and by blocks.
type scoreSpread struct {
	samples, count, missing int
	mean, squares           float64
	sums, sizes             []float64 // by block
}

func newScoreSpread(samples int) *scoreSpread {
	blocks := min(samples, scoreBlocks)
	return &scoreSpread{samples: samples, sums: make([]float64, blocks), sizes: make([]float64, blocks)}
}

func (s *scoreSpread) add(v float64) {
	if math.IsNaN(v) {
		s.missing++
		return
	}
	block := (s.count + s.missing) * len(s.sums) / s.samples
	s.sums[block] += v
	s.sizes[block]++
	s.count++
	step := v - s.mean
	s.mean += step / float64(s.count)
	s.squares += float64(step * (v - s.mean))
}

func (s *scoreSpread) standardError() float64 {
	return math.Sqrt(s.squares / float64(s.count-1) / float64(s.count))
}

func (s *scoreSpread) uncertainty() *Uncertainty {
	u := &Uncertainty{StandardError: s.standardError(), Missing: s.missing}
	size := u.StandardError
	for block, sum := range s.sums {
		if u.Blocks = append(u.Blocks, sum/s.sizes[block]); s.sizes[block] == 0 {
			u.Blocks[block] = s.mean
		}
		size = max(size, math.Abs(sum))
	}
	if !(size <= math.MaxFloat64) {
		return nil
	}
	return u
}
