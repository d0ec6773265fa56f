package reports_test

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/sweep/sweep/internal/testenv"
)

// drawAll scrolls to each figure in turn, and counts those that get drawn.
const drawAll = `(() => {
	const next = document.querySelector(".sweep-figure:not(.sf-drawn)");
	next?.scrollIntoView();
	return document.querySelectorAll(".sweep-figure.sf-drawn").length;
})()`

func TestHTMLInChromium(t *testing.T) {
	chromium := testenv.Program(t, "chromium")
	db, study := oddStudy(t)
	page := written(t, db, study, "html")
	path := filepath.Join(t.TempDir(), "report.html") // with no other file beside it
	must(t, os.WriteFile(path, []byte(page), 0o600))

	options := append(chromedp.DefaultExecAllocatorOptions[:], // which turn off background networking
		chromedp.ExecPath(chromium), chromedp.DisableGPU, chromedp.WindowSize(1200, 2000),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	console := chromedp.Console(ctx)
	evaluate := func(script string) string {
		result, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+script+")"))
		must(t, err)
		return result
	}

	must(t, chromedp.Do(ctx, chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String())))
	for figures := fmt.Sprint(strings.Count(page, "<figure>")); evaluate(drawAll) != figures; {
		time.Sleep(20 * time.Millisecond)
	}
	says(t, evaluate(`[...document.querySelectorAll("h1, h2")].map(h => h.textContent).join("; ")`),
		study.Name+"; Overview; "+oddNames[4]+"; "+oddNames[5]+"; How this was made")

	const curves = `[...document.querySelectorAll(".sf-curve")].filter(c => getComputedStyle(c).display != "none").length`
	before := evaluate(curves)
	evaluate(`document.querySelectorAll(".methods input")[1].click()`)
	if after := evaluate(curves); after == before || after == "0" {
		t.Errorf("hiding one method took the curves from %s to %s", before, after)
	}

	const last = "the test is over"
	evaluate(fmt.Sprintf("console.log(%q)", last))
	for message, err := range console {
		if must(t, err); message.Text == last {
			break
		}
		t.Errorf("in the console: %.500s", message.Text)
	}
}
