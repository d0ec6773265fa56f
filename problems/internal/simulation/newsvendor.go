package simulation

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
)

// A vendor buys x units at 5 each, sells what is demanded at 9, and gets 1 for the rest.
var newsvendor = Model{
	Name: "newsvendor", SimOpt: "CNTNEWS-1", Description: "a day's profit, by the stock bought",
	Maximize: true, X0: []float64{0}, Upper: math.Inf(1), Budget: 1000,
	Size: 1, Draw: drawDemand, Value: vendorProfit, DrawCost: 40, ValueCost: 5,
}

// drawDemand inverts P(demand > t) = (1 + t²)^−20, which is Burr's type XII.
func drawDemand(scenario []float64, seed uint64) {
	s := source{seed: seed}
	scenario[0] = math.Sqrt(exact.Exp(s.exponential(1.0/20)) - 1)
}

func vendorProfit(x, scenario []float64) float64 {
	return mul(8, min(scenario[0], x[0])) - mul(4, x[0])
}
