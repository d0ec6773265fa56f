package simulation

import "math"

// One server works at the rate x on customers in their order of arrival.
var mm1 = Model{
	Name: "mm1", SimOpt: "MM1-1", Description: "the time in a queue plus the cost of its service rate",
	X0: []float64{5}, Upper: math.Inf(1), Budget: 1000,
	Size: 2 * customers, Draw: drawCustomers, Value: queueCost, DrawCost: 6000, ValueCost: 700,
}

const (
	customers       = 250
	warmUpCustomers = 50 // are left out of the mean
)

// drawCustomers gives the gaps between arrivals, and then the workloads.
func drawCustomers(scenario []float64, seed uint64) {
	s := source{seed: seed}
	s.exponentials(scenario[:customers], 2.0/3)
	s.exponentials(scenario[customers:], 1)
}

func queueCost(x, scenario []float64) float64 {
	gaps, workloads := scenario[:customers], scenario[customers:][:customers]
	slowness := 1 / max(x[0], 0.001)
	var stay, total float64
	for k, gap := range gaps {
		stay = max(stay-gap, 0) + mul(workloads[k], slowness) // Lindley's recursion
		if k >= warmUpCustomers {
			total += stay
		}
	}
	return total/(customers-warmUpCustomers) + mul(0.1, mul(x[0], x[0]))
}
