package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

var (
	// example matches an sh block, and the text block that may follow it.
	example     = regexp.MustCompile("(?ms)^```sh\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?")
	goBlock     = regexp.MustCompile("(?ms)^```go\n(.*?)^```$")
	needs       = regexp.MustCompile(`<!-- needs: (.*) -->`)
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	codeBlock   = regexp.MustCompile("(?ms)^```.*?^```$")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func pages(t *testing.T) map[string]string {
	names, err := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	must(t, err)
	texts := map[string]string{}
	for _, name := range append(names, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(name)
		must(t, err)
		texts[name] = string(text)
	}
	return texts
}

// The sh blocks of a page run in order, in one folder. A text block straight after
// one shows a part of what it prints, and in a guide every block has one. Commands
// that need the network, a cluster or minutes stand in console blocks.
func TestTheManualsCommandsPrintWhatItShows(t *testing.T) {
	for name, text := range pages(t) {
		examples := example.FindAllStringSubmatch(text, -1)
		if len(examples) == 0 {
			continue
		}
		t.Run(filepath.Base(name), func(t *testing.T) {
			f := newFolder(t)
			if strings.Contains(text, "python3") {
				testenv.Program(t, "python3")
			}
			if m := needs.FindStringSubmatch(text); m != nil {
				if f.launch(f.command("python3", "-c", "import "+strings.Join(strings.Fields(m[1]), ", "))).wait().code != 0 {
					t.Skipf("skipped: python3 lacks %s", m[1])
				}
			}
			for _, dir := range []string{"docs", "scripts"} {
				must(t, os.CopyFS(f.path(dir), os.DirFS(filepath.Join(testenv.Root(), dir))))
			}
			for _, m := range examples {
				script, shown := m[1], m[2]
				got := f.launch(f.command("bash", "-euo", "pipefail", "-c", "exec 2>&1\n"+script)).wait()
				if got.code != 0 {
					t.Fatalf("%sexits with %d:\n%s", script, got.code, got.stdout)
				}
				if line := firstMissing(shown, got.stdout); line != "" {
					t.Errorf("%sdoes not print %q, but:\n%s", script, line, got.stdout)
				}
				if shown == "" && strings.HasPrefix(filepath.Base(name), "guide-") {
					t.Errorf("%sis shown without its output:\n%s", script, got.stdout)
				}
			}
		})
	}
}

// words puts one space round each word, so that padding and line breaks do not count.
func words(text string) string { return " " + strings.Join(strings.Fields(text), "  ") + " " }

// firstMissing looks for the shown lines in an output, in order and as whole words.
// It returns the first that is not there, or "".
func firstMissing(shown, output string) string {
	rest := words(output)
	for line := range strings.Lines(shown) {
		var found bool
		if _, rest, found = strings.Cut(rest, words(line)); !found {
			return line
		}
	}
	return ""
}

func TestShownLinesMustComeWholeAndInOrder(t *testing.T) {
	const output = "status   ok\nx   0.15\n2\n"
	for shown, want := range map[string]string{"status ok\nx 0.15 2": "", "x 0.1": "x 0.1", "x 0.15\nstatus ok": "status ok"} {
		if got := firstMissing(shown, output); got != want {
			t.Errorf("of %q, %q is missing, want %q", shown, got, want)
		}
	}
}

// The manual's go blocks are parts of one file, so they compile if that does.
func TestTheManualsGoExamplesCompile(t *testing.T) {
	const path = "docs/examples/excerpts/excerpts.go"
	root := &folder{t: t, dir: testenv.Root(), env: os.Environ()}
	if got := root.launch(root.command("go", "build", path)).wait(); got.code != 0 {
		t.Error(got.stderr)
	}
	for name, text := range pages(t) {
		for _, m := range goBlock.FindAllStringSubmatch(text, -1) {
			if !strings.Contains(words(root.read(path)), words(m[1])) {
				t.Errorf("%s shows code that %s lacks:\n%s", filepath.Base(name), path, m[1])
			}
		}
	}
}

// anchors returns the anchors that GitHub gives to the headings of a page.
func anchors(text string) []string {
	var all []string
	for _, m := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(m[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for name, text := range texts {
		for _, m := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			target, anchor := name, m[2]
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(name), m[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", filepath.Base(name), m[1])
			} else if anchor != "" && !slices.Contains(anchors(texts[target]), anchor) {
				t.Errorf("%s links to #%s in %s, which has no such heading", filepath.Base(name), anchor, filepath.Base(target))
			}
		}
	}
}
