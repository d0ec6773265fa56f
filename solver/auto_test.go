package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scatter is the squared distance to a normal point about (3, 3).
func scatter(x []float64, seed uint64) (f float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for _, v := range x {
		miss := v - 3 - rng.NormFloat64()
		f += miss * miss
	}
	return f
}

func TestAutoSolvesHardSimulators(t *testing.T) {
	calls := uint64(0)
	ones, threes := []float64{1, 1}, []float64{3, 3}
	for name, c := range map[string]struct {
		f               func(x []float64, seed uint64) float64
		x0, want, units []float64
	}{
		"whole values":    {func(x []float64, s uint64) float64 { return math.Round(scatter(x, s)) }, ones, threes, ones},
		"float32":         {func(x []float64, s uint64) float64 { return float64(float32(scatter(x, s))) }, ones, threes, ones},
		"offset":          {func(x []float64, s uint64) float64 { return 1e12 + scatter(x, s) }, ones, threes, ones},
		"rounded inside":  {func(x []float64, s uint64) float64 { return scatter([]float64{math.Round(x[0]), x[1]}, s) }, ones, threes, ones},
		"unseeded":        {func(x []float64, _ uint64) float64 { calls++; return scatter(x, calls) }, ones, threes, ones},
		"tiny start":      {scatter, []float64{1e-6, 1e-6}, threes, ones},
		"mixed units":     {scatter, []float64{0, 0}, threes, []float64{1e4, 1e-3}},
		"wall":            {func(x []float64, s uint64) float64 { return scatter(x, s) + 0*math.Sqrt(2-x[0]) }, ones, []float64{2, 3}, ones},
		"start in a wall": {func(x []float64, s uint64) float64 { return scatter(x, s) - 0*math.Log(x[0]-2) }, ones, threes, ones},
	} {
		calls = 0
		plain := func(x []float64) []float64 { return []float64{x[0] / c.units[0], x[1] / c.units[1]} }
		f := func(x []float64, seed uint64) float64 { return c.f(plain(x), seed) }
		r := runNamed(t, "auto", Problem{Objective: Sampled(f), X0: c.x0}, nil, 10000)
		if x := plain(r.X); !(distance2(x, c.want) < 0.3) || math.IsNaN(c.f(x, 0)) {
			t.Errorf("%s: it ended at %v, want %v", name, x, c.want)
		}
	}
}

func TestAutoFindsTheLastDigitsOfASmoothFunction(t *testing.T) {
	r := runNamed(t, "auto", Problem{Objective: Sampled(rosenbrock), X0: []float64{-1.2, 1}}, nil, 1500)
	if rosenbrock(r.X, 0) > 1e-15 {
		t.Errorf("it ended at %v", r.X)
	}
}

// Only the start is good, so every probe and every generation is a chance to lose it.
func TestAutoKeepsAStartThatNothingBeats(t *testing.T) {
	x0 := []float64{1, 2, 3}
	for _, elsewhere := range []float64{1, math.NaN(), math.Inf(-1)} {
		f := func(x []float64, _ uint64) float64 {
			if slices.Equal(x, x0) {
				return 0
			}
			return elsewhere
		}
		for _, budget := range []int64{100, 3000} {
			if r := runNamed(t, "auto", Problem{Objective: Sampled(f), X0: x0}, nil, budget); !slices.Equal(r.X, x0) || r.Diverged {
				t.Errorf("with %v elsewhere and a budget of %d it ended at %v (%s)", elsewhere, budget, r.X, r.Stop)
			}
		}
	}
}

// The second coordinate has no effect, so nothing justifies going far along it.
func TestAutoGoesFarOnlyWhileValuesImprove(t *testing.T) {
	calls := uint64(0)
	functions := map[string]func(x []float64, seed uint64) float64{
		"smooth":       func(x []float64, seed uint64) float64 { return scatter(x[:1], seed) },
		"whole values": func(x []float64, seed uint64) float64 { return math.Round(scatter([]float64{x[0] / 20}, seed)) },
		"unseeded":     func(x []float64, _ uint64) float64 { calls++; return scatter(x[:1], calls) },
		"flat":         func([]float64, uint64) float64 { return 1 },
		"never finite": func([]float64, uint64) float64 { return math.NaN() },
	}
	for scale, p := range map[float64]Problem{
		1:   {X0: []float64{0, 0}},
		0.1: {X0: []float64{1, 0.5}, Scale: []float64{1, 0.1}},
		5:   {X0: []float64{1, 5}, Integer: []int{1}},
	} {
		for name, f := range functions {
			for _, budget := range []int64{1500, 30000} {
				calls = 0
				furthest := 0.0
				p.Objective = Sampled(func(x []float64, seed uint64) float64 {
					furthest = max(furthest, math.Abs(x[1]-p.X0[1])/scale)
					return f(x, seed)
				})
				if runNamed(t, "auto", p, nil, budget); furthest > 200 {
					t.Errorf("%s from %v, budget %d: it went %g scales", name, p.X0, budget, furthest)
				}
			}
		}
	}
}

// Ten binary coordinates matter far less than ten real ones.
func TestWholeNumbersCostNoAccuracy(t *testing.T) {
	const whole = 10
	f := func(x []float64, _ uint64) (sum float64) {
		for i, v := range x {
			miss := v - 0.3
			if i < whole {
				miss = math.Round(v) - 1
			}
			sum += math.Pow(10, 6*float64(i)/19) * miss * miss
		}
		return sum
	}
	p := inTens(2*whole, f)
	for i := range whole {
		p.X0[i], p.Upper[i], p.Upper[whole+i], p.Integer = 0, 1, 1.5, append(p.Integer, i)
	}
	for _, method := range []string{"auto", "cma-es"} {
		if r := runNamed(t, method, p, nil, 9000); !(f(r.X, 0) < 1e-8) {
			t.Errorf("%s ended at %v", method, f(r.X, 0))
		}
	}
}

// CMA-ES still looks for rare costs, with two samples in a few of its generations.
func TestAutoSeldomRepeatsAPointWithoutNoise(t *testing.T) {
	for _, c := range []struct {
		upper  float64
		budget int64
	}{{10, 100}, {10, 3000}, {math.Inf(1), 3000}} {
		points := map[[4]float64]bool{}
		p := inTens(4, func(x []float64, _ uint64) float64 {
			points[[4]float64(x)] = true
			return math.Abs(x[0]-x[1]) + math.Abs(x[1]-3) + 5*math.Abs(x[2]-x[3]) + math.Abs(x[3]-2)
		})
		p.Upper = slices.Repeat([]float64{c.upper}, 4)
		if r := runNamed(t, "auto", p, nil, c.budget); float64(len(points)) < 0.85*float64(r.Evals) {
			t.Errorf("%+v: %d calls went to %d points", c, r.Evals, len(points))
		}
	}
}

// squares is Rosenbrock's function with its residuals.
type squares struct{ points *Points }

func (o *squares) SetPoints(p *Points) error { o.points = p; return nil }

func (o *squares) Values(s Samples, out []float64) error {
	x, n := make([]float64, 2), o.points.Len()
	for at := range (s.To - s.From) * n {
		if o.points.Copy(x, at%n); s.Residuals {
			out[2*at], out[2*at+1] = 10*(x[1]-x[0]*x[0]), 1-x[0]
		} else {
			out[at] = rosenbrock(x, 0)
		}
	}
	return nil
}

func TestAutoUsesResiduals(t *testing.T) {
	r := runNamed(t, "auto", Problem{Objective: &squares{}, X0: []float64{-1.2, 1}, Residuals: 2}, nil, 150)
	if !(rosenbrock(r.X, 0) < 1e-15) {
		t.Errorf("it ended at %v", r.X)
	}
}

// The valley lies along no axis, and its curvatures span a factor of 10⁶.
func TestAutoFollowsANarrowValleyOnAModestBudget(t *testing.T) {
	const d = 8
	f := func(x []float64, _ uint64) (f float64) {
		sum := 0.0
		for i, v := range x {
			sum += v - 1
			f += math.Pow(1e6, float64(i)/(d-1)) * sum * sum * (1 + 0.1*math.Sin(sum))
		}
		return f
	}
	if r := runNamed(t, "auto", Problem{Objective: Sampled(f), X0: make([]float64, d)}, nil, 200*d); f(r.X, 0) > 1e-8 {
		t.Errorf("it ended at %v, where the value is %v", r.X, f(r.X, 0))
	}
}
