package simulation

import "math"

// When the stock and the open orders together fall below x₁, a shop orders up to x₁ + x₂.
var inventory = Model{
	Name: "inventory", SimOpt: "SSCONT-1", Description: "the daily cost of an (s, S) stock policy",
	X0: []float64{600, 600}, Upper: math.Inf(1), Budget: 1000,
	Size: 2 * shopDays, Draw: drawShopDays, Value: shopCost, DrawCost: 3500, ValueCost: 700,
}

const (
	shopDays   = 120
	warmUpDays = 20 // are left out of the mean
)

// drawShopDays gives each day's demand, and then each order's lead time.
func drawShopDays(scenario []float64, seed uint64) {
	s := source{seed: seed}
	s.exponentials(scenario[:shopDays], 100)
	for k := range shopDays {
		scenario[shopDays+k] = s.leadTime()
	}
}

// leadTime is Poisson with mean 6: it counts the uniform factors that keep a product above e^−6.
func (s *source) leadTime() float64 {
	const limit = 0.0024787521766663585
	days := 0.0
	for product := s.uniform(); product > limit; product *= s.uniform() {
		days++
	}
	return days
}

func shopCost(x, scenario []float64) float64 {
	demands, leadTimes := scenario[:shopDays], scenario[shopDays:]
	reorder, target := x[0], x[0]+x[1]
	var due [shopDays + 1]float64 // the last place takes whatever comes after the end
	stock, position, orders, total := reorder, reorder, 0, 0.0
	for day, demand := range demands {
		opening := stock + due[day]
		stock, position = opening-demand, position-demand
		cost := max(stock, 0) + mul(4, max(demand-max(opening, 0), 0))
		if position < reorder {
			quantity := target - position
			due[min(day+1+int(leadTimes[orders]), shopDays)] += quantity
			position, orders = target, orders+1
			cost += 36 + mul(2, quantity)
		}
		if day >= warmUpDays {
			total += cost
		}
	}
	return total / (shopDays - warmUpDays)
}
