package figure

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/sweep/sweep/internal/testenv"
)

// A browser has one page open. Anything in its console fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func openPage(t *testing.T, figures []sample) browser {
	t.Helper()
	chromium := testenv.Program(t, "chromium")
	css, js := Assets()
	var page strings.Builder
	page.WriteString("<!doctype html><meta charset=utf-8><title>Figures</title><style>" + css + "</style><script>" + js + "</script>")
	page.WriteString(`<input type="checkbox" data-method="ss" checked>`)
	for _, s := range figures {
		page.WriteString(`<section id="` + s.name + `">`)
		if err := s.HTML(&page); err != nil {
			t.Fatal(err)
		}
		page.WriteString("</section>")
	}
	path := filepath.Join(t.TempDir(), "figures.html")
	if err := os.WriteFile(path, []byte(page.String()), 0o600); err != nil {
		t.Fatal(err)
	}

	options := append(chromedp.DefaultExecAllocatorOptions[:], // which turn off background networking
		chromedp.ExecPath(chromium), chromedp.DisableGPU, chromedp.WindowSize(900, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	b := browser{t, ctx}
	console := chromedp.Console(ctx)
	t.Cleanup(func() {
		const last = "the test is over"
		evaluate[chromedp.Void](b, fmt.Sprintf("console.log(%q)", last))
		for message, err := range console {
			if err != nil {
				t.Fatal(err)
			}
			if message.Text == last {
				break
			}
			t.Errorf("in the console: %.500s", message.Text)
		}
	})
	b.run(chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String()))
	return b
}

func (b browser) run(action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, action); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b browser, script string) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

// expect checks an expression, made a string, of the elements `all` that match
// a selector.
func (b browser) expect(selector, expression, want string) {
	b.t.Helper()
	got := evaluate[string](b, fmt.Sprintf("((all) => String(%s))([...document.querySelectorAll(%q)])", expression, selector))
	if got != want {
		b.t.Errorf("%s of %s is %q, want %q", expression, selector, got, want)
	}
}

// reach scrolls to a figure and waits until it is drawn.
func (b browser) reach(name string) {
	b.t.Helper()
	b.run(chromedp.ScrollIntoView(chromedp.CSS("#" + name)))
	b.run(chromedp.WaitReady(chromedp.CSS("#" + name + " .sf-plot")))
}

func (b browser) click(selector string) {
	b.t.Helper()
	b.run(chromedp.Click(chromedp.CSS(selector)))
}

// point moves the mouse to the middle of the nth element to match a selector.
func (b browser) point(selector string, n int) {
	b.t.Helper()
	at := evaluate[[2]float64](b, fmt.Sprintf(`(() => {
		const box = document.querySelectorAll(%q)[%d].getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})()`, selector, n))
	b.run(chromedp.MouseEvent("mouseMoved", at[0], at[1]))
}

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
	const (
		visible = "all.filter((e) => e.checkVisibility() && e.getBoundingClientRect().width > 0).length"
		tip     = "all[0].hidden ? 'hidden' : [...all[0].children].map((e) => e.textContent).join('; ')"
	)

	t.Log("only figures near the viewport are drawn")
	b.reach("known")
	b.expect("#sixteen svg", "all.length", "0")
	b.expect("#known .sf-legend button", "all[0].textContent + all[0].querySelectorAll('sup').length", "<b>ss</b> 2−31")

	t.Log("hover")
	b.point("#known .sf-line", 0)
	b.expect("#known .sf-tip", tip, "<b>ss</b> 2−3; evaluations: 1000; gap: 1.2346×10−4; band: −2.5 to 0.002")

	t.Log("the legend toggles a curve")
	b.expect("#known .sf-plot .sf-line", visible, "2")
	b.click("#known .sf-legend button")
	b.expect("#known .sf-plot .sf-line", visible, "1")
	b.point("#known .sf-plot", 0)
	b.expect("#known .sf-tip", tip, "hidden")
	b.click("#known .sf-legend button")
	b.expect("#known .sf-plot .sf-line", visible, "2")

	t.Log("the axes switch")
	const straight = `((y) => Math.abs(y[0] - 2 * y[1] + y[2]) < 1)(all[0].getAttribute("d").split("L").map((p) => +p.split(",")[1]))`
	b.expect("#known .sf-line", straight, "true")
	b.click(`#known [data-axis="y"]`)
	b.expect("#known .sf-line", straight, "false")
	b.click(`#known [data-axis="x"]`)
	b.expect("#known .sf-axis", "all.map((e) => e.textContent)", "x: log,y: linear")
	b.expect("#known .sf-line", `all[0].getAttribute("d").split("L").length`, "2") // x = 0 has gone

	t.Log("a checkbox hides its method, also in figures not yet drawn")
	b.click("[data-method]")
	b.expect("#known .sf-legend button", "all.map((e) => e.ariaPressed)", "false,true")
	b.reach("sixteen")
	b.expect("#sixteen .sf-plot .sf-line", visible, "15")
	b.click("[data-method]")
	b.expect("#sixteen .sf-plot .sf-line", visible, "16")

	t.Log("a colour bar toggles its curves")
	b.reach("step-sizes")
	b.click("#step-sizes .sf-bar button")
	b.expect("#step-sizes .sf-plot .sf-line", visible, "26")

	t.Log("hover on a map")
	b.reach("cells")
	for i, want := range []string{
		"gap: 3; N: 1; α: a", "gap: diverged; N: 1; α: b", "gap: 0.25 (winner); N: 2; α: a", "gap: 7 (lower bound); N: 2; α: b",
	} {
		b.point("#cells .sf-cell", i)
		b.expect("#cells .sf-tip", tip, want)
	}

	t.Log("printing draws every figure, and each survives all its scales")
	evaluate[chromedp.Void](b, `window.dispatchEvent(new Event("beforeprint"))`)
	b.expect(".sweep-figure:has(.sf-plot[viewBox])", "all.length", fmt.Sprint(len(figures)))
	for range 2 {
		b.expect(".sf-plot path", `all.filter((e) => /NaN|Inf/.test(e.getAttribute("d"))).length`, "0")
		evaluate[chromedp.Void](b, `document.querySelectorAll(".sf-axis").forEach((e) => e.click())`)
	}
}
