package simulation

import "math"

// Five bases in a square town have one ambulance each. Two of them stand at
// (x₁, x₂) and (x₃, x₄).
var ambulance = Model{
	Name: "ambulance", SimOpt: "AMBULANCE-1", Description: "the response time to calls, by the places of two bases",
	X0: []float64{6, 6, 6, 6}, Upper: townSide, Budget: 1000,
	Size: 4 * maxCalls, Draw: drawCalls, Value: responseTime, DrawCost: 4500, ValueCost: 3000,
}

const (
	townSide   = 20
	dayMinutes = 1440
	// A day has 144 calls on average, and more than this with a chance below 10⁻⁶⁰.
	maxCalls = 400
)

// drawCalls gives each call's time, its minutes at the scene, and its two
// coordinates. It ends with the first call after the day.
func drawCalls(scenario []float64, seed uint64) {
	s := source{seed: seed}
	for time, call := 0.0, scenario; time < dayMinutes && len(call) > 0; call = call[4:] {
		time += s.exponential(10)
		call[0], call[1] = time, s.exponential(10)
		call[2], call[3] = townSide*math.Sqrt(s.uniform()), townSide*math.Sqrt(s.uniform())
	}
}

func responseTime(x, scenario []float64) float64 {
	bases := [...][2]float64{{15, 15}, {5, 15}, {5, 5}, {x[0], x[1]}, {x[2], x[3]}}
	var free [len(bases)]float64 // when each ambulance is next at its base
	var total, served float64
	for call := scenario; len(call) > 0; call = call[4:] {
		dispatch := max(call[0], min(free[0], free[1], free[2], free[3], free[4]))
		if dispatch >= dayMinutes {
			break
		}
		nearest, travel := 0, math.Inf(1)
		for j, base := range &bases {
			minutes := math.Abs(base[0]-call[2]) + math.Abs(base[1]-call[3])
			if free[j] <= dispatch && minutes < travel {
				nearest, travel = j, minutes
			}
		}
		free[nearest] = dispatch + travel + call[1] + travel
		total += dispatch - call[0] + travel
		served++
	}
	return total / served
}
