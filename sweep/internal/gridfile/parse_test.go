package gridfile

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/sweep/sweep/internal/usage"
)

// show writes a tree with the line of each key.
func show(n *Node) string {
	var parts []string
	for _, item := range n.Items {
		if n.Kind == Map {
			parts = append(parts, fmt.Sprintf("%s@%d=%s", item.Key, item.Line, show(item)))
		} else {
			parts = append(parts, show(item))
		}
	}
	switch {
	case n.Kind == Map || n.Kind == List:
		return "(" + strings.Join(parts, " ") + ")"
	case n.Quoted:
		return "'" + n.Text + "'"
	}
	return n.Text
}

func TestParseKeepsTextAndLines(t *testing.T) {
	root, err := Parse("g.yaml", `# a comment
a: [010, 1e-8, "2", yes]
b: &base {x: 1, y: 2}
c:
  <<: *base
  y: 3
d:
`)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := show(root), "(a@2=(010 1e-8 '2' yes) b@3=(x@3=1 y@3=2) c@4=(y@6=3 x@3=1) d@7=)"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// The texts are those that PyYAML 6 reads, or that YAML 1.2 gives where it refuses a tab.
func TestTextInsideValuesIsUnchanged(t *testing.T) {
	for grid, want := range map[string]string{
		"a: x\ty":                             "x\ty",
		"a: x\u00a0y # c":                     "x\u00a0y",
		"a: [b, \"x\t\ty\u00a0\"]\nb: 2":      "x\t\ty\u00a0",
		"a: [it's, 'x''\u00a0# y']":           "x'\u00a0# y",
		"a: |\n  x \n  \ty\t\n   \n  z\nb: 1": "x \n\ty\t\n \nz\n",
		"a: |\n  \tx\n  y\n":                  "\tx\ny\n",
		"a:\n- &b |- # c\n  'x\u00a0  ":       "'x\u00a0  ",
		"a: |2\n    x \n  y\n":                "  x \ny\n",
		"a: >\n  x \n  y\n  \tz\n  w\n":       "x  y\n\tz\nw\n",
	} {
		root, err := Parse("g.yaml", grid)
		if err != nil {
			t.Errorf("%q: %v", grid, err)
		} else if words, _ := root.Get("a").Words(); words[len(words)-1] != want {
			t.Errorf("%q gives %q, want %q", grid, words, want)
		}
	}
}

// PyYAML 6 wrote this with default_flow_style=True and width=30.
func TestFlowStyleOfPyYAML(t *testing.T) {
	root, err := Parse("g.yaml", `{alpha: &id001 [1.0e-08, 0.5], methods: {
    fd: null, ss: {alpha: *id001}},
  name: a study with a rather long
    name, program: [sh, -c, '{lr}',
    --, '1']}
`)
	if err != nil {
		t.Fatal(err)
	}
	want := "(alpha@1=(1.0e-08 0.5) methods@1=(fd@2=null ss@2=(alpha@2=(1.0e-08 0.5))) name@3=a study with a rather long name program@4=(sh -c '{lr}' -- '1'))"
	if got := show(root); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestMergeTakesAList(t *testing.T) {
	root, err := Parse("g.yaml", "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2, w: 2}\nc: {<<: [*a, *b], w: 3}")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := show(root.Get("c")), "(w@3=3 x@1=1 y@1=1 z@2=2)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHoweverItWasSaved(t *testing.T) {
	const clean = "\nname: café\nmethods:\n  ss:\n    N: 5\n"
	wide := func(order binary.AppendByteOrder, text string) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			out = order.AppendUint16(out, unit)
		}
		return string(out)
	}
	for name, text := range map[string]string{
		"clean":       clean,
		"BOM":         "\ufeff" + clean,
		"CRLF":        strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":          strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16LE":    wide(binary.LittleEndian, "\ufeff"+clean),
		"UTF-16BE":    wide(binary.BigEndian, "\ufeff"+clean),
		"old comment": "# donn\xe9es" + clean + "\x1a",
		"tabs":        strings.ReplaceAll(clean, "  ", "\t"),
		"hard spaces": strings.ReplaceAll(clean, " ", "\u00a0"),
		"markers":     "---" + clean + "...\n---\n",
		"fenced":      "```yaml" + clean + "```\n",
	} {
		path := filepath.Join(t.TempDir(), "g.yaml")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		text, err := ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if root, err := Parse("g.yaml", text); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := show(root); got != "(name@2=café methods@3=(ss@4=(N@5=5)))" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "g.yaml:1: a grid needs keys",
		"- a":                         "g.yaml:1: a grid needs keys",
		"a: 1\nb: [1\n":               "g.yaml:2:",
		"a: 1\nb: 2\na: 3":            "g.yaml:3:",
		"a: 1\nb: {x: 1, 'x': 2}":     "g.yaml:2:",
		"a: 1\n---\nb: 2":             "g.yaml:3: a second document",
		"a: 1\nb: *c":                 "g.yaml:2: unknown anchor",
		"a: &a [*a]":                  "g.yaml:1: nested more than",
		"a: &a {<<: *a}":              "g.yaml:1: nested more than",
		"a: 1\nb: !!python/object x":  "g.yaml:2: a grid takes no YAML tags",
		"a: 1\nb: ! x":                "g.yaml:2: a grid takes no YAML tags",
		"a: 1\nb: {{x}}":              "g.yaml:2: a key must be plain text",
		"a:\n  x: 1\n\ty: 2\n  z: 3":  "line 3 is indented with a tab",
		"a:\n\tx: 1\n  y: 2\n  z: 3 ": "line 2 is indented with a tab",
		"a:\n\t- |\n\t\tx\n":          "line 2 is indented with a tab",
		"a: 1\nb: 'x\nc: 1\nd: 1\n":   "starts on line 2",
		"a: 1\nb: {N:5}":              `g.yaml:2: "N:5" needs a space`,
		"a: 1\nb: {N:[1, 5]}":         "line 2 needs a space",
		"a: 1\nb: [cat, -]":           "line 2 needs quotes",
		"a: 1\nb: [x,\u00a0y]":        `g.yaml:2: "\u00a0y" has a no-break space`,
		"a: 1\nb: caf\ufffd":          "g.yaml:2: \"caf\ufffd\" is not UTF-8",
		"a: 1\nb\x00:\x00":            "g.yaml:2: this line has a control character",
	} {
		if _, err := Parse("g.yaml", text); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want bad input with %q", text, err, want)
		}
	}
}

func TestLimitsAreExact(t *testing.T) {
	for name, c := range map[string]struct {
		limit int
		grid  func(n int) string
	}{
		"depth":  {maxDepth, func(n int) string { return "a: " + strings.Repeat("[", n-1) + strings.Repeat("]", n-1) }},
		"values": {maxNodes, func(n int) string { return "a:\n" + strings.Repeat("- 1\n", n-2) }},
		"keys": {maxKeys, func(n int) (grid string) {
			for i := range n {
				grid += fmt.Sprintf("k%d:\n", i)
			}
			return grid
		}},
	} {
		if _, err := Parse("g.yaml", c.grid(c.limit)); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		if _, err := Parse("g.yaml", c.grid(c.limit+1)); err == nil || !strings.Contains(err.Error(), "the limit") {
			t.Errorf("%s past the limit: %v", name, err)
		}
	}
}
