package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func expectCounts(t *testing.T, text string, want map[string]int) {
	t.Helper()
	for part, n := range want {
		if got := strings.Count(text, part); got != n {
			t.Errorf("%q is there %d times, want %d", part, got, n)
		}
	}
}

func twoPanels(second ...Curve) *Figure {
	x := []float64{0, 1}
	for i := range second {
		second[i].X, second[i].Y = x, []float64{0, 100}
	}
	return &Figure{Panels: []Figure{
		{Title: "left", Curves: []Curve{{Label: "one", Method: "a", X: x, Y: x}, {Label: "two", Method: "b", X: x, Y: x}}},
		{Title: "right", Curves: second},
	}}
}

func TestPanelsHaveOneLegendAndOneRange(t *testing.T) {
	svg, _, _, table := render(t, twoPanels(Curve{Label: "two", Method: "b"}), 250)
	expectCounts(t, svg, map[string]int{`width="500pt"`: 1, ">(a) left<": 1, ">(b) right<": 1, ">one<": 1, ">two<": 1, ">100<": 2})
	if !strings.HasPrefix(table, "panel,curve,method,x,y,low,high\nleft,one,a,0,0,,\n") || !strings.HasSuffix(table, "right,two,b,1,100,,\n") {
		t.Errorf("got\n%s", table)
	}
}

func TestPanelsKeepTheirLegendsIfOneWouldMislead(t *testing.T) {
	svg, _, _, _ := render(t, twoPanels(Curve{Label: "one", Method: "a"}, Curve{Label: "two", Method: "c"}), 360)
	expectCounts(t, svg, map[string]int{">one<": 2, ">two<": 2})
}

func TestPanelsShareFamiliesOfDifferentMembers(t *testing.T) {
	var f Figure
	for _, members := range []string{"gs 1 5 12", "ss 1 5 12", "rc 1 3 5 7"} {
		method, values, _ := strings.Cut(members, " ")
		var plot Figure
		for i, n := range strings.Fields(values) {
			plot.Curves = append(plot.Curves, Curve{Label: "N = " + n, Method: method, Level: i, Levels: len(strings.Fields(values))})
		}
		f.Panels = append(f.Panels, plot)
	}
	var got []string
	for _, s := range slices.Concat(f.scene().key.legends...) {
		got = append(got, fmt.Sprint(s.Label, " in ", len(s.places)))
	}
	if want := []string{"N = 1 in 3", "N = 3 in 1", "N = 5 in 3", "N = 7 in 1", "N = 12 in 2"}; !slices.Equal(got, want) {
		t.Errorf("the legend has %q, want %q", got, want)
	}
}

func TestColourBarLabelsEveryValue(t *testing.T) {
	for _, width := range []float64{MinWidth, 252, 500} {
		svg, _, _, _ := render(t, stepSizesSample(rand.New(rand.NewPCG(1, 2))), width)
		_, key, _ := strings.Cut(svg, ">function evaluations<")
		for power := -17.0; power <= 9; power++ {
			if !strings.Contains(key, ">"+decimal(power)+"<") {
				t.Errorf("at %g points, 2^%g has no label", width, power)
			}
		}
	}
}

func TestScatterHasItsWordsAndItsColour(t *testing.T) {
	f := &Figure{
		X: Axis{Words: []string{"adam", "=sgd"}}, Colours: map[string]string{"mine": "#123abc"},
		Curves: []Curve{
			{Method: "mine", Scatter: true, X: []float64{1.2, 0, 0.9}, Y: []float64{1, 2, 3}},
			{Method: "mine", X: []float64{0, 1}, Y: []float64{4, 4}}, // the only line
		},
	}
	svg, _, html, table := render(t, f, 360)
	expectCounts(t, svg, map[string]int{">adam<": 1, ">=sgd<": 1, "fill-opacity:0.5": 3, "stroke:#123ABC": 1})
	expectCounts(t, html, map[string]int{"#123abc": 2})
	expectCounts(t, table, map[string]int{",'=sgd,1,": 1, ",adam,2,": 1, ",'=sgd,3,": 1})
}

func TestBandOfStepsIsAStaircase(t *testing.T) {
	c := Curve{Steps: true, X: []float64{0, 1}, Y: []float64{0.25, 0.75}, Low: []float64{0, 0.5}, High: []float64{0.5, 1}}
	unit := scale{high: 1}
	want := [][]point{{{0, 0.5}, {1, 0.5}, {1, 1}, {1, 0.5}, {1, 0}, {0, 0}}}
	if got := (series{Curve: c}).trace(unit, unit).bands; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// staircases returns a profile in which method k, from 1, rises from 0 to k/5 at x = 2k.
func staircases(methods int) *Figure {
	f := &Figure{Profile: true, X: Axis{Label: "budget"}, Y: Axis{Include: []float64{0, 1}}}
	for i, method := range fixedMethods[:methods] {
		share := float64(i+1) / 5
		f.Curves = append(f.Curves, Curve{
			Label: method, Method: method, Steps: true, X: []float64{0, float64(2 * (i + 1)), 10},
			Y: []float64{0, share, share}, Low: []float64{0, share - 0.1, share - 0.1}, High: []float64{0, share + 0.1, share + 0.1},
		})
	}
	return f
}

func TestFourProfilesHaveWhiskersForBands(t *testing.T) {
	for methods, bands := range map[int]int{3: 3, 4: 0} {
		svg, _, _, _ := render(t, staircases(methods), 360)
		expectCounts(t, svg, map[string]int{"fill-opacity": bands})
	}
	last := seriesOf(staircases(4))[3].trace(scale{high: 10}, scale{high: 1}).whisker
	if len(last) != 2 || last[0].x < 0.8 || math.Abs(last[0].y-0.7) > 1e-9 || math.Abs(last[1].y-0.9) > 1e-9 {
		t.Errorf("the last whisker is %v, want 0.7 to 0.9 after the step", last)
	}
}

func TestBars(t *testing.T) {
	svg, _, _, table := render(t, barsSample(), 360)
	expectCounts(t, svg, map[string]int{">learning_rate<": 1, ">dropout<": 1, ">0.6<": 1, "fill:#0072B2": 4})
	if table != "label,value\nlearning_rate,0.6\nmodel,0.3\nν,0.1\ndropout,0\n" {
		t.Errorf("got\n%s", table)
	}
}

func TestUnvisitedCells(t *testing.T) {
	svg, _, _, table := render(t, &Figure{Map: &Map{
		Rows: []string{"a"}, Columns: []string{"1", "2"}, Cells: [][]Cell{{{Value: 3}, {Unvisited: true}}},
	}}, 360)
	expectCounts(t, svg, map[string]int{">not visited<": 1, ">no value<": 0})
	if table != "row,column,value,bound,winner,visited\na,1,3,false,false,true\na,2,,false,false,false\n" {
		t.Errorf("got\n%s", table)
	}
}

func TestShortLabelsFitAndStayDistinct(t *testing.T) {
	rng, ts := rand.New(rand.NewPCG(11, 12)), typesetter{size: 9}
	words := []string{"efficientnet_", "b0", "b1", "2^{−3}", "pretrained_on_imagenet_"}
	for range 200 {
		labels := make([]string, 8)
		for i := range labels {
			for range 1 + rng.IntN(6) {
				labels[i] += words[rng.IntN(len(words))]
			}
		}
		width := 36 + 80*rng.Float64()
		short := ts.shortLabels(labels, width)
		for i, label := range short {
			if labels[slices.Index(short, label)] != labels[i] || ts.smallWidth(label) > width+1e-6 {
				t.Fatalf("at %.0f points, %q became %q", width, labels, short)
			}
		}
	}
}
