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
	shellBlock  = regexp.MustCompile("(?ms)^```sh\n(.*?)^```$")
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

// The sh blocks of a page run in order, as one script. Commands that need the
// network, a cluster or minutes stand in console blocks.
func TestTheManualsCommandsRun(t *testing.T) {
	for name, text := range pages(t) {
		var script strings.Builder
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			script.WriteString(block[1])
		}
		if script.Len() == 0 {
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
			if got := f.launch(f.command("bash", "-eux", "-c", script.String())).wait(); got.code != 0 {
				t.Errorf("exit status %d\n%s%s", got.code, got.stdout, got.stderr)
			}
		})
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
