package cma

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// An Evolution runs a strategy on a noisy problem with bounds. A point is allowed if
// its value is finite.
type Evolution struct {
	*strategy
	driver  *core.Driver
	margins []float64 // within these of a bound, folding bends
	widest  []float64 // the largest spread of each coordinate
	whole   []int     // the coordinates that take whole numbers
	batch   noiseControl
	ties    int // generations in a row whose points all had one value

	// These describe the last generation.
	points, values []float64
	samples        []float64 // every value at every point, until the next request
	order          []int     // the points' numbers, the best first
	allowed        int       // how many points were
}

// These constants are not the tutorial's. They were tuned on scripts/simulators.
const (
	// On a plain, σ grows by plainGrowth in each generation, until a spread is widestOnPlain times its first.
	plainGrowth, widestOnPlain = 1.5, 10
	// An evolution ends after so many ties, or after the larger number if no point is allowed.
	mostTies, mostTiesIfBarred = 12, 40
	// The least spread of a whole number is 1/(their number), but within these. More would
	// change one in most points, and so hide what the real numbers do.
	leastWholeSpread, mostWholeSpread = 0.2, 0.35
	// The batch leaves a budget room for baseGenerations, and some more for each coordinate.
	baseGenerations, generationsPerCoordinate = 25, 6
)

// NewEvolution starts at x, with these spreads and size points in a generation. Unless
// it is full, its covariance is a diagonal.
func NewEvolution(driver *core.Driver, x, steps []float64, size int, full bool) *Evolution {
	e := &Evolution{strategy: newStrategy(x, steps, size, full), driver: driver,
		margins: make([]float64, len(x)), widest: make([]float64, len(x)),
		points: make([]float64, size*len(x)), values: make([]float64, size), order: make([]int, size)}
	for i, step := range steps {
		width := driver.Domain.Width(i)
		e.margins[i], e.widest[i] = min(step, width/4)/4, width/2
		if driver.Domain.Whole(i) {
			e.whole = append(e.whole, i)
		}
	}
	return e
}

// Plan sets the least batch, and a largest one that leaves a budget enough generations.
func (e *Evolution) Plan(least float64, budget int64) {
	generations := float64(baseGenerations + generationsPerCoordinate*len(e.mean))
	e.batch = noiseControl{size: least, least: least, most: max(least, 2, float64(budget)/(float64(e.size)*generations)), agreement: 1}
}

// Restrain limits the spread of coordinate i.
func (e *Evolution) Restrain(i int, widest float64) { e.widest[i] = min(e.widest[i], widest) }

// Generation draws and evaluates the points on batch k, and learns from their ranks.
func (e *Evolution) Generation(k int64) error {
	e.limitSpread()
	e.ask(e.driver.Seed, k, e.points)
	e.fold(e.points)
	samples := e.driver.Fit(e.batch.next(), e.size)
	a, err := e.driver.Evaluate(core.Request{Points: e.points, Batch: k, To: samples, Values: true})
	if err != nil {
		return err
	}
	e.samples, e.allowed = a.Values, 0
	for j, mean := range a.Means {
		e.order[j], e.values[j] = j, core.OrWorst(mean)
		if vec.Finite(mean) {
			e.allowed++
		}
	}
	slices.SortStableFunc(e.order, func(i, j int) int { return cmp.Compare(e.values[i], e.values[j]) })
	switch {
	case e.allowed == 0:
		// The region that is allowed may be small or far, so σ swings both ways, ever wider.
		e.ties++
		e.sigma = math.Ldexp(e.sigma, e.ties*(1-2*(e.ties%2)))
	case e.values[e.order[0]] == e.values[e.order[e.size-1]]:
		e.ties++
		e.batch.grow()
		e.Widen(plainGrowth, widestOnPlain)
	default:
		e.ties = 0
		e.batch.observe(a.Values, samples, e.order[:e.allowed])
		e.tell(e.order, e.allowed)
	}
	return nil
}

// Converged reports whether more generations would be of no use.
func (e *Evolution) Converged() bool {
	return e.ties > mostTiesIfBarred || e.ties > mostTies && e.allowed > 0 || e.exhausted()
}

// limitSpread keeps each spread below its widest, and that of a whole number wide
// enough to reach the next one now and then.
func (e *Evolution) limitSpread() {
	for i, widest := range e.widest {
		if e.spread(i) > widest {
			e.setSpread(i, widest)
		}
	}
	for _, i := range e.whole {
		least := max(leastWholeSpread, min(mostWholeSpread, 1/float64(len(e.whole))))
		if e.spread(i) < least && e.units[i] > 0 {
			e.setSpread(i, least)
		}
	}
}

// fold maps points, which lie end to end, into the Domain.
func (e *Evolution) fold(points []float64) {
	for at, v := range points {
		i := at % len(e.mean)
		points[at] = e.driver.Domain.Fold(i, v, e.margins[i])
	}
}

// Size returns the number of points in a generation.
func (e *Evolution) Size() int { return e.size }

// Batch returns about how many samples each point of the next generation gets.
func (e *Evolution) Batch() float64 { return e.batch.size }

// Noisy reports whether the samples of some point have differed.
func (e *Evolution) Noisy() bool { return e.batch.noisy }

// RanksHidden reports whether noise hides the ranking even at the largest batch.
func (e *Evolution) RanksHidden() bool {
	return e.batch.size >= e.batch.most && e.batch.agreement < noAgreement
}

// Samples returns every value of the last generation. They are valid until the next request.
func (e *Evolution) Samples() []float64 { return e.samples }

// AnyAllowed reports whether some point of the last generation was allowed.
func (e *Evolution) AnyAllowed() bool { return e.allowed > 0 }

// Best returns the best point of the last generation, and its mean value.
func (e *Evolution) Best() (x []float64, value float64) {
	j, d := e.order[0], len(e.mean)
	return slices.Clone(e.points[j*d:][:d]), e.values[j]
}

// Mean returns the point that the distribution's mean stands for.
func (e *Evolution) Mean() []float64 {
	x := slices.Clone(e.mean)
	e.fold(x)
	return x
}

// Answer returns the Mean. Beside a region that is not allowed, that may lie inside
// it, so the best point takes its place.
func (e *Evolution) Answer() []float64 {
	if e.allowed > 0 && e.allowed < e.size {
		x, _ := e.Best()
		return x
	}
	return e.Mean()
}

// Centre returns the weighted mean of the last generation's better points, after folding. A wide
// distribution may have its Mean on a bound, although its good points lie far to either side.
func (e *Evolution) Centre() []float64 {
	if !e.driver.Domain.Bounded() || e.ties > 0 {
		return e.Mean()
	}
	x, parents := make([]float64, len(e.mean)), e.weights[:min(e.size/2, e.allowed)]
	total := vec.Sum(parents)
	for rank, weight := range parents {
		kernel.Axpy(x, weight/total, e.points[e.order[rank]*len(x):], x)
	}
	e.driver.Domain.Project(x) // against rounding
	return x
}
