package main

import (
	"math"
	"math/rand/v2"
	"slices"
)

// costly returns simulators with bounds that allow only 40 to 400 calls. The methods
// were developed on these. A minimiser with no closed form is the end of a long run of cma-es.
func costly() []simulator {
	return []simulator{
		noisy("Branin", at(7, 6), at(math.Pi, 2.275), 40, 0, branin).inBox(at(-5, 0), at(10, 15)),
		noisy("Hartmann 3, unseeded", all(3, 0.5), at(0.1146, 0.5556, 0.8525), 60, 0.15, hartmann3).within(0, 1).unseeded(),
		noisy("Hartmann 6", all(6, 0.5), at(0.2017, 0.15, 0.4769, 0.2753, 0.3117, 0.6573), 150, 0, hartmann6).within(0, 1),
		noisy("Rosenbrock, added noise", at(-0.5, 0.5, 0, 0.5), all(4, 1), 200, 5, rosenbrock).within(-2, 2),
		simulator{name: "three newsvendors", x0: all(3, 100), best: at(230.26, 460.52, 690.78), budget: 150, sample: meanOf(10, cheaperShort)}.within(0, 1500),
		simulator{name: "queues in a row", x0: all(4, 3.5), best: at(2.5, 2.04, 1.83, 1.7), budget: 200, sample: queuesInARow}.within(1, 5),
		simulator{name: "stock, whole numbers", x0: at(60, 20), best: at(11, 44), budget: 80, sample: stock}.within(0, 120).integer(0, 1),
		simulator{name: "shifts, whole numbers", x0: all(6, 16), best: at(6, 10, 22, 17, 24, 10), budget: 150, sample: shifts}.within(1, 30).integer(0, 1, 2, 3, 4, 5),
		simulator{name: "a policy", x0: at(2, 2, 0.8, 0), best: at(4, 5, 0.4, 2), budget: 80, mean: policy,
			sample: func(x []float64, rng *rand.Rand) float64 { return policy(x) + 5*rng.NormFloat64()*(1+0.2*x[0]) },
		}.inBox(at(1, 1, 0, 0), at(8, 8, 1, 2)).integer(0, 1, 3).choosing(3),
		noisy("a chain, unseeded", all(12, -0.5), all(12, 1), 400, 0.1, springs).within(-2, 2).unseeded(),
		noisy("fit of two decays", at(1, 0, 1, -1), at(3, 1, 1.5, -1.5), 100, 0, twoDecays).inBox(at(0, -3, 0, -3), at(5, 3, 5, 3)),
		simulator{name: "a controller that may crash", x0: at(0.5, 0.1, 0.1), best: at(3.29, 0.67, 3.41), budget: 100, sample: controller}.inBox(all(3, 0), at(10, 5, 5)),
		noisy("a ridge, unseeded", all(5, 0.4), at(0.7, 0.6, 0.3, 0.55, 0.65), 120, 0.03, ridge).within(0, 1).unseeded(),
		scaled("three of twelve matter", all(12, 0.5), slices.Concat(at(0.8, 0.15, 0.3), all(9, 0.5)), 80, 0.2, fewMatter).within(0, 1),
		noisy("kinks in a box", all(8, 1), all(8, 3), 160, 0, kinks).within(-2, 5),
		hits("share of hits, unseeded", 50, at(2, 4, 2), 150).within(0, 7).unseeded(),
	}
}

// heldOut returns more of that kind. Nothing was tuned on these.
func heldOut() []simulator {
	return []simulator{
		noisy("six humps, unseeded", at(1.2, 0.6), at(0.0898, -0.7126), 50, 0.1, camel).inBox(at(-3, -2), at(3, 2)).unseeded(),
		simulator{name: "a bowl in ten", x0: all(10, 1), best: all(10, 3), budget: 400, sample: meanOf(4, bowl), mean: bowlMean}.within(-1, 8),
		noisy("two choices, unseeded", at(0, 0, 0.5, 0.5, 0.5, 0.5), at(3, 1, 0.8, 0.3, 0.4, 0.7), 200, 0.05, twoChoices).
			inBox(all(6, 0), at(4, 2, 1, 1, 1, 1)).integer(0, 1).choosing(0, 1).unseeded(),
		simulator{name: "five prices", x0: all(5, 3), best: at(4.17, 4.9, 5.8, 6.61, 7.53), budget: 250, sample: prices}.within(1, 12),
		noisy("Ackley, added noise", all(5, 6), all(5, 0), 200, 1, ackley).within(-6, 12),
		noisy("a beam", all(5, 8), at(6.016, 5.309, 4.494, 3.502, 2.153), 120, 0, beam).within(1, 12),
		scaled("Levy, skewed and unseeded", all(7, -3), all(7, 1), 300, 0.3, levy).within(-6, 6).unseeded(),
		simulator{name: "a project", x0: all(6, 3), best: at(1.08, 1.25, 1.29, 1.54, 1.18, 1.27), budget: 200, sample: meanOf(5, project)}.within(0.1, 5),
	}
}

// meanOf makes one call the mean of several.
func meanOf(count int, sample sampler) sampler {
	return func(x []float64, rng *rand.Rand) (mean float64) {
		for range count {
			mean += sample(x, rng) / float64(count)
		}
		return mean
	}
}

// scaled is a function times lognormal noise.
func scaled(name string, x0, best []float64, budget int64, sigma float64, f func([]float64) float64) simulator {
	return simulator{name: name, x0: x0, best: best, budget: budget, mean: f,
		sample: func(x []float64, rng *rand.Rand) float64 { return f(x) * math.Exp(sigma*rng.NormFloat64()) }}
}

func (s simulator) inBox(lower, upper []float64) simulator {
	s.options.Lower, s.options.Upper = lower, upper
	return s
}

func (s simulator) choosing(coordinates ...int) simulator {
	s.choices = coordinates
	return s
}

func branin(x []float64) float64 {
	return square(x[1]-5.1*square(x[0]/(2*math.Pi))+5*x[0]/math.Pi-6) + 10*(1-1/(8*math.Pi))*math.Cos(x[0])
}

func camel(x []float64) float64 {
	u, v := square(x[0]), square(x[1])
	return (4-2.1*u+u*u/3)*u + x[0]*x[1] + 4*(v-1)*v
}

// hartmann has four wells, with these steepnesses and centres.
func hartmann(x []float64, steepness, centres [4][]float64) float64 {
	return -total(at(1, 1.2, 3, 3.2), func(k int, depth float64) float64 {
		return depth * math.Exp(-total(x, func(i int, v float64) float64 { return steepness[k][i] * square(v-centres[k][i]/1e4) }))
	})
}

func hartmann3(x []float64) float64 {
	return hartmann(x, [4][]float64{{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}},
		[4][]float64{{3689, 1170, 2673}, {4699, 4387, 7470}, {1091, 8732, 5547}, {381, 5743, 8828}})
}

func hartmann6(x []float64) float64 {
	return hartmann(x, [4][]float64{{10, 3, 17, 3.5, 1.7, 8}, {0.05, 10, 17, 0.1, 8, 14}, {3, 3.5, 1.7, 10, 17, 8}, {17, 8, 0.05, 10, 0.1, 14}},
		[4][]float64{{1312, 1696, 5569, 124, 8283, 5886}, {2329, 4135, 8307, 3736, 1004, 9991},
			{2348, 1451, 3522, 2883, 3047, 6650}, {4047, 8828, 8732, 5743, 1091, 381}})
}

func levy(x []float64) float64 {
	last := (x[len(x)-1] - 1) / 4
	return square(math.Sin(math.Pi*(x[0]+3)/4)) + square(last)*(1+square(math.Sin(2*math.Pi*last))) +
		total(x[:len(x)-1], func(_ int, v float64) float64 {
			return square((v-1)/4) * (1 + 10*square(math.Sin(math.Pi*(v+3)/4+1)))
		})
}

// springs ties each coordinate to the one before, and more weakly to its goal.
func springs(x []float64) float64 {
	return chain(x) + 0.1*total(x, func(_ int, v float64) float64 { return square(v - 1) })
}

// ridge is a yield that is high only while neighbouring settings are in balance.
func ridge(x []float64) float64 {
	miss := at(x[0]-0.7, x[1]-0.6, x[2]-0.3, x[3]-0.55, x[4]-0.65)
	return -math.Exp(-total(miss, func(i int, v float64) float64 { return 2*v*v + 4*square(v-miss[max(i-1, 0)]) }))
}

func fewMatter(x []float64) float64 {
	return 1 + 8*square(x[0]-0.8) + math.Cosh(4*(x[1]-0.15)) + 5*square(x[2]-2*x[1])
}

// twoDecays is the squared error of a sum of two decays. x has a size and the logarithm of a rate for each.
func twoDecays(x []float64) float64 {
	return total(at(0, 0.2, 0.5, 1, 2, 4, 8), func(_ int, t float64) float64 {
		decay := func(size, rate float64) float64 { return size * math.Exp(-t*math.Exp(rate)) }
		return square(decay(x[0], x[1]) + decay(x[2], x[3]) - decay(3, 1) - decay(1.5, -1.5))
	})
}

func policy(x []float64) float64 {
	return 5*(square(x[0]-4)+square(x[1]-5)) + 20*square(x[2]-0.4) + at(10, 30, 0)[int(x[3])]
}

// twoChoices has a best setting of its numbers that depends on its words.
func twoChoices(x []float64) float64 {
	machine, material := int(x[0]), int(x[1])
	return at(0.6, 0.9, 0.3, 0, 0.7)[machine] + at(0.4, 0, 0.25)[material] + 3*square(x[2]-at(0.4, 0.2, 0.6, 0.8, 0.5)[machine]) +
		2*square(x[3]-at(0.6, 0.3, 0.8)[material]) + 2*square(x[4]-x[2]/2) + square(x[5]-0.7)
}

// beam is the weight of a cantilever of five parts, with a fine for bending too far.
func beam(x []float64) float64 {
	bend := total(at(61, 37, 19, 7, 1), func(i int, load float64) float64 { return load / (x[i] * x[i] * x[i]) })
	return 0.0624*total(x, func(_ int, v float64) float64 { return v }) + 2*max(bend-1, 0)
}

// queuesInARow is the mean time that 50 jobs take through some servers, plus the cost of their rates.
func queuesInARow(rates []float64, rng *rand.Rand) float64 {
	const jobs = 50
	free, arrival, time := make([]float64, len(rates)), 0.0, 0.0
	for range jobs {
		arrival += rng.ExpFloat64()
		now := arrival
		for i, rate := range rates {
			now = max(now, free[i]) + rng.ExpFloat64()/rate
			free[i] = now
		}
		time += now - arrival
	}
	return time/jobs + total(rates, func(i int, rate float64) float64 { return 0.4 * float64(i+1) * rate })
}

// stock is the daily cost of a store that orders up to x[0] + x[1] when it has less than x[0].
func stock(x []float64, rng *rand.Rand) (cost float64) {
	const days = 60
	level := x[0] + x[1]
	for range days {
		if level < x[0] {
			level, cost = x[0]+x[1], cost+100
		}
		level -= math.Floor(10 * rng.ExpFloat64())
		cost += max(level, -15*level)
	}
	return cost / days
}

// shifts pays wages, and a fine for the work that each shift passes on to the next, over ten days.
func shifts(staff []float64, rng *rand.Rand) (cost float64) {
	left := 0.0
	for range 10 {
		for i, work := range at(4, 9, 18, 14, 20, 7) {
			left = max(left+work+math.Sqrt(work)*rng.NormFloat64()-staff[i], 0)
			cost += staff[i] + 2*left
		}
	}
	return cost / 10
}

// controller is the error and effort of a PID controller on three lags in a row. It crashes if they swing too far.
func controller(gains []float64, rng *rand.Rand) (cost float64) {
	const dt = 0.2
	var lags [3]float64
	integral := 0.0
	for range 100 {
		miss := 1 - lags[2]
		integral += dt * miss
		push := gains[0]*miss + gains[1]*integral - gains[2]*(lags[1]-lags[2])
		lags = [3]float64{lags[0] + dt*(push+rng.NormFloat64()-lags[0]), lags[1] + dt*(lags[0]-lags[1]), lags[2] + dt*(lags[1]-lags[2])}
		if cost += dt * (math.Abs(miss) + 0.05*square(push-1)); math.Abs(miss) > 3 {
			return math.NaN()
		}
	}
	return cost
}

// prices is minus the profit from 40 customers, who each buy the product that suits them best, or none.
func prices(x []float64, rng *rand.Rand) (loss float64) {
	for range 40 {
		best, profit := -math.Log(rng.ExpFloat64()), 0.0
		for i, price := range x {
			if liking := 3 + float64(i) - price - math.Log(rng.ExpFloat64()); liking > best {
				best, profit = liking, price-1-0.8*float64(i)
			}
		}
		loss -= profit
	}
	return loss
}

// project is the longest path through six tasks with these mean times, plus the cost of haste.
func project(x []float64, rng *rand.Rand) float64 {
	var t [6]float64
	for i, mean := range x {
		t[i] = mean * rng.ExpFloat64()
	}
	return max(t[0]+t[1]+t[5], t[0]+t[2]+t[4], t[3]+t[4]) + total(x, func(_ int, v float64) float64 { return 1 / v })
}
