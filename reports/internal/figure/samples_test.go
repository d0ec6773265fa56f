package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

var inf, nan = math.Inf(1), math.NaN()

// descent returns a noisy curve of 100 points that falls from 0.7 at a rate
// until it meets a floor. A negative rate makes it blow up.
func descent(rng *rand.Rand, rate, floor float64) Curve {
	var c Curve
	for i := range 100 {
		t := float64(i) / 99
		y := 0.7/(1+rate*t)/(1+rate*t) + floor*min(1, 20*t)*math.Exp(0.2*rng.NormFloat64())
		if rate < 0 {
			y = 0.7 * math.Exp(-rate*t)
		}
		if y > 1e11 {
			y = inf
		}
		spread := 1 + min(10*t, 0.3+0.1*rng.Float64())
		c.X, c.Y = append(c.X, math.Round(8e5*t)), append(c.Y, y)
		c.Low, c.High = append(c.Low, y/spread), append(c.High, y*spread)
	}
	return c
}

func gapAxes(title string) *Figure {
	return &Figure{Title: title, X: Axis{Label: "function evaluations"}, Y: Axis{Label: "gap F(x) − F*", Log: true, Clip: true}}
}

func methodsSample(rng *rand.Rand, methods ...string) *Figure {
	f := gapAxes("mushroom: tuned methods, median and 35–65% band")
	for i, m := range methods {
		c := descent(rng, 8*math.Pow(1.7, float64(i)), 1e-2/math.Pow(2.5, float64(i)))
		c.Method, c.Label = m, fmt.Sprintf("%s (%d, 10^{−8}, 2^{−%d})", m, 1<<(i%7), i+3)
		f.Curves = append(f.Curves, c)
	}
	return f
}

func stepSizesSample(rng *rand.Rand) *Figure {
	f := gapAxes("ss: effect of α at N = 16, ν = 10^{−8}")
	for i := range 27 {
		c := descent(rng, math.Pow(2, float64(i-8)), 1e-8*math.Pow(2, float64(i)))
		if i > 21 {
			c = descent(rng, -math.Pow(3, float64(i-21)), 0)
		}
		c.Method, c.Label, c.Level, c.Levels = "ss", "α = 2"+exponent(i-17), i, 27
		if c.Emphasis = i == 15; c.Emphasis {
			c.Label += " (tuned)"
		}
		f.Curves = append(f.Curves, c)
	}
	return f
}

func familySample(rng *rand.Rand, methods ...string) *Figure {
	f := gapAxes("effect of N")
	for k, m := range methods {
		for i := range 7 {
			c := descent(rng, 3*math.Pow(2.2, float64(i))*float64(1+k), 1e-2/math.Pow(3, float64(i)))
			c.Method, c.Label, c.Level, c.Levels = m, fmt.Sprintf("%s, N = %d", m, 1<<i), i, 7
			c.Emphasis = i == 5 && len(methods) == 1
			f.Curves = append(f.Curves, c)
		}
	}
	return f
}

func mapSample() *Figure {
	m := &Map{Label: "worst gap", Log: true}
	for j := range 27 {
		m.Columns = append(m.Columns, "2"+exponent(j-17))
	}
	for i := range 7 {
		m.Rows = append(m.Rows, fmt.Sprint(1<<i))
		row := make([]Cell, 27)
		for j := range row {
			step := math.Pow(2, float64(j-i-5))
			row[j] = Cell{Value: 0.7/(1+step) + 1e-5*step*(1+math.Abs(float64(i-4))), Bound: j < i+4 && j > 2, Winner: i == 4 && j == 17}
			if j > i+17 {
				row[j].Value = 1e11
			}
			if j > i+18 {
				row[j].Value = inf
			}
		}
		m.Cells = append(m.Cells, row)
	}
	m.Cells[0][0].Value = nan
	return &Figure{Title: "ss: worst gap over the tuning seeds", X: Axis{Label: "step size α"}, Y: Axis{Label: "directions N"}, Map: m}
}

func stepPanelsSample(rng *rand.Rand) *Figure {
	f := &Figure{Title: "effect of α"}
	for i, method := range []string{"gs", "ss", "rc"} {
		p := stepSizesSample(rng)
		p.Title = method
		for k := range p.Curves {
			c := &p.Curves[k]
			c.Method, c.Label, c.Emphasis = method, "α = 2"+exponent(k-17), k == 13+i
		}
		f.Panels = append(f.Panels, *p)
	}
	return f
}

// networks are long names that differ at the end, in the middle, or in both.
var networks = []string{
	"efficientnet_v2_s_pretrained_on_imagenet", "efficientnet_v2_m_pretrained_on_imagenet",
	"efficientnet_v2_l_pretrained_on_imagenet", "efficientnet_b0", "efficientnet_b1", "vit",
}

func scatterSample(rng *rand.Rand) *Figure {
	runs := Curve{Label: "runs", Method: "mine", Scatter: true}
	for i := range 120 {
		k := float64(i % len(networks))
		runs.X, runs.Y = append(runs.X, k+0.4*(rng.Float64()-0.5)), append(runs.Y, 0.2+0.03*k+0.1*rng.ExpFloat64())
	}
	runs.Y[7] = inf
	winner := Curve{Label: "winner", Method: "mine", Scatter: true, Emphasis: true, X: []float64{0}, Y: []float64{0.19}}
	return &Figure{
		Title: "loss against model", X: Axis{Label: "model", Words: networks}, Y: Axis{Label: "loss"},
		Curves: []Curve{runs, winner}, Colours: map[string]string{"mine": "#123abc"},
	}
}

func barsSample() *Figure {
	return &Figure{
		Title: "which parameters matter", X: Axis{Label: "share of the variance"},
		Bars: []Bar{{"learning_rate", 0.6}, {"model", 0.3}, {"ν", 0.1}, {"dropout", 0}},
	}
}

// searchedSample is a map of names, of which a search visited a diagonal band.
func searchedSample() *Figure {
	m := &Map{Label: "loss", Rows: networks, Columns: strings.Fields("stochastic_gradient adam adamw rmsprop adagrad adafactor lion")}
	for i := range m.Rows {
		row := make([]Cell, len(m.Columns))
		for j := range row {
			row[j] = Cell{Value: float64(1 + i + j), Unvisited: j < i || j > i+2, Winner: i+j == 0}
		}
		m.Cells = append(m.Cells, row)
	}
	return &Figure{Title: "a local search", X: Axis{Label: "optimiser"}, Y: Axis{Label: "model"}, Map: m}
}

type sample struct {
	name string
	*Figure
}

// samples returns a figure of each kind, and some awkward ones.
func samples() []sample {
	rng := rand.New(rand.NewPCG(1, 2))
	batch := &Figure{Title: "batch size", X: Axis{Label: "function evaluations", Log: true}, Y: Axis{Label: "batch size |S|", Log: true}}
	nu := &Figure{Title: "sensitivity to ν", X: Axis{Label: "ν", Log: true}, Y: Axis{Label: "worst gap", Log: true, Clip: true}}
	profile := &Figure{
		Profile: true, Title: "performance profile, τ = 10^{−3}", X: Axis{Label: "ratio to the best", Log: true, Base: 2},
		Y: Axis{Label: "share of problems solved", Include: []float64{0, 1}},
	}
	for i, m := range fixedMethods[:5] {
		k := float64(i + 1)
		b, p := Curve{Label: m, Method: m}, Curve{Label: m, Method: m, Steps: true}
		for j := range 100 {
			b.X, b.Y = append(b.X, float64(j*j*80)), append(b.Y, math.Ceil(2+math.Pow(float64(j), k/2)))
		}
		for j := range 12 {
			p.X, p.Y = append(p.X, math.Pow(64, math.Pow(float64(j)/11, k/2))), append(p.Y, (k+float64(j))/18)
			p.Low, p.High = append(p.Low, p.Y[j]-0.04), append(p.High, p.Y[j]+0.04)
		}
		batch.Curves, profile.Curves = append(batch.Curves, b), append(profile.Curves, p)
		nu.Curves = append(nu.Curves, Curve{
			Label: m, Method: m, Points: true, X: []float64{1e-10, 1e-9, 1e-8, 1e-7, 1e-6},
			Y: []float64{[]float64{1e11, 0.02, inf, 0.004, 0.003}[i], 0.011 / k, 0.01 / k, 0.01 / k, 0.012 / k},
		})
	}
	tunedBatch := *batch
	tunedBatch.Curves = slices.Clone(batch.Curves)
	for i, c := range methodsSample(rng, fixedMethods[:5]...).Curves {
		tunedBatch.Curves[i].Label = c.Label
	}
	x := []float64{0, 1, 2, 3, 4, 5}
	awkward := gapAxes("‖∇F‖ at 10⁻⁸ & </script><b>é 中 ^{open \x00\xff " + strings.Repeat("long words ", 40))
	awkward.Curves = []Curve{
		{Label: "reaches zero", Method: "ss", X: x, Y: []float64{1, 1e-3, 1e-6, 0, -1e-9, 1e-5}},
		{Label: "diverges", Method: "gs", X: x, Y: []float64{1, 0.1, 0.3, inf, inf, inf}},
		{Label: "blows up", Method: "rc", X: x, Y: []float64{1, 2, 1e11, 1e11, 1e11, 1e11}},
		{Label: "gaps " + strings.Repeat("W", 200) + " end", Method: "mine", X: x, Y: []float64{1, 0.01, nan, 1e-3, nan, nan}},
		{Label: "empty", Method: "fd"},
	}
	constant := gapAxes("constant")
	constant.Curves = []Curve{{Label: "fd", Method: "fd", X: x[:3], Y: []float64{0.5, 0.5, 0.5}}}
	return []sample{
		{"methods", methodsSample(rng, fixedMethods[:5]...)},
		{"step-sizes", stepSizesSample(rng)},
		{"two-families", familySample(rng, "ss", "rc")},
		{"family", familySample(rng, "gs")},
		{"map", mapSample()},
		{"batch", batch}, {"nu", nu}, {"profile", profile},
		{"sixteen", methodsSample(rng, strings.Fields("fd gs ss rc rs fd-lbfgs spsa a b c d e f g h i")...)},
		{"panels", &Figure{Title: "mushroom", Panels: []Figure{*methodsSample(rng, fixedMethods[:5]...), tunedBatch, *familySample(rng, "ss", "rc")}}},
		{"step-panels", stepPanelsSample(rng)}, {"scatter", scatterSample(rng)}, {"bars", barsSample()}, {"searched", searchedSample()},
		{"awkward", awkward}, {"constant", constant},
		{"empty", gapAxes("empty")}, {"empty-map", &Figure{Map: &Map{}}},
	}
}
