package simulation

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// A mine starts at the price x₁, carries on down to x₂, and sells its stock at x₃ or more.
var ore = Model{
	Name: "ore", SimOpt: "IRONORECONT-1", Description: "a mine's yearly profit, by three price thresholds",
	Maximize: true, X0: []float64{80, 40, 100}, Upper: math.Inf(1), Budget: 1000,
	Size: tradingDays + 2*kernel.Block, Draw: drawPrices, Value: mineProfit, DrawCost: 7000, ValueCost: 900,
}

const tradingDays = 364

// drawPrices gives each day's price, which is pulled back towards 100.
func drawPrices(scenario []float64, seed uint64) {
	price := 100.0
	for day, z := range kernel.Normals(scenario, seed, 0, tradingDays) {
		pull := math.Copysign(math.Sqrt(math.Sqrt(math.Abs(100-price))), 100-price)
		price = min(max(price+mul(7.5, z)+pull, 0), 200)
		scenario[day] = price
	}
}

func mineProfit(x, scenario []float64) float64 {
	const output, unitCost, stockLimit = 100, 100, 7000
	start, carryOn, sell := x[0], x[1], x[2]
	threshold := start
	var stock, profit float64
	for _, price := range scenario[:tradingDays] {
		if stock < stockLimit && price >= threshold {
			stock, profit, threshold = stock+output, profit-output*unitCost, carryOn
		} else {
			threshold = start
		}
		if price >= sell {
			stock, profit = 0, profit+mul(price, stock)
		}
		profit -= stock // holding costs 1 a unit
	}
	return profit
}
