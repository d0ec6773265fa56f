// Package browsertest opens HTML pages in Chromium for tests.
package browsertest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/sweep/sweep/internal/testenv"
)

// A Browser has one page open. Anything in its console fails the test.
type Browser struct {
	URL string // of the page

	t   *testing.T
	ctx context.Context
}

// Open writes a page to a file with no other beside it, and opens it in a
// window of 1280 by 900 pixels.
func Open(t *testing.T, page string) Browser {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	return OpenFile(t, path)
}

// OpenFile is Open for a page that has been written.
func OpenFile(t *testing.T, path string) Browser {
	t.Helper()
	chromium := testenv.Program(t, "chromium")
	options := append(chromedp.DefaultExecAllocatorOptions[:], // which turn off background networking
		chromedp.ExecPath(chromium), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	b := Browser{(&url.URL{Scheme: "file", Path: path}).String(), t, ctx}
	console := chromedp.Console(ctx)
	t.Cleanup(func() {
		const last = "the test is over"
		b.Eval(fmt.Sprintf("console.log(%q)", last))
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
	b.Do(chromedp.Navigate(b.URL))
	return b
}

// Result runs an action and returns what it gives.
func Result[T any](b Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

// Do runs actions in turn.
func (b Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	for _, action := range actions {
		Result(b, action)
	}
}

// Eval returns the value of a JavaScript expression, made a string.
func (b Browser) Eval(expression string) string {
	b.t.Helper()
	return Result(b, chromedp.Evaluate[string]("(async () => String("+expression+"))()", chromedp.EvalAwaitPromise))
}

// Holds reports whether an expression is true. It is not while the page is being reloaded.
func (b Browser) Holds(expression string) bool {
	holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](expression))
	return holds && err == nil
}

// Of returns an expression of the elements `all` that match a selector.
func (b Browser) Of(selector, expression string) string {
	b.t.Helper()
	return b.Eval(fmt.Sprintf("((all) => %s)([...document.querySelectorAll(%q)])", expression, selector))
}

// Expect checks what Of returns.
func (b Browser) Expect(selector, expression, want string) {
	b.t.Helper()
	if got := b.Of(selector, expression); got != want {
		b.t.Errorf("%s of %s is %q, want %q", expression, selector, got, want)
	}
}

// Settle waits until the page has kept its height and its place for some frames.
func (b Browser) Settle() {
	b.t.Helper()
	b.Eval(`await new Promise(async (done) => {
		for (let still = 0, last; still < 3; ) {
			await new Promise((next) => requestAnimationFrame(() => setTimeout(next)));
			const now = [scrollY, document.body.offsetHeight].join();
			[still, last] = [now === last ? still + 1 : 0, now];
		}
		done();
	})`)
}

// Tip returns the lines of the tips that are shown, with semicolons between them.
func (b Browser) Tip() string {
	b.t.Helper()
	return b.Of(".sf-tip:not([hidden]) > *", `all.map((e) => e.textContent).join("; ")`)
}

// Middle returns the place in the window of the nth element to match a selector.
func (b Browser) Middle(selector string, n int) (x, y float64) {
	b.t.Helper()
	at := Result(b, chromedp.Evaluate[[2]float64](fmt.Sprintf(`(() => {
		const box = document.querySelectorAll(%q)[%d].getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})()`, selector, n)))
	return at[0], at[1]
}

// Point moves the mouse to the middle of the nth element to match a selector.
func (b Browser) Point(selector string, n int) {
	b.t.Helper()
	x, y := b.Middle(selector, n)
	b.Do(chromedp.MouseEvent("mouseMoved", x, y))
}

// Click clicks on the first element to match a selector.
func (b Browser) Click(selector string) {
	b.t.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Printed returns the text of the page as it is printed on A4.
func (b Browser) Printed() string {
	b.t.Helper()
	cmd := exec.CommandContext(b.ctx, testenv.Program(b.t, "pdftotext"), "-raw", "-", "-")
	cmd.Stdin = strings.NewReader(string(Result(b, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))))
	text, err := cmd.Output()
	if err != nil {
		b.t.Fatal(err)
	}
	return string(text)
}
