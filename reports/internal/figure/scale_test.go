package figure

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
)

func seriesOf(f *Figure) []series { return f.series(f.styles(), 0) }

func TestClip(t *testing.T) {
	x := []float64{0, 1, 2}
	f := &Figure{Curves: []Curve{{X: x, Y: []float64{1, 1e-2, 1e-4}}, {X: x, Y: []float64{1, 1e11, inf}}}}
	for _, log := range []bool{true, false} {
		s := yScale(Axis{Log: log, Clip: true}, seriesOf(f))
		if s.fraction(1e-4) <= 0 || s.fraction(1) >= 1 || s.fraction(10) <= 1 {
			t.Errorf("clipped, the axis is %+v", s)
		}
		if s = yScale(Axis{Log: log}, seriesOf(f)); s.fraction(1e11) >= 1 {
			t.Errorf("whole, the axis is %+v", s)
		}
	}
	f = &Figure{Curves: []Curve{{X: x, Y: []float64{1e11, 0.01, 0.5}, Points: true}}}
	if s := yScale(Axis{Log: true, Clip: true}, seriesOf(f)); s.fraction(0.5) >= 1 || s.fraction(10) <= 1 {
		t.Errorf("with an outlier first, the axis is %+v", s)
	}
}

func TestMapIgnoresOutliers(t *testing.T) {
	m := mapSample().Map
	m.Cells[1][1].Value = 1e-30
	for _, m.Reversed = range []bool{false, true} {
		// The other cells lie between 0.005 and 0.7.
		if s := mapScale(m); s.low < -2.4 || s.low > -1.8 || s.high > 0 || s.high < -0.3 {
			t.Errorf("reversed %v: the colours span 10^%.2f to 10^%.2f", m.Reversed, s.low, s.high)
		}
	}
}

func TestMapShowsAWinnerFarAheadOfTheRest(t *testing.T) {
	m := mapSample().Map
	m.Cells[1][1].Value = 1e-9
	if s := mapScale(m); s.low > -9 {
		t.Errorf("the colours start at 10^%.2f", s.low)
	}
}

func TestTicks(t *testing.T) {
	for want, s := range map[string]scale{
		"0 0.2 0.4 0.6 0.8 1.0":           {high: 1},
		"−10 −5 0 5 10":                   {low: -12, high: 12},
		"0 5×10^{5} 1×10^{6} 1.5×10^{6}":  {high: 1.6e6},
		"10^{−5} 10^{−4} 10^{−3} 10^{−2}": {log: true, low: -5, high: -2},
		"10^{−200} 10^{−100} 10^{0}":      {log: true, low: -299, high: 0.5},
		"0.1 0.2 0.5 1":                   {log: true, low: -1, high: 0.1},
		"1 2 4 8":                         {log: true, base: 2, high: 1},
		"2^{−3} 2^{−2} 2^{−1} 2^{0}":      {log: true, base: 2, low: -1},
		"≤ 0 10^{−2} 10^{−1} 10^{0}":      {log: true, low: -3, floor: true},
	} {
		length := 200.0
		if s.low < -100 {
			length = 50
		}
		var labels []string
		for _, tick := range s.ticks(length, func(string) float64 { return 8 }) {
			if tick.label != "" {
				labels = append(labels, tick.label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTrace(t *testing.T) {
	unit, logs := scale{high: 1}, scale{log: true, low: -2, floor: true}
	for name, test := range map[string]struct {
		curve  Curve
		xs, ys scale
		want   trace
	}{
		"diverges": {Curve{Y: []float64{0.5, 0.25, inf}}, unit, unit,
			trace{lines: [][]point{{{0, 0.5}, {0.5, 0.25}}}, diverged: []point{{0.5, 0.25}}}},
		"diverges at once": {Curve{Y: []float64{inf, inf, inf}}, unit, unit, trace{diverged: []point{{0, 1}}}},
		"leaves by the top": {Curve{Y: []float64{0.5, 1.5, 9}}, unit, unit,
			trace{lines: [][]point{{{0, 0.5}, {0.25, 1}}}, above: []point{{0.25, 1}}}},
		"leaves and returns": {Curve{Y: []float64{0, 2, 0}}, unit, unit,
			trace{lines: [][]point{{{0, 0}, {0.25, 1}}, {{0.75, 1}, {1, 0}}}}},
		"steps": {Curve{Y: []float64{0, 0.5}, Steps: true}, unit, unit,
			trace{lines: [][]point{{{0, 0}, {0.5, 0}, {0.5, 0.5}}}}},
		"negative on a log axis": {Curve{Y: []float64{1, -1}}, unit, logs,
			trace{lines: [][]point{{{0, 1}, {0.5, floorAt}}}, floored: []point{{0.5, floorAt}}}},
		"zero on a log x axis": {Curve{Y: []float64{0.5, nan, 0.25}}, logs, unit,
			trace{lines: [][]point{{{1, 0.25}}}, dots: []point{{1, 0.25}}}},
	} {
		test.curve.X = []float64{0, 0.5, 1}
		if got := (series{Curve: test.curve}).trace(test.xs, test.ys); !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

func TestStylesAreDistinctAndStable(t *testing.T) {
	for _, names := range []string{"a fd gs b ss rc rs fd-lbfgs spsa c d e f g h i", "a b c d e f g h i j k l m n o p"} {
		methods := strings.Fields(names)
		seen := map[string]string{}
		for _, m := range methods {
			s := (&Figure{Methods: methods}).styles()[m]
			alone := seriesOf(&Figure{Methods: methods, Curves: []Curve{{Method: m}}})[0].style
			if !reflect.DeepEqual(s, alone) {
				t.Errorf("the style of %s depends on the figure", m)
			}
			for _, look := range []string{s.colour.String(), fmt.Sprint(s.dashes)} {
				if other, taken := seen[look]; taken {
					t.Errorf("%s and %s share %s", m, other, look)
				}
				seen[look] = m
			}
		}
	}
}

func TestRampsAreOrderedInGreyscale(t *testing.T) {
	luma := func(c rgb) float64 {
		n := c.alpha(1)
		return 0.299*float64(n.R) + 0.587*float64(n.G) + 0.114*float64(n.B)
	}
	ramps := []func(float64) rgb{func(t float64) rgb { return viridis.at(1 - t) }, familyColours.at}
	for _, s := range palette {
		ramps = append(ramps, s.colour.shade)
	}
	for k, ramp := range ramps {
		last := math.Inf(1)
		for i := range 7 {
			now := luma(ramp(float64(i) / 6))
			if now > last-5 {
				t.Errorf("ramp %d goes from grey %.0f to %.0f", k, last, now)
			}
			last = now
		}
	}
}
