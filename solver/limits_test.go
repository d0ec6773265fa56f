package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/solver"
)

// withOutputs is an Objective of a value and its excesses.
type withOutputs struct {
	f      func(x []float64, r *rand.Rand) []float64
	points *solver.Points
}

func (o *withOutputs) SetPoints(p *solver.Points) error {
	o.points = p
	return nil
}

func (o *withOutputs) Values(s solver.Samples, out []float64) error {
	x := make([]float64, o.points.Dim)
	for i := s.From; i < s.To; i++ {
		for j := range o.points.Len() {
			o.points.Copy(x, j)
			out = out[copy(out, o.f(x, rand.New(rand.NewPCG(s.Seed(i), 1)))):]
		}
	}
	return nil
}

func solveLimited(t *testing.T, p solver.Problem, budget, seed int64, f func([]float64, *rand.Rand) []float64) solver.Result {
	t.Helper()
	p.Objective, p.Limits = &withOutputs{f: f}, len(f(p.X0, rand.New(rand.NewPCG(1, 1))))-1
	r, err := solver.Run(t.Context(), solver.Lookup("auto"), p, nil, solver.RunOptions{Budget: budget, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func list(v ...float64) []float64 { return v }

func square(v float64) float64 { return v * v }

// The numbered problems and their optima are those of Hock and Schittkowski.
var smoothProblems = map[string]struct {
	solver.Problem
	best float64
	f    func(x []float64) []float64
}{
	"10": {solver.Problem{X0: list(-10, 10)}, -1, func(x []float64) []float64 {
		return list(x[0]-x[1], 3*x[0]*x[0]-2*x[0]*x[1]+x[1]*x[1]-1)
	}},
	"15": {solver.Problem{X0: list(0.4, 1), Upper: list(0.5, math.Inf(1))}, 306.5, func(x []float64) []float64 {
		return list(100*square(x[1]-x[0]*x[0])+square(1-x[0]), 1-x[0]*x[1], -x[0]-x[1]*x[1])
	}},
	"34": {solver.Problem{X0: list(0, 1.05, 2.9), Lower: list(0, 0, 0), Upper: list(100, 100, 10)}, -math.Log(math.Log(10)), func(x []float64) []float64 {
		return list(-x[0], math.Exp(x[0])-x[1], math.Exp(x[1])-x[2])
	}},
	"64": {solver.Problem{X0: list(1, 1, 1), Lower: list(1e-5, 1e-5, 1e-5)}, 6299.842428, func(x []float64) []float64 {
		return list(5*x[0]+50000/x[0]+20*x[1]+72000/x[1]+10*x[2]+144000/x[2], 4/x[0]+32/x[1]+120/x[2]-1)
	}},
	"73": {solver.Problem{X0: list(1, 1, 1, 1), Lower: list(0, 0, 0, 0), Linear: []polytope.Row{{A: list(1, 1, 1, 1), Low: 1, High: 1},
		{A: list(2.3, 5.6, 11.1, 1.3), Low: 5, High: math.Inf(1)}}}, 29.894378, func(x []float64) []float64 {
		return list(24.55*x[0]+26.75*x[1]+39*x[2]+40.5*x[3],
			21-12*x[0]-11.9*x[1]-41.8*x[2]-52.1*x[3]+1.645*math.Sqrt(0.28*x[0]*x[0]+0.19*x[1]*x[1]+20.5*x[2]*x[2]+0.62*x[3]*x[3]))
	}},
	"100": {solver.Problem{X0: list(1, 2, 0, 4, 0, 1, 1)}, 680.6300573, func(x []float64) []float64 {
		a, b, c, d, e, f, g := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
		return list(square(a-10)+5*square(b-12)+square(c*c)+3*square(d-11)+10*square(e*e*e)+7*f*f+square(g*g)-4*f*g-10*f-8*g,
			2*a*a+3*square(b*b)+c+4*d*d+5*e-127, 7*a+3*b+10*c*c+d-e-282, 23*a+b*b+6*f*f-8*g-196, 4*a*a+b*b-3*a*b+2*c*c+5*f-11*g)
	}},
	"106": {solver.Problem{X0: list(5000, 5000, 5000, 200, 350, 150, 225, 425), Lower: list(100, 1000, 1000, 10, 10, 10, 10, 10),
		Upper: list(1e4, 1e4, 1e4, 1e3, 1e3, 1e3, 1e3, 1e3)}, 7049.24802, func(x []float64) []float64 { // later solvers lowered their 7049.33
		return list(x[0]+x[1]+x[2], 0.0025*(x[3]+x[5])-1, 0.0025*(x[4]+x[6]-x[3])-1, 0.01*(x[7]-x[4])-1,
			833.33252*x[3]+100*x[0]-x[0]*x[5]-83333.333, 1250*(x[4]-x[3])+x[1]*(x[3]-x[6]), 1250000+x[2]*(x[4]-x[7])-2500*x[4])
	}},
	"a valley with a limit far off": {solver.Problem{X0: list(-1.2, 1)}, 1, func(x []float64) []float64 {
		return list(1+100*square(x[1]-x[0]*x[0])+square(1-x[0]), x[0]*x[0]+x[1]*x[1]-9)
	}},
	// With the third word, 3·y + 2·z is least on y·z = 20 at y = 3.65, and y = 4 gives 22.
	"a word, a whole number and a real one": {solver.Problem{X0: list(0, 9, 9), Lower: list(0, 1, 1), Upper: list(3, 30, 30), Integer: []int{0, 1}, Choices: []int{0}},
		22, func(x []float64) []float64 {
			return list(3*x[1]+2*x[2], list(30, 90, 20, 50)[int(x[0])]-x[1]*x[2])
		}},
}

func TestWithoutNoiseLimitsAreMetAndTheOptimumHasManyDigits(t *testing.T) {
	for name, p := range smoothProblems {
		r := solveLimited(t, p.Problem, 100*int64(len(p.X0)), 1, func(x []float64, _ *rand.Rand) []float64 { return p.f(x) })
		y := p.f(r.X)
		if math.Abs(y[0]/p.best-1) > 1e-7 || slices.Max(y[1:]) > 0 || r.Stop == solver.StopInfeasible {
			t.Errorf("%s ends with %s at %v, want %v", name, r.Stop, y, p.best)
		}
	}
}

func TestWithoutNoiseFewCallsOrFewDigitsEndFeasible(t *testing.T) {
	p := smoothProblems["100"]
	for _, c := range []struct {
		budget int64
		unit   float64 // that the outputs are rounded up to
	}{{60, 1e-12}, {700, 0.1}} {
		r := solveLimited(t, p.Problem, c.budget, 1, func(x []float64, _ *rand.Rand) []float64 {
			y := p.f(x)
			for k := range y {
				y[k] = math.Ceil(y[k]/c.unit) * c.unit
			}
			return y
		})
		if y := p.f(r.X); y[0] > 1.01*p.best || slices.Max(y[1:]) > 0 {
			t.Errorf("%+v ends at %v, want about %v", c, y, p.best)
		}
	}
}

func event(r *rand.Rand, chance float64) float64 {
	if r.Float64() < chance {
		return 1
	}
	return 0
}

// Each case gives the lowest and the highest value that a good, feasible answer has.
func TestNoisyAnswersLieJustInsideTheirLimits(t *testing.T) {
	for name, c := range map[string]struct {
		solver.Problem
		budget    int64
		low, high float64
		f         func(x []float64, r *rand.Rand) []float64
	}{
		// The chance is 4.1% at a sum of 16, and 5.0% lies at 14.98. It hardly shows at the start.
		"whole numbers and a chance": {solver.Problem{X0: list(30, 30), Lower: list(1, 1), Upper: list(30, 30), Integer: []int{0, 1}}, 3000, 15, 18,
			func(x []float64, r *rand.Rand) []float64 {
				return list(x[0]+x[1], event(r, math.Exp(-(x[0]+x[1])/5))-0.05)
			}},
		"the best word lies beyond worse ones": {solver.Problem{X0: list(0, 9), Lower: list(0, 0), Upper: list(4, 20), Integer: []int{0}, Choices: []int{0}}, 400, 3, 3.3,
			func(x []float64, r *rand.Rand) []float64 {
				return list(x[1], list(6, 15, 18, 3, 12)[int(x[0])]-x[1]+0.3*r.NormFloat64())
			}},
		"few calls": {solver.Problem{X0: list(9), Lower: list(0), Upper: list(10)}, 30, 3, 3.6,
			func(x []float64, r *rand.Rand) []float64 { return list(x[0], 3-x[0]+0.2*r.NormFloat64()) }},
		"noise only near the limit": {solver.Problem{X0: list(19), Lower: list(0), Upper: list(20)}, 1000, 3, 3.3,
			func(x []float64, r *rand.Rand) []float64 {
				return list(x[0], 3-x[0]+max(5-x[0], 0)*0.2*r.NormFloat64())
			}},
		"a box far too wide for a quadratic": {solver.Problem{X0: list(0), Lower: list(0), Upper: list(100)}, 400, -2, -1.99,
			func(x []float64, r *rand.Rand) []float64 {
				return list(-x[0], math.Exp(x[0])-math.Exp(2)+1e-3*r.NormFloat64())
			}},
	} {
		var missed []float64
		for seed := range int64(10) {
			r := solveLimited(t, c.Problem, c.budget, seed, c.f)
			if value := c.f(r.X, rand.New(rand.NewPCG(1, 1)))[0]; value < c.low || value > c.high || r.Stop == solver.StopInfeasible {
				missed = append(missed, value)
			}
		}
		if len(missed) > 1 {
			t.Errorf("%s: of 10 answers, %v miss %v to %v", name, missed, c.low, c.high)
		}
	}
}

// The nearest point to (3, 1) with x₁ ≤ x₂ is (2, 2), where only the projected step vanishes.
func TestThePapersMethodsFollowALinearConstraintAndGrowTheirBatchOnIt(t *testing.T) {
	p := solver.Problem{X0: list(0, 3), Linear: []polytope.Row{{A: list(1, -1), Low: math.Inf(-1)}}}
	p.Objective = solver.Sampled(func(x []float64, seed uint64) float64 {
		r := rand.New(rand.NewPCG(seed, 1))
		return square(x[0]-3+0.1*r.NormFloat64()) + square(x[1]-1+0.1*r.NormFloat64())
	})
	for _, method := range []string{"fd", "rc", "rs"} { // at N = d these have no error but that of the samples
		r, err := solver.Minimize(t.Context(), p, solver.Settings{Method: method, N: 2, Nu: 1e-6, Alpha: 0.25, Budget: 20000})
		if err != nil || math.Hypot(r.X[0]-2, r.X[1]-2) > 0.02 || r.Batch < 100 {
			t.Errorf("%s ends with %+v, %v", method, r, err)
		}
	}
}
