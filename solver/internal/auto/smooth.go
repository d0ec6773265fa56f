package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// linePoints are spaced evenly along a line. All but the outer two span the part under study.
	linePoints = 9
	mostZooms  = 7
	// A jump above this share of the change along the line makes slopes misleading.
	largestJump = 1e-5
)

// smoothness looks for jumps in the samples along a random line through the best
// point. It zooms in on the place that a parabola fits worst. There the misfit of
// a smooth function or a kink shrinks with the spacing, while that of a count, a
// threshold, rounding or unseeded noise does not.
//
// It returns a radius for differences, as a share of the steps, or 0 if they
// would mislead. change is how much a sample varies along the line.
func (a *run) smoothness() (radius, change float64, err error) {
	direction := a.inwardDirection()
	request := core.Request{Batch: a.newBatch(), To: a.Fit(min(0.02*float64(a.Budget)/linePoints, 32), linePoints), Values: true}
	if a.noiseless {
		request.To = 1
	}
	from, spacing := 0.0, 1.0/(linePoints-1)
	small := 1e-11 // a misfit that ends the search, as a share of the change
	if a.tight() {
		small = largestJump / 10
	}
	var misfits []float64
	size, jump, retried := 0.0, 0.0, false
	for len(misfits) < mostZooms {
		zoom := len(misfits)
		request.Points = slices.Repeat(a.best, linePoints)
		for j, x := range slices.Collect(slices.Chunk(request.Points, len(a.best))) {
			kernel.Axpy(x, from+float64(float64(j)*spacing), direction, x)
		}
		answer, err := a.Evaluate(request)
		if err != nil || !vec.Finite(answer.Values...) || largestChange(answer.Values) == 0 {
			return 0, 0, err
		}
		sample, interval, misfit := worstFit(answer.Values)
		if zoom == 0 {
			change, size = largestChange(answer.Values), max(slices.Max(answer.Values), -slices.Min(answer.Values))
		}
		// An interval between two jumps fits as badly as one with a jump. So if the
		// misfit has vanished, the next interval gets a look.
		if zoom > 0 && misfit < misfits[zoom-1]/5000 && misfits[zoom-1] > 1e-9*change && !retried {
			from += float64((linePoints - 3) * spacing)
			retried = true
			continue
		}
		misfits = append(misfits, misfit)
		if zoom >= 2 && misfit > max(misfits[zoom-2]/4, misfits[zoom-1]/2.5) || zoom > 0 && misfit < small*change {
			jump = misfit
			break
		}
		request.From += sample
		request.To = request.From + 1
		from += float64(float64(interval) * spacing)
		spacing /= linePoints - 3
		from -= spacing
	}
	jump = max(jump, 1e-16*size) / change
	if !(jump <= largestJump) {
		return 0, 0, nil
	}
	return max(math.Sqrt(jump), 1e-6), change, nil
}

// inwardDirection returns a random move of about half a step that stays within the bounds.
func (a *run) inwardDirection() []float64 {
	stream := random.Stream(a.Seed, random.Directions, a.newBatch())
	direction := make([]float64, len(a.best))
	for i, x := range a.best {
		move := 2 * float64((random.Uniform(stream, i)-0.5)*a.steps[i])
		move /= math.Sqrt(float64(len(a.best)))
		if a.Domain.Clamp(i, x+move) != x+move {
			move = -move
		}
		down, up := a.Domain.Room(i, x)
		direction[i] = min(max(move, -down), up)
	}
	return direction
}

// worstFit takes a row of values for each point of the line. It returns the sample
// and the interval with the largest third difference, and the jump that would explain it.
func worstFit(values []float64) (sample, interval int, misfit float64) {
	samples := len(values) / linePoints
	interval = 1
	for s := range samples {
		at := func(j int) float64 { return values[j*samples+s] }
		for j := 1; j < linePoints-2; j++ {
			if size := math.Abs(at(j+2)-at(j-1)-float64(3*(at(j+1)-at(j)))) / 2; size > misfit {
				sample, interval, misfit = s, j, size
			}
		}
	}
	return sample, interval, misfit
}

// largestChange returns the most that any sample moves away from its first value.
func largestChange(values []float64) (change float64) {
	samples := len(values) / linePoints
	for at, v := range values {
		change = max(change, math.Abs(v-values[at%samples]))
	}
	return change
}
