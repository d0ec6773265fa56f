package reports_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/sweep/sweep/internal/browsertest"
	"github.com/sweep/sweep/internal/study"
)

// drawNext scrolls to the first figure that is not drawn, and returns whether there was none.
const drawNext = `all.length === 0 || void all[0].scrollIntoView()`

func TestHTMLInChromium(t *testing.T) {
	db, study := oddStudy(t)
	b := browsertest.Open(t, written(t, db, study, "html"))
	for b.Of(".sweep-figure:not(.sf-drawn)", drawNext) != "true" {
		b.Settle()
	}
	says(t, b.Of("h1, h2", `all.map(h => h.textContent).join("; ")`),
		study.Name+"; Overview; "+oddNames[4]+"; "+oddNames[5]+"; How this was made")

	const shown = `all.filter(c => getComputedStyle(c).display != "none").length`
	before := b.Of(".sf-curve", shown)
	b.Of(".methods input", "all[1].click()")
	if after := b.Of(".sf-curve", shown); after == before || after == "0" {
		t.Errorf("hiding one method took the curves from %s to %s", before, after)
	}
}

// severalProblems returns the page of a study of four problems. Its two methods
// have the same runs, and an axis of long names.
func severalProblems(t *testing.T) string {
	t.Helper()
	models := textAxis("model", "efficientnet_v2_s_pretrained_on_imagenet",
		"efficientnet_v2_m_pretrained_on_imagenet", "efficientnet_v2_l_pretrained_on_imagenet")
	var methods []study.Series
	for _, name := range []string{"first", "second"} {
		m := method(name, axis("N", 5), powersOfTwo("alpha", -5, -1), models)
		m.Label = "the " + name
		methods = append(methods, m)
	}
	study := newStudy(problem("p1", methods...), problem("p2", methods...), problem("p3", methods...), problem("p4", methods...))
	return written(t, fill(t, study, bowl), study, "html")
}

// belowBar is how far the first element lies below the bar, in pixels.
const belowBar = `(all[0].getBoundingClientRect().top - document.querySelector(".bar").getBoundingClientRect().bottom)`

// checkLinks follows the overview's links, and the link back, on a page that
// has drawn none of the problems' figures.
func checkLinks(b browsertest.Browser) {
	const landed = belowBar + " >= 0 && " + belowBar + " < 10 && all[0].textContent"
	for _, name := range []string{"p3", "p2", "p4"} {
		b.Click(`table a[href="#` + name + `"]`)
		b.Settle()
		b.Expect("h2:target", landed, name)
		b.Do(chromedp.MouseClickXY(b.Middle(".bar a", 0)))
		b.Settle()
		b.Expect("h2:target", landed, "Overview")
	}
	b.Do(chromedp.Navigate("about:blank"), chromedp.Navigate(b.URL+"#p3"))
	b.Settle()
	b.Expect("h2:target", landed, "p3")
}

// focusFirstFigure goes to the curves of p3's winners.
func focusFirstFigure(b browsertest.Browser) {
	b.Of("#p3 ~ .gallery .sweep-figure", `[all[0].focus(), all[0].scrollIntoView({block: "center"})]`)
	b.Settle()
}

func TestPageOnADesktop(t *testing.T) {
	b := browsertest.Open(t, severalProblems(t))
	checkLinks(b)
	b.Expect(".methods label", "all.map((e) => e.textContent.trim())", "the first,the second")

	t.Log("the arrow keys read the values, and the tip names the curve that lies hidden")
	focusFirstFigure(b)
	b.Do(chromedp.MouseEvent("mouseMoved", 0, 0), chromedp.KeyEvent(kb.End))
	// The median of seeds 1 to 20 in bowl is 10.5 / 1024.
	says(t, b.Tip(), "the first (N = 5, α = ", "function evaluations: 10000", ": 0.010254", "also here: the second")
	b.Do(chromedp.KeyEvent(kb.ArrowDown + kb.ArrowLeft))
	says(t, b.Tip(), "function evaluations: 7500", "also here: the first")
	b.Do(chromedp.KeyEvent(kb.Escape))
	b.Expect(".sf-tip:not([hidden])", "all.length", "0")

	t.Log("so does the tip of the mouse")
	b.Point(":focus .sf-plot circle", 0)
	says(t, b.Tip(), "first", "second", "also here")

	t.Log("printing draws every figure, and keeps long labels distinct")
	printed := strings.Join(strings.Fields(b.Printed()), "")
	for _, head := range strings.Split(b.Of("th", `all.map((e) => e.textContent).join("\n")`), "\n") {
		says(t, printed, strings.Join(strings.Fields(head), ""))
	}
	b.Expect(".sweep-figure:not(.sf-drawn)", "all.length", "0")
	says(t, b.Of("#p4 ~ .gallery .sf-plot:has(.sf-cell) text", "all.map((e) => e.textContent)"), "v2_s", "v2_m", "v2_l")
}

func TestTabReachesEveryFigure(t *testing.T) {
	page := severalProblems(t)
	b := browsertest.Open(t, page)
	// The keys are pressed faster than figures are drawn by scrolling.
	b.Eval(`document.addEventListener("focusin", ({target}) => target.classList.add("reached"))`)
	for range 100 {
		if b.Of(".sweep-figure", `all.at(-1).matches(".reached")`) == "true" {
			break
		}
		b.Do(chromedp.KeyEvent(strings.Repeat(kb.Tab, 10)))
	}
	b.Expect(".sweep-figure.reached.sf-drawn", "all.length", fmt.Sprint(strings.Count(page, "<figure")))

	t.Log("going back, the focus does not hide under the bar")
	for _, selector := range []string{"#p3 ~ .gallery .sf-axis", "#p3 ~ .gallery .sf-legend button", "table tr:nth-child(2) a"} {
		b.Of(selector, "all[0].focus()")
		b.Settle()
		b.Of(selector, "scrollBy(0, all[0].getBoundingClientRect().top - 40)")
		b.Do(chromedp.KeyEvent(kb.Tab, chromedp.KeyModifiers(chromedp.ModifierShift)))
		b.Settle()
		b.Expect("main :focus", belowBar+" >= 0", "true")
	}
}

func TestMethodsAreAKeyAwayAndResetRestoresTheView(t *testing.T) {
	b := browsertest.Open(t, severalProblems(t))
	focusFirstFigure(b)
	const view = `[all.filter((e) => e.matches(".sf-line") && e.getBoundingClientRect().width > 0).map((e) => e.getAttribute("d")), all.map((e) => e.ariaPressed)]`
	const parts = "#p3 ~ .gallery .sweep-figure.first :is(.sf-plot .sf-line, button)"
	b.Eval(`document.activeElement.classList.add("first")`)
	start, place := b.Of(parts, view), b.Eval("scrollY")

	b.Do(chromedp.KeyEvent("m "))
	b.Expect(":focus", "[all[0].dataset.method, all[0].checked]", "first,false")
	b.Do(chromedp.KeyEvent("m"))
	b.Expect(":focus", `[all[0].matches(".first"), scrollY]`, "true,"+place)

	b.Click(`.first [data-axis="y"]`)
	b.Click(".first .sf-legend button:last-child")
	b.Expect(".first .sf-plot .sf-line", "all.filter((e) => e.getBoundingClientRect().width > 0).length", "0")
	b.Click("[data-reset]")
	b.Expect(parts, view, start)
	b.Expect(".methods input", "all.map((e) => e.checked)", "true,true")
}

func TestMethodsLeadBackToThePlaceOfReading(t *testing.T) {
	b := browsertest.Open(t, severalProblems(t))
	b.Eval(`location.hash = "p3"`) // which leaves nothing with the focus
	b.Do(chromedp.KeyEvent("m"))
	b.Expect(":focus", "all[0].dataset.method", "first")
	b.Do(chromedp.KeyEvent(kb.Escape))
	b.Expect("main :focus", "[all[0].getBoundingClientRect().bottom > 0, all[0].getBoundingClientRect().top < innerHeight]", "true,true")
	b.Do(chromedp.KeyEvent(" "))
	b.Expect(".methods input", "all.map((e) => e.checked)", "true,true")
}

func TestLongTableKeepsItsHeadsAndMarksTheBest(t *testing.T) {
	var methods []study.Series
	for i := range 7 {
		methods = append(methods, method(fmt.Sprint("method", i), powersOfTwo("alpha", -2-i, -2-i)))
	}
	var problems []study.Problem
	for i := range 20 {
		problems = append(problems, problem(fmt.Sprint("p", i), methods...))
	}
	study := newStudy(problems...)
	b := browsertest.Open(t, written(t, fill(t, study, bowl), study, "html"))
	const table = `.table:not(.on-paper):has(a[href="#p19"])`
	// Only the first method has the step size at the bottom of bowl.
	b.Expect(table+" td:has(strong)", "[all.length, ...new Set(all.map((e) => e.closest('table').rows[0].cells[e.cellIndex].textContent))]", "20,method0")
	for width, scrolls := range map[int64]string{1280: "false", 400: "true"} {
		b.Do(chromedp.EmulateViewport(width, 400))
		b.Settle()
		b.Of(table, "[scrollBy(0, all[0].getBoundingClientRect().top + 200), all[0].scrollBy(1000, 0)]")
		b.Settle()
		b.Expect(table, "all[0].scrollLeft > 0", scrolls)
		b.Expect(table+" th:last-child", "Math.abs("+belowBar+") <= 2", "true")
		const onTop = "((box) => document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2) === e)(e.getBoundingClientRect())"
		b.Expect(table+" th:is(:first-child, :last-child)", "all.map((e) => "+onTop+")", "true,true")
	}
}

func TestPageOnAPhone(t *testing.T) {
	b := browsertest.Open(t, severalProblems(t))
	b.Do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch), chromedp.Reload())
	checkLinks(b)
	b.Expect("html", "all[0].scrollWidth", "360")

	t.Log("a table says that it scrolls if, and only if, it does")
	const hinted = `getComputedStyle(e, "::before").content.includes("Scroll")`
	b.Expect(".table", "all.some((e) => "+hinted+") && all.every((e) => "+hinted+" === e.scrollWidth > e.clientWidth + 1)", "true")

	t.Log("the names of its rows stay in view")
	b.Of(".table.scrolls", "all[0].scrollBy(1000, 0)")
	b.Expect(".table.scrolls", `all[0].scrollLeft > 0 && all[0].querySelector("td").getBoundingClientRect().x === all[0].getBoundingClientRect().x`, "true")

	t.Log("listings wrap, and none is cut")
	b.Of("pre", `all[0].append("x".repeat(200), "\nline".repeat(100))`)
	b.Expect("pre", "all.every((e) => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight)", "true")

	t.Log("ticks are legible")
	focusFirstFigure(b)
	const pixels = "parseFloat(getComputedStyle(e).fontSize) * e.ownerSVGElement.getScreenCTM().a"
	b.Expect(".sf-plot text", "all.length > 0 && all.every((e) => "+pixels+" >= 11)", "true")

	t.Log("a tap's tip goes away at a second tap, or a tap elsewhere")
	b.Do(chromedp.KeyEvent(kb.End + kb.ArrowLeft + kb.Escape)) // which leaves the ring on a curve
	onCurve := chromedp.TapXY(b.Middle(":focus .sf-plot circle", 0))
	for _, away := range []chromedp.Action[chromedp.Void]{onCurve, chromedp.TapXY(3, 400)} {
		b.Do(onCurve)
		b.Settle()
		says(t, b.Tip(), "function evaluations")
		b.Do(away)
		b.Settle()
		b.Expect(".sf-tip:not([hidden])", "all.length", "0")
	}
}
