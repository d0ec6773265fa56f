package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sweep/sweep/problems"
)

// A simulator is one problem of the suite.
type simulator struct {
	name    string
	x0      []float64
	best    []float64 // a minimiser
	budget  int64
	sample  sampler
	mean    func(x []float64) float64 // nil to score by sampling
	options problems.Options
	choices []int // the whole coordinates that have no order
}

type sampler func(x []float64, rng *rand.Rand) float64

func all(d int, v float64) []float64 { return slices.Repeat([]float64{v}, d) }
func at(x ...float64) []float64      { return x }
func square(v float64) float64       { return v * v }
func single(v float64) float64       { return float64(float32(v)) }

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// total sums a term over the coordinates.
func total(x []float64, term func(i int, v float64) float64) (sum float64) {
	for i, v := range x {
		sum += term(i, v)
	}
	return sum
}

// bowl is the squared distance to a normal point about (3, 3, ...).
func bowl(x []float64, rng *rand.Rand) float64 {
	return total(x, func(_ int, v float64) float64 { return square(v - 3 - rng.NormFloat64()) })
}

func bowlMean(x []float64) float64 {
	return total(x, func(_ int, v float64) float64 { return square(v - 3) })
}

// onBowl is the bowl with a change to its values that keeps their order.
func onBowl(name string, d int, budget int64, change func(float64) float64) simulator {
	return simulator{name: name, x0: all(d, 1), best: all(d, 3), budget: budget, mean: bowlMean,
		sample: func(x []float64, rng *rand.Rand) float64 { return change(bowl(x, rng)) }}
}

func plain(name string, d int, budget int64) simulator {
	return onBowl(name, d, budget, func(y float64) float64 { return y })
}

// noisy is a function with normal noise added to it.
func noisy(name string, x0, best []float64, budget int64, sigma float64, f func([]float64) float64) simulator {
	return simulator{name: name, x0: x0, best: best, budget: budget, mean: f,
		sample: func(x []float64, rng *rand.Rand) float64 { return f(x) + sigma*rng.NormFloat64() }}
}

func (s simulator) from(x0 ...float64) simulator {
	s.x0 = x0
	return s
}

func (s simulator) unseeded() simulator {
	s.options.Independent = true
	return s
}

func (s simulator) within(lower, upper float64) simulator {
	s.options.Lower, s.options.Upper = at(lower), at(upper)
	return s
}

func (s simulator) integer(coordinates ...int) simulator {
	s.options.Integer = coordinates
	return s
}

// seeing passes each coordinate through a function before the simulator sees it.
func (s simulator) seeing(change func(i int, v float64) float64) simulator {
	changed := func(x []float64) []float64 {
		y := make([]float64, len(x))
		for i, v := range x {
			y[i] = change(i, v)
		}
		return y
	}
	sample, mean := s.sample, s.mean
	s.sample = func(x []float64, rng *rand.Rand) float64 { return sample(changed(x), rng) }
	s.mean = func(x []float64) float64 { return mean(changed(x)) }
	return s
}

func (s simulator) inUnits(units ...float64) simulator {
	s.x0, s.best = slices.Clone(s.x0), slices.Clone(s.best)
	for i, unit := range units {
		s.x0[i], s.best[i] = s.x0[i]*unit, s.best[i]*unit
	}
	return s.seeing(func(i int, v float64) float64 { return v / units[i] })
}

// walled gives a value that is not finite wherever x is outside.
func (s simulator) walled(value float64, best []float64, outside func(x []float64) bool) simulator {
	sample, mean := s.sample, s.mean
	s.best = best
	s.sample = func(x []float64, rng *rand.Rand) float64 {
		if outside(x) {
			return value
		}
		return sample(x, rng)
	}
	s.mean = func(x []float64) float64 {
		if outside(x) {
			return value
		}
		return mean(x)
	}
	return s
}

func rosenbrock(x []float64) float64 {
	return total(x[1:], func(i int, v float64) float64 { return 100*square(v-x[i]*x[i]) + square(1-x[i]) })
}

// ellipsoid has curvatures from 1 to 10⁶, along axes that a reflection has turned.
func ellipsoid(x []float64) float64 {
	d := float64(len(x))
	shift := 2 * total(x, func(_ int, v float64) float64 { return v - 3 }) / d
	return total(x, func(i int, v float64) float64 { return math.Pow(1e6, float64(i)/(d-1)) * square(v-3-shift) })
}

func rastrigin(x []float64) float64 {
	return total(x, func(_ int, v float64) float64 { return v*v + 3*(1-math.Cos(2*math.Pi*v)) })
}

// chain ties each coordinate to the one before, and only the first to its goal.
func chain(x []float64) float64 {
	return square(x[0]-1) + total(x[1:], func(i int, v float64) float64 { return square(v - x[i]) })
}

func kinks(x []float64) float64 {
	return total(x, func(i int, v float64) float64 { return float64(i+1) * math.Abs(v-3) })
}

func ackley(x []float64) float64 {
	d := float64(len(x))
	distance := math.Sqrt(total(x, func(_ int, v float64) float64 { return v * v }) / d)
	return -20*math.Exp(-0.2*distance) - math.Exp(total(x, func(_ int, v float64) float64 { return math.Cos(2 * math.Pi * v) })/d)
}

// spikes has a rare, large cost that no choice of x avoids.
func spikes(x []float64, rng *rand.Rand) float64 {
	return bowl(x, rng) + 1000*indicator(rng.Float64() < 0.002)
}

func lognormal(x []float64, rng *rand.Rand) float64 {
	return (1 + bowlMean(x)) * math.Exp(1.5*rng.NormFloat64())
}

func normalBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// shortfall pays 1 for each unit of stock, and a fine when a normal demand passes it.
func shortfall(name string, fine float64, x0 []float64, budget int64) simulator {
	best := 10 + 2*math.Sqrt(2*math.Log(fine/(2*math.Sqrt(2*math.Pi))))
	return simulator{name: name, x0: x0, best: all(len(x0), best), budget: budget,
		sample: func(x []float64, rng *rand.Rand) float64 {
			return total(x, func(_ int, v float64) float64 { return v + fine*indicator(10+2*rng.NormFloat64() > v) })
		},
		mean: func(x []float64) float64 {
			return total(x, func(_ int, v float64) float64 { return v + fine*normalBelow((10-v)/2) })
		}}.within(0, math.Inf(1))
}

// hits is the share of some shots that land within 1 of x in every coordinate, and is maximised.
func hits(name string, shots int, x0 []float64, budget int64) simulator {
	return simulator{name: name, x0: x0, best: all(len(x0), 3), budget: budget, options: problems.Options{Maximize: true},
		sample: func(x []float64, rng *rand.Rand) (count float64) {
			for range shots {
				misses := total(x, func(_ int, v float64) float64 { return indicator(math.Abs(v-3-rng.NormFloat64()) > 1) })
				count += indicator(misses == 0)
			}
			return count / float64(shots)
		},
		mean: func(x []float64) float64 {
			return math.Exp(total(x, func(_ int, v float64) float64 { return math.Log(normalBelow(v-2) - normalBelow(v-4)) }))
		}}
}

// cheaperShort is a newsvendor whose best stock is the 90th percentile of the demand.
func cheaperShort(x []float64, rng *rand.Rand) float64 {
	return total(x, func(i int, v float64) float64 {
		demand := 100 * float64(i+1) * rng.ExpFloat64()
		return max(v-demand, 9*(demand-v))
	})
}

// decay is the squared error of a·exp(−t/τ) + c at one noisy observation.
func decay(x []float64, rng *rand.Rand) float64 {
	t := 1000 * rng.Float64()
	return square(x[0]*math.Exp(-t/x[1]) + x[2] - (50*math.Exp(-t/200) + 0.5 + rng.NormFloat64()))
}

// mistakes counts what a plane gets wrong among 20 labelled points.
func mistakes(x []float64, rng *rand.Rand) (count float64) {
	for range 20 {
		truth, guess := rng.NormFloat64(), 0.0
		guess += truth
		for i, v := range x {
			feature := rng.NormFloat64()
			truth, guess = truth+float64(i-2)*feature, guess+v*feature
		}
		count += indicator(truth*guess < 0)
	}
	return count
}

func heavyTails(x []float64, rng *rand.Rand) float64 {
	student := rng.NormFloat64() / math.Sqrt(rng.ExpFloat64()) // 2 degrees of freedom, so no finite variance
	return bowlMean(x) + 2*student
}

// awkward returns simulators with odd units, noise and walls. Most allow thousands of calls.
func awkward() []simulator {
	nan, inf := math.NaN(), math.Inf(1)
	round := func(_ int, v float64) float64 { return math.Round(v) }
	worst := func(x []float64) float64 { return max(slices.Max(x)-3, 3-slices.Min(x)) }
	well := func(x []float64) float64 { return -math.Exp(-bowlMean(x) / 4) }
	logarithms := func(x []float64) float64 { return square(math.Log10(x[0])+3) + square(math.Log10(x[1])-2) }
	return []simulator{
		plain("bowl", 2, 4000),
		plain("bowl, d = 1, budget 100", 1, 100),
		plain("bowl, budget 200", 3, 200),
		plain("bowl, d = 200", 200, 8e4),
		onBowl("six decimals", 2, 4000, func(y float64) float64 { return math.Round(y*1e6) / 1e6 }),
		onBowl("whole values", 4, 4000, math.Round),
		onBowl("whole values, d = 50", 50, 5e4, math.Round),
		onBowl("float32", 5, 5000, single).seeing(func(_ int, v float64) float64 { return single(v) }),
		onBowl("offset of 1e9", 3, 4000, func(y float64) float64 { return y + 1e9 }),
		onBowl("values of 1e-15", 3, 4000, func(y float64) float64 { return y * 1e-15 }),
		onBowl("values of 1e15", 3, 4000, func(y float64) float64 { return y * 1e15 }),
		plain("huge units", 2, 4000).inUnits(1e9, 1e9),
		plain("mixed units", 3, 4000).inUnits(1e4, 1e-3, 1),
		plain("mixed units from 0", 3, 4000).from(0, 0, 0).inUnits(1e4, 1e-4, 1),
		plain("mixed units from 0, unseeded", 3, 6000).from(0, 0, 0).inUnits(1e3, 1e-3, 1).unseeded(),
		plain("tiny start", 3, 4000).from(1e-6, 1e-6, 1e-6),
		plain("tiny start, unseeded", 3, 6000).from(1e-6, 1e-6, 1).unseeded(),
		onBowl("tiny start, whole values", 2, 4000, math.Round).from(1e-6, 1e-6),
		plain("far from the origin", 2, 4000).seeing(func(_ int, v float64) float64 { return v - 1e6 }).from(1e6+1, 1e6+1).withBest(1e6+3, 1e6+3),
		plain("unseeded", 2, 4000).unseeded(),
		plain("unseeded, d = 10", 10, 20000).unseeded(),
		noisy("unseeded, budget 150", all(2, 1), all(2, 3), 150, 0.5, bowlMean).unseeded(),
		noisy("noise as large as the gap", all(3, 1), all(3, 3), 6000, 12, bowlMean).unseeded(),
		simulator{name: "heavy tails", x0: all(4, 1), best: all(4, 3), budget: 8000, sample: heavyTails, mean: bowlMean}.unseeded(),
		simulator{name: "rare spikes", x0: all(3, 1), best: all(3, 3), budget: 20000, sample: spikes, mean: bowlMean}.unseeded(),
		simulator{name: "lognormal noise", x0: all(4, 1), best: all(4, 3), budget: 20000, sample: lognormal, mean: bowlMean}.unseeded(),
		plain("rounded inside", 3, 4000).seeing(round),
		plain("integer", 6, 6000).integer(0, 1, 2, 3, 4, 5),
		plain("partly integer", 4, 4000).from(0, 20, 0, 1).integer(0, 1),
		plain("NaN beyond a wall", 2, 4000).walled(nan, at(2, 3), func(x []float64) bool { return x[0] > 2 }),
		plain("NaN beside the minimum", 3, 4000).walled(nan, all(3, 3), func(x []float64) bool { return x[0] > 3 }),
		plain("NaN beside the start", 3, 4000).walled(nan, all(3, 3), func(x []float64) bool { return slices.Min(x) < 1 }),
		plain("∞ beyond a slanted wall", 4, 8000).walled(inf, all(4, 2), func(x []float64) bool { return x[0]+x[1]+x[2]+x[3] > 8 }),
		plain("NaN on five sides of the start", 10, 10000).from(4, 4, 4, 4, 4, 1, 1, 1, 1, 1).
			walled(nan, at(4, 4, 4, 4, 4, 3, 3, 3, 3, 3), func(x []float64) bool { return slices.Min(x[:5]) < 4 }),
		noisy("a chain, d = 30, unseeded", all(30, 0), all(30, 1), 30000, 0.05, chain).unseeded(),
		noisy("Ackley, unseeded", all(5, 10), all(5, 0), 10000, 0.2, ackley).unseeded(),
		plain("minimum in a corner", 8, 4000).within(0, 2).withBest(all(8, 2)...),
		plain("loose bounds, unseeded", 3, 6000).within(-1e6, 1e6).unseeded(),
		noisy("one idle coordinate", all(3, 1), all(3, 3), 4000, 1, func(x []float64) float64 { return bowlMean(x[1:]) }).unseeded(),
		noisy("Rosenbrock", at(-1.2, 1), all(2, 1), 1000, 0, rosenbrock),
		noisy("valley, budget 100", all(3, 0), all(3, 1), 100, 0, chain),
		noisy("Rosenbrock from 0, unseeded", all(4, 0), all(4, 1), 20000, 0.02, rosenbrock).unseeded(),
		noisy("ellipsoid", all(10, 0), all(10, 3), 10000, 0, ellipsoid),
		noisy("ellipsoid, unseeded", all(6, 0), all(6, 3), 12000, 100, ellipsoid).unseeded(),
		noisy("ripples", all(4, 4.2), all(4, 0), 8000, 0.1, rastrigin),
		noisy("kinks", all(8, 0), all(8, 3), 4000, 0, kinks),
		noisy("largest error", all(6, 1), all(6, 3), 4000, 0, worst),
		noisy("well in a plain", all(3, 1), all(3, 3), 6000, 0.1, well).unseeded(),
		noisy("logarithmic effects", at(0.1, 1), at(1e-3, 100), 4000, 0.1, logarithms).within(1e-8, inf).unseeded(),
		shortfall("fine for a shortfall", 50, at(8, 8), 4000),
		shortfall("rare, large fine", 1000, at(30, 30), 20000),
		shortfall("rare, large fine, unseeded", 1000, at(30, 8), 20000).unseeded(),
		shortfall("rare fine, budget 5000", 200, at(20, 20), 5000),
		shortfall("very rare, huge fine", 1e4, at(25), 50000),
		shortfall("six fines", 100, at(20, 20, 20, 20, 20, 20), 10000),
		hits("share of hits", 20, at(1.5, 1.5), 4000),
		hits("one hit or miss", 1, at(2, 1.5), 10000),
		{name: "newsvendors", x0: all(3, 10), best: at(230.26, 460.52, 690.78), budget: 6000, sample: cheaperShort},
		{name: "fit of a decay", x0: at(10, 100, 0), best: at(50, 200, 0.5), budget: 6000, sample: decay},
		{name: "count of mistakes", x0: all(5, 0), best: at(-2, -1, 0, 1, 2), budget: 2000, sample: mistakes},
	}
}

func (s simulator) withBest(x ...float64) simulator {
	s.best = x
	return s
}
