package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/sweep/sweep/internal/browsertest"
)

func openPage(t *testing.T, figures []sample) browsertest.Browser {
	t.Helper()
	css, js := Assets()
	var page strings.Builder
	page.WriteString("<!doctype html><meta charset=utf-8><title>Figures</title><style>" + css + "</style><script>" + js + "</script>")
	page.WriteString(`<input type="checkbox" data-method="ss" checked>`)
	for _, s := range figures {
		page.WriteString(`<section id="` + s.name + `">` + s.HTML() + "</section>")
	}
	return browsertest.Open(t, page.String())
}

// reach scrolls to a figure and waits until it is drawn.
func reach(b browsertest.Browser, name string) {
	b.Do(chromedp.ScrollIntoView(chromedp.CSS("#"+name)), chromedp.WaitReady(chromedp.CSS("#"+name+" .sf-plot")))
	b.Settle()
}

const visible = "all.filter((e) => e.checkVisibility() && e.getBoundingClientRect().width > 0).length"

func TestBrowser(t *testing.T) {
	x := []float64{0, 1000, 2000}
	known := &Figure{X: Axis{Label: "evaluations"}, Y: Axis{Label: "gap", Log: true}, Curves: []Curve{
		{Label: "<b>ss</b> 2^{−3}", Method: "ss", X: x, Y: []float64{1, 1.234567e-4, 1.5e-8}, Low: []float64{1, -2.5, 0}, High: []float64{1, 0.002, 1}},
		{Label: "rc", Method: "rc", X: x, Y: []float64{1, 0.5, inf}},
	}}
	cells := &Figure{X: Axis{Label: "α"}, Y: Axis{Label: "N"}, Map: &Map{
		Label: "gap", Rows: []string{"1", "2"}, Columns: []string{"a", "b"},
		Cells: [][]Cell{{{Value: 3}, {Value: inf}}, {{Value: 0.25, Winner: true}, {Value: 7, Bound: true}}},
	}}
	figures := append([]sample{{"known", known}, {"cells", cells}}, samples()...)
	rng := rand.New(rand.NewPCG(9, 10))
	for i := range 60 {
		figures = append(figures, sample{fmt.Sprint("odd-", i), oddFigure(rng)})
	}
	b := openPage(t, figures)
	const tip = "all[0].hidden ? 'hidden' : [...all[0].children].map((e) => e.textContent).join('; ')"

	t.Log("only figures near the viewport are drawn")
	reach(b, "known")
	b.Expect("#sixteen svg", "all.length", "0")
	b.Expect("#known .sf-legend button", "all[0].textContent + all[0].querySelectorAll('sup').length", "<b>ss</b> 2−31")

	t.Log("hover")
	b.Point("#known .sf-line", 0)
	b.Expect("#known .sf-tip", tip, "<b>ss</b> 2−3; evaluations: 1000; gap: 1.2346×10−4; band: −2.5 to 0.002")

	t.Log("the legend toggles a curve")
	b.Expect("#known .sf-plot .sf-line", visible, "2")
	b.Click("#known .sf-legend button")
	b.Expect("#known .sf-plot .sf-line", visible, "1")
	b.Point("#known .sf-plot", 0)
	b.Expect("#known .sf-tip", tip, "hidden")
	b.Click("#known .sf-legend button")
	b.Expect("#known .sf-plot .sf-line", visible, "2")

	t.Log("the axes switch")
	const straight = `((y) => Math.abs(y[0] - 2 * y[1] + y[2]) < 1)(all[0].getAttribute("d").split("L").map((p) => +p.split(",")[1]))`
	b.Expect("#known .sf-line", straight, "true")
	b.Click(`#known [data-axis="y"]`)
	b.Expect("#known .sf-line", straight, "false")
	b.Click(`#known [data-axis="x"]`)
	b.Expect("#known .sf-axis", "all.map((e) => e.textContent)", "x: log,y: linear")
	b.Expect("#known .sf-line", `all[0].getAttribute("d").split("L").length`, "2") // x = 0 has gone

	t.Log("a checkbox hides its method, also in figures not yet drawn")
	b.Click("[data-method]")
	b.Expect("#known .sf-legend button", "all.map((e) => e.ariaPressed)", "false,true")
	reach(b, "sixteen")
	b.Expect("#sixteen .sf-plot .sf-line", visible, "15")
	b.Click("[data-method]")
	b.Expect("#sixteen .sf-plot .sf-line", visible, "16")

	t.Log("a colour bar toggles its curves")
	reach(b, "step-sizes")
	b.Click("#step-sizes .sf-bar button")
	b.Expect("#step-sizes .sf-plot .sf-line", visible, "26")

	t.Log("hover on a map")
	reach(b, "cells")
	for i, want := range []string{
		"gap: 3; N: 1; α: a", "gap: diverged; N: 1; α: b", "gap: 0.25 (winner); N: 2; α: a", "gap: 7 (lower bound); N: 2; α: b",
	} {
		b.Point("#cells .sf-cell", i)
		b.Expect("#cells .sf-tip", tip, want)
	}

	t.Log("the arrow keys read a map, a scatter plot and bars")
	for _, c := range []struct{ figure, keys, want string }{
		{"cells", kb.ArrowDown, "gap: 0.25 (winner); N: 2; α: a"},
		{"cells", kb.ArrowRight + kb.ArrowDown, "gap: diverged; N: 1; α: b"},
		{"searched", kb.Home, "not visited; model: vit; optimiser: stochastic_gradient"},
		{"scatter", kb.ArrowDown + kb.ArrowDown, "winner; model: " + networks[0] + "; loss: 0.19"},
		{"bars", kb.ArrowDown + kb.ArrowDown, "model; share of the variance: 0.3"},
		{"panels", kb.Home + strings.Repeat(kb.ArrowDown, 5) + kb.End, "(b) batch size; fd (1, 10−8, 2−3); function evaluations: 7.8408×105; batch size |S|: 12"},
	} {
		b.Of("#"+c.figure+" .sweep-figure", "all[0].focus()")
		b.Do(chromedp.MouseEvent("mouseMoved", 0, 0), chromedp.KeyEvent(c.keys))
		if got := b.Tip(); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: the tip is %q, want %q", c.figure, got, c.want)
		}
	}

	t.Log("a scatter plot has no line, and panels share their legend")
	b.Expect("#scatter .sf-plot", `[".sf-line", ".sf-dot", ".sf-star"].map((kind) => all[0].querySelectorAll(kind).length)`, "0,119,1")
	reach(b, "step-panels")
	b.Expect("#step-panels .sf-bar button", "all.filter((e) => e.textContent).length", "27")
	b.Click("#step-panels .sf-bar button")
	b.Expect("#step-panels .sf-plot .sf-line", visible, "78")

	t.Log("printing draws every figure, and each survives all its scales")
	b.Eval(`window.dispatchEvent(new Event("beforeprint"))`)
	b.Expect(".sweep-figure:has(.sf-plot[viewBox])", "all.length", fmt.Sprint(len(figures)))
	for range 2 {
		b.Expect(".sf-plot path", `all.filter((e) => /NaN|Inf/.test(e.getAttribute("d"))).length`, "0")
		b.Eval(`document.querySelectorAll(".sf-axis").forEach((e) => e.click())`)
	}
}

func TestProfileInABrowser(t *testing.T) {
	b := openPage(t, []sample{{"four", staircases(4)}})
	reach(b, "four")
	b.Expect(".sf-band", visible, "0")
	b.Expect(".sf-whisker", visible, "4")

	t.Log("away from every curve, the tip gives each share at the pointer's x, the largest first")
	x, y := b.Middle(".sf-plot > path[d$=Z]", 0)
	b.Do(chromedp.MouseEvent("mouseMoved", x, y-100))
	head, shares, _ := strings.Cut(b.Tip(), "; ")
	var budget float64
	if _, err := fmt.Sscanf(head, "budget: %g", &budget); err != nil || math.Abs(budget-5) > 0.05 || shares != "gs: 40%; fd: 20%; ss: 0%; rc: 0%" {
		t.Errorf("in the middle, the tip is %q", b.Tip())
	}

	t.Log("the curve that the keys are on has its band")
	b.Of(".sweep-figure", "all[0].focus()")
	b.Do(chromedp.MouseEvent("mouseMoved", 0, 0), chromedp.KeyEvent(kb.End))
	if got, want := b.Tip(), "budget: 10; rc: 80%; ss: 60%; gs: 40%; fd: 20% (10% to 30%)"; got != want {
		t.Errorf("the tip is %q, want %q", got, want)
	}
	b.Expect(".sf-band", visible, "1")

	t.Log("with three methods left, bands take the place of whiskers")
	b.Click("[data-method]")
	b.Expect(".sf-band", visible, "3")
	b.Expect(".sf-whisker", visible, "0")
}
