// Package designs holds noisy problems with constraints, whose optima are known. Most are from
// W. Hock and K. Schittkowski, Test Examples for Nonlinear Programming Codes, 1981, in a box.
package designs

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/random"
)

// A Design is one such problem.
type Design struct {
	Name, Source     string
	X0, Lower, Upper []float64
	Constraints      []string
	Best             float64
	// Means returns the value, and then the output of each constraint that has one.
	Means func(x []float64) []float64
	// Noise holds the deviation of each of those. chance stands for an output that is 0 or 1.
	Noise []float64
}

const chance = -1

// Sample returns the outputs on one seed. Half of the variance is the same at all points,
// and half changes with them, as the course of a simulation does.
func (d *Design) Sample(x []float64, seed uint64) []float64 {
	own := seed
	for _, v := range x {
		own = random.Word(own, math.Float64bits(math.Round(v*10)+0))
	}
	outputs := d.Means(x)
	for k, deviation := range d.Noise {
		if deviation != chance {
			outputs[k] += float64(deviation * (bell(seed, k) + bell(own, k)))
		} else if random.Uniform(seed, 100) < outputs[k] {
			outputs[k] = 1
		} else {
			outputs[k] = 0
		}
	}
	return outputs
}

// bell returns the sum of six uniform numbers less 3, which has the variance ½.
func bell(stream uint64, k int) float64 {
	sum := -3.0
	for i := range 6 {
		sum += random.Uniform(stream, 6*k+i)
	}
	return sum
}

// sum adds products, given as pairs of factors, so that no compiler fuses them.
func sum(factors ...float64) (total float64) {
	for pair := range slices.Chunk(factors, 2) {
		total += float64(pair[0] * pair[1])
	}
	return total
}

func sq(v float64) float64 { return float64(v * v) }

func list(v ...float64) []float64 { return v }

// All returns the designs.
func All() []Design {
	return []Design{
		{"hs12", "Hock and Schittkowski 12", list(0, 0), list(-5), list(5), []string{"g <= 25"}, -30,
			func(x []float64) []float64 {
				return list(sum(0.5, sq(x[0]), 1, sq(x[1]), -x[0], x[1], -7, x[0]+x[1]), sum(4, sq(x[0]), 1, sq(x[1])))
			}, list(1, 1)},
		{"hs22", "Hock and Schittkowski 22", list(-1, 2), list(-3), list(3), []string{"x1 + x2 <= 2", "g <= 0"}, 1,
			func(x []float64) []float64 { return list(sq(x[0]-2)+sq(x[1]-1), sq(x[0])-x[1]) }, list(0.3, 0.3)},
		{"hs29", "Hock and Schittkowski 29", list(1, 1, 1), list(0), list(7), []string{"g <= 48"}, -16 * math.Sqrt2,
			func(x []float64) []float64 {
				return list(sum(-x[0]*x[1], x[2]), sum(1, sq(x[0]), 2, sq(x[1]), 4, sq(x[2])))
			}, list(1, 2)},
		{"hs35", "Hock and Schittkowski 35", list(0.5, 0.5, 0.5), list(0), list(3), []string{"x1 + x2 + 2*x3 <= 3"}, 1.0 / 9,
			func(x []float64) []float64 {
				return list(9 + sum(-8, x[0], -6, x[1], -4, x[2], 2, sq(x[0]), 2, sq(x[1]), 1, sq(x[2]), 2*x[0], x[1]+x[2]))
			}, list(0.1)},
		{"hs43", "Hock and Schittkowski 43, by Rosen and Suzuki", list(0, 0, 0, 0), list(-3), list(3), []string{"g1 <= 8", "g2 <= 10", "g3 <= 5"}, -44,
			func(x []float64) []float64 {
				a, b, c, d := x[0], x[1], x[2], x[3]
				return list(sum(a, a-5, b, b-5, 2*c, c-10.5, d, d+7), sum(a, a+1, b, b-1, c, c+1, d, d-1),
					sum(a, a-1, 2*b, b, c, c, 2*d, d-0.5), sum(2*a, a+1, b, b-1, c, c, -1, d))
			}, list(1, 0.5, 0.5, 0.5)},
		{"hs48", "Hock and Schittkowski 48", list(3, 5, -3, 2, -2), list(-6), list(6),
			[]string{"x1 + x2 + x3 + x4 + x5 == 5", "x3 - 2*(x4 + x5) == -3"}, 0,
			func(x []float64) []float64 { return list(sq(x[0]-1) + sq(x[1]-x[2]) + sq(x[3]-x[4])) }, list(1)},
		{"hs65", "Hock and Schittkowski 65", list(-4.5, 4.5, 0), list(-4.5, -4.5, -5), list(4.5, 4.5, 5), []string{"g <= 48"}, 0.9535288567,
			func(x []float64) []float64 {
				return list(sq(x[0]-x[1])+sq(x[0]+x[1]-10)/9+sq(x[2]-5), sq(x[0])+sq(x[1])+sq(x[2]))
			}, list(1, 2)},
		{"hs113", "Hock and Schittkowski 113, by Wong", list(2, 3, 5, 5, 1, 2, 7, 3, 6, 10), list(0), list(11),
			[]string{"4*x1 + 5*x2 - 3*x7 + 9*x8 <= 105", "10*x1 - 8*x2 - 17*x7 + 2*x8 <= 0", "-8*x1 + 2*x2 + 5*x9 - 2*x10 <= 12",
				"g1 <= 120", "g2 <= 40", "g3 <= 30", "g4 <= 0", "g5 <= 0"}, 24.3062091, wong, list(3, 1, 1, 1, 1, 1)},
		{"truss", "Nowacki's truss of three bars", list(0.95, 0.95), list(0.2), list(1), []string{"stress <= 2"}, 263.8958433,
			func(x []float64) []float64 {
				return list(sum(200*math.Sqrt2, x[0], 100, x[1]), 2*sum(math.Sqrt2, x[0], 1, x[1])/sum(math.Sqrt2, sq(x[0]), 2*x[0], x[1]))
			}, list(2, 0.05)},
		// A customer passes two M/M/1 queues with one arrival in each unit of time, and is late if
		// either takes longer than 2. By symmetry the best rates are both 1 − ln(1 − √0.95)/2.
		{"service", "two queues with a service level", list(5, 5), list(1.2), list(6), []string{"late <= 0.05"}, 2 - exact.Log(1-math.Sqrt(0.95)),
			func(x []float64) []float64 {
				return list(x[0]+x[1], 1-float64((1-exact.Exp(-2*(x[0]-1)))*(1-exact.Exp(-2*(x[1]-1)))))
			}, list(0, chance)},
	}
}

func wong(x []float64) []float64 {
	value := 45 + sum(x[0], x[0]+x[1]-14, x[1], x[1]-16, 1, sq(x[2]-10), 4, sq(x[3]-5), 1, sq(x[4]-3), 2, sq(x[5]-1),
		5, sq(x[6]), 7, sq(x[7]-11), 2, sq(x[8]-10), 1, sq(x[9]-7))
	return list(value,
		sum(3, sq(x[0]-2), 4, sq(x[1]-3), 2, sq(x[2]), -7, x[3]),
		sum(5, sq(x[0]), 8, x[1], 1, sq(x[2]-6), -2, x[3]),
		sum(0.5, sq(x[0]-8), 2, sq(x[1]-4), 3, sq(x[4]), -1, x[5]),
		sum(1, sq(x[0]), 2, sq(x[1]-2), -2*x[0], x[1], 14, x[4], -6, x[5]),
		sum(-3, x[0], 6, x[1], 12, sq(x[8]-8), -7, x[9]))
}
