package solver

import (
	"cmp"
	"math"
	"slices"
)

// An evolution runs a strategy on a noisy problem with bounds.
type evolution struct {
	*strategy
	oracle   *Oracle
	margins  []float64 // within these of a bound, fold bends
	widest   []float64 // the largest spread of each coordinate
	batch    noiseControl
	ties     int     // generations in a row whose points all had one value
	rareCost float64 // the largest that auto has seen in a generation, or 0

	// These describe the last generation.
	points, values []float64
	samples        []float64 // every value at every point, until the next request
	order          []int     // the points' numbers, the best first
	allowed        int       // how many had a finite value
}

func newEvolution(o *Oracle, x, steps []float64, size int, full bool) *evolution {
	e := &evolution{strategy: newStrategy(x, steps, size, full), oracle: o, margins: make([]float64, len(x)), widest: make([]float64, len(x)),
		points: make([]float64, size*len(x)), values: make([]float64, size), order: make([]int, size)}
	for i, step := range steps {
		lower, upper := o.limits(i)
		e.margins[i], e.widest[i] = min(step, (upper-lower)/4)/4, (upper-lower)/2
	}
	return e
}

// plan sets the least batch, and a largest one that leaves a budget enough generations.
func (e *evolution) plan(least float64, budget int64) {
	generations := float64(25 + 6*len(e.mean))
	e.batch = noiseControl{size: least, least: least, most: max(least, 2, float64(budget)/(float64(e.size)*generations)), agreement: 1}
}

// generation draws and evaluates the points on batch k, and learns from their ranks.
func (e *evolution) generation(k int64) error {
	o, d := e.oracle, len(e.mean)
	e.limitSpread()
	e.draw(o.Seed, k, e.points)
	for at, v := range e.points {
		e.points[at] = e.fold(at%d, v)
	}
	samples := o.fit(e.batch.next(), e.size)
	a, err := o.Evaluate(Request{Points: e.points, Batch: k, To: samples, Values: true})
	if err != nil {
		return err
	}
	e.samples, e.allowed = a.Values, 0
	for j, mean := range a.Means {
		e.order[j], e.values[j] = j, orWorst(mean)
		if e.values[j] == mean && !math.IsInf(mean, 1) {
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
		e.widen(1.5, 10)
	default:
		e.ties = 0
		e.batch.observe(a.Values, samples, e.order[:e.allowed])
		e.learn(e.order, e.allowed)
	}
	return nil
}

// converged reports whether more generations would be of no use.
func (e *evolution) converged() bool {
	return e.ties > 40 || e.ties > 12 && e.allowed > 0 || e.exhausted()
}

// limitSpread keeps each coordinate's spread within its bounds' width, and wide
// enough in an integer coordinate to reach the next whole number now and then.
func (e *evolution) limitSpread() {
	for i, widest := range e.widest {
		if e.spread(i) > widest {
			e.setSpread(i, widest)
		}
	}
	for _, i := range e.oracle.Integer {
		if least := max(0.2, min(0.35, 1/math.Sqrt(float64(len(e.oracle.Integer))))); e.spread(i) < least && e.units[i] > 0 {
			e.setSpread(i, least)
		}
	}
}

// fold maps a coordinate into its bounds. It reflects at a margin beyond each, and
// bends within the margin, so that a minimum on a bound becomes a smooth one.
func (e *evolution) fold(i int, v float64) float64 {
	lower, upper := e.oracle.limits(i)
	margin := e.margins[i]
	if margin == 0 {
		return min(max(v, lower), upper)
	}
	low, high := lower-margin, upper+margin
	if period := 2 * (high - low); (v < low || v > high) && !math.IsInf(period, 1) {
		v = low + math.Mod(math.Abs(v-low), period)
	}
	if v < low {
		v = low + (low - v)
	} else if v > high {
		v = high - (v - high)
	}
	switch {
	case v < lower+margin:
		return lower + float64((v-low)*((v-low)/(4*margin)))
	case v > upper-margin:
		return upper - float64((high-v)*((high-v)/(4*margin)))
	}
	return v
}

// answer returns the point that a mean stands for. Beside a region that is not
// allowed, the mean itself may lie inside it, so the best point takes its place.
func (e *evolution) answer(mean []float64) []float64 {
	if e.allowed > 0 && e.allowed < e.size {
		return e.best()
	}
	return e.folded(mean)
}

func (e *evolution) best() []float64 {
	return slices.Clone(e.points[e.order[0]*len(e.mean):][:len(e.mean)])
}

func (e *evolution) folded(mean []float64) []float64 {
	x := make([]float64, len(mean))
	for i, v := range mean {
		x[i] = e.fold(i, v)
	}
	return x
}
