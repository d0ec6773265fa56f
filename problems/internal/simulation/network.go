package simulation

import (
	"math"
	"slices"
)

// A project is a graph of tasks. Task i takes xᵢ on average, and costs 1/xᵢ.
var activityNetwork = Model{
	Name: "activity-network", SimOpt: "SAN-1", Description: "a project's length plus the cost of hurrying its tasks",
	X0: slices.Repeat([]float64{8}, len(arcs)), Lower: 0.01, Upper: math.Inf(1), Budget: 10000,
	Size: len(arcs), Draw: drawDurations, Value: projectCost, DrawCost: 160, ValueCost: 40,
}

// Every arc into a node comes before the arcs out of it.
var arcs = [...]struct{ from, to int }{
	{1, 2}, {1, 3}, {2, 3}, {2, 4}, {2, 6}, {3, 6}, {4, 5}, {4, 7}, {5, 6}, {5, 8}, {6, 9}, {7, 8}, {8, 9},
}

func drawDurations(scenario []float64, seed uint64) {
	s := source{seed: seed}
	s.exponentials(scenario, 1)
}

func projectCost(x, scenario []float64) float64 {
	var reached [10]float64 // the longest path to each node
	cost := 0.0
	for i, arc := range &arcs {
		reached[arc.to] = max(reached[arc.to], reached[arc.from]+mul(x[i], scenario[i]))
		cost += 1 / x[i]
	}
	return reached[9] + cost
}
