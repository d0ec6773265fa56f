package solver

import (
	"math"
	"slices"
	"testing"
)

// A fit is a sum of squared residuals without noise.
type fit struct {
	residuals func(x []float64) []float64
	points    *Points
}

func (o *fit) SetPoints(p *Points) error {
	o.points = p
	return nil
}

func (o *fit) Values(s Samples, out []float64) error {
	x := make([]float64, o.points.Dim)
	for j := 0; len(out) > 0; j++ {
		o.points.Copy(x, j%o.points.Len())
		r := o.residuals(x)
		if !s.Residuals {
			r = []float64{norm2(r)}
		}
		out = out[copy(out, r):]
	}
	return nil
}

func fitFrom(x0 []float64, residuals func(x []float64) []float64) Problem {
	return Problem{Objective: &fit{residuals: residuals}, X0: x0, Residuals: len(residuals(x0))}
}

// Scaling by powers of two loses no digit, so the two runs must agree to the last bit.
func TestNoMethodDependsOnTheUnitsOfAProblemWithAScale(t *testing.T) {
	for _, name := range Names() {
		params := Params{}
		if name == "spsa" {
			params = Params{"alpha": 1e-4, "nu": 1e-3}
		}
		end := func(u, v float64) []float64 {
			p := fitFrom([]float64{-1.2 * u, v}, func(x []float64) []float64 {
				return []float64{10 * (x[1]/v - x[0]/u*x[0]/u), 1 - x[0]/u}
			})
			p.Scale, p.Upper = []float64{u, v}, []float64{0.75 * u, math.Inf(1)}
			x := runNamed(t, name, p, params, 600).X
			return []float64{x[0] / u, x[1] / v}
		}
		if plain, scaled := end(1, 1), end(0x1p30, 0x1p-20); !slices.Equal(plain, scaled) {
			t.Errorf("%s ended at %v, and in other units at %v", name, plain, scaled)
		}
	}
}

// michaelisMenten is the misfit to the rates 300s/(K + s), at concentrations s about K.
func michaelisMenten(k float64) func(x []float64) []float64 {
	return func(x []float64) (r []float64) {
		for s := k / 8; s <= 16*k; s *= 2 {
			r = append(r, x[0]*s/(x[1]+s)-300*s/(k+s))
		}
		return r
	}
}

func TestMethodsCopeWithAnUnevenStart(t *testing.T) {
	coupled := func(x []float64) []float64 { return []float64{x[0] - 3, x[1] - 3, (x[0] - x[1]) / 2} }
	shifted := func(x []float64) []float64 { return coupled([]float64{x[0] - 1e5, x[1]}) }
	huge := func(x []float64) []float64 { return coupled([]float64{x[0] / 1e9, x[1] / 1e9}) }
	for problem, c := range map[string]struct {
		residuals func(x []float64) []float64
		x0, want  []float64
	}{
		"micromolar":           {michaelisMenten(2e-6), []float64{100, 1e-5}, []float64{300, 2e-6}},
		"picomolar":            {michaelisMenten(2e-12), []float64{100, 1e-11}, []float64{300, 2e-12}},
		"billions":             {huge, []float64{1e9, 2e9}, []float64{3e9, 3e9}},
		"far from the origin":  {shifted, []float64{1e5 + 1, 1}, []float64{1e5 + 3, 3}},
		"one stands in for 0":  {coupled, []float64{1e-6, 1}, []float64{3, 3}},
		"both stand in for 0":  {coupled, []float64{1e-6, 1e-6}, []float64{3, 3}},
		"too small to be felt": {coupled, []float64{1e-14, 1e-20}, []float64{3, 3}},
	} {
		// Steepest descent is slow in a valley, whatever its units.
		for name, budget := range map[string]int64{"gauss-newton": 1000, "fd-lbfgs": 1000, "lbfgs": 1000, "auto": 1000, "fd": 60000} {
			p := fitFrom(c.x0, c.residuals)
			p.Lower = []float64{0, 0}
			for i, x := range runNamed(t, name, p, nil, budget).X {
				if !(math.Abs(x-c.want[i]) < 0.01*math.Abs(c.x0[i]-c.want[i])) {
					t.Errorf("%s, %s: coordinate %d ended at %v, want %v", problem, name, i, x, c.want[i])
				}
			}
		}
	}
}

// The paper's step is x − αg, with g from probes ν away, whatever the start is.
func TestAConstantStepMeasuresNoUnits(t *testing.T) {
	p := quadratic{a: []float64{2, 8}}.problem([]float64{0x1p-20, 1024})
	if g := estimate(t, p, Settings{Method: "fd", N: 2, Nu: 0.25, Difference: "central"}, 1); math.Abs(g[0]-0x1p-19) > 1e-8 || g[1] != 8192 {
		t.Errorf("the step was %v", g)
	}
}
