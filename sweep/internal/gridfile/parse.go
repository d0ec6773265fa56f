package gridfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"

	"github.com/sweep/sweep/internal/textfile"
	"github.com/sweep/sweep/internal/usage"
)

// The limits on a grid file, which keep a refusal under a second.
const (
	maxBytes = 256 << 10
	maxDepth = 16
	maxKeys  = 5000    // in one map
	maxNodes = 100_000 // with aliases expanded
)

// ReadFile returns a grid file's text as UTF-8 with plain newlines. Bytes that are
// not UTF-8 become U+FFFD, which Parse lets pass in comments alone.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", usage.Wrap(err)
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(textfile.Decode(f), maxBytes+1))
	if err != nil {
		return "", usage.Wrap(err)
	}
	if len(data) > maxBytes {
		return "", usage.Errorf("%s is larger than %d KB, the limit of a grid file", path, maxBytes>>10)
	}
	text := string(bytes.ToValidUTF8(data, []byte(string(unicode.ReplacementChar))))
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

// Parse returns the tree of a grid. file names it in errors.
func Parse(file, text string) (*Node, error) {
	var root *Node
	b := &builder{file: file}
	decoder := yaml.NewDecoder(strings.NewReader(tidyLines(text)))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(file, text, err)
		}
		n, err := b.build(document.Content[0], "the grid", 1)
		switch {
		case err != nil:
			return nil, err
		case n.Kind == Null: // as after a last ---
		case root != nil:
			return nil, n.Errorf("a second document starts here; a grid file holds one")
		default:
			root = n
		}
	}
	if root == nil || root.Kind != Map {
		top := &Node{File: file, Line: 1}
		return nil, top.Errorf("a grid needs keys, such as `problems: [cube-abs-1e-5]`; `sweep init` prints one to start from")
	}
	return root, nil
}

var (
	// wrapper matches a Markdown fence, and the %YAML line, of which the library takes only 1.1.
	wrapper = regexp.MustCompile("(?m)^(```|%YAML ).*")
	// lineStart matches the indentation of a line, with any dash and key after it.
	lineStart = regexp.MustCompile(`(?m)^[ \t\x{a0}]*(-[ \x{a0}]+)?([\w-]+:[ \x{a0}]+)?`)
	// blockHeader matches the | or > after which lines are the user's text, blanks included.
	blockHeader = regexp.MustCompile(`(?m)\s[|>][-+1-9]*\s*(#.*)?$`)

	toSpaces = strings.NewReplacer("\t", "        ", "\u00a0", " ")
)

// tidyLines undoes what editors and web pages do to a grid: they indent it with
// tabs or no-break spaces, and put a fence round it. Line numbers stay as they are.
func tidyLines(text string) string {
	text = wrapper.ReplaceAllString(text, "")
	if blockHeader.MatchString(text) {
		return text
	}
	return lineStart.ReplaceAllStringFunc(text, toSpaces.Replace)
}

// slips are the common causes of a syntax error, for which the library has no words.
var slips = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`^ *\t`), "is indented with a tab; use spaces"},
	{regexp.MustCompile(`\x{a0}`), "has a no-break space; type a plain one"},
	{regexp.MustCompile(`\w:[\[{]`), "needs a space after each colon"},
	{regexp.MustCompile(`[\[,] *-[,\]]`), `needs quotes round "-"`},
}

// syntaxError gives the library's error its place and, where it can, a likely cause.
func syntaxError(file, text string, err error) error {
	here := &Node{File: file, Line: 1}
	isControl := func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }
	if at := strings.IndexFunc(text, isControl); at >= 0 {
		here.Line += strings.Count(text[:at], "\n")
		return here.Errorf("this line has a control character; save the grid as plain UTF-8 text")
	}
	var syntax *yaml.LoadError
	if !errors.As(err, &syntax) {
		return here.Wrap(err)
	}
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	here.Line = min(max(syntax.Mark.Line, 1), len(lines))
	for line := here.Line; line >= max(here.Line-1, 1); line-- {
		for _, slip := range slips {
			if slip.pattern.MatchString(lines[line-1]) {
				return here.Errorf("%s; line %d %s", syntax.Message, line, slip.advice)
			}
		}
	}
	if start := syntax.ContextMark.Line; start > 0 && start < here.Line {
		return here.Errorf("%s, %s that starts on line %d", syntax.Message, syntax.ContextMsg, start)
	}
	return here.Errorf("%s", syntax.Message)
}
