package gridfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/sweep/sweep/internal/textfile"
	"github.com/sweep/sweep/internal/usage"
)

// The limits on a grid file. The YAML library is quadratic in keys, documents and
// empty items, and gives each item a copy of all the keys above it.
const (
	MaxBytes    = 256 << 10
	MaxDepth    = 16
	MaxKeys     = 5000
	MaxKeyBytes = 128
	MaxItems    = 30_000  // in all lists, as written
	MaxNodes    = 100_000 // with aliases expanded
)

// ReadFile returns a grid file's text as UTF-8 with plain newlines, however it
// was saved.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", usage.Wrap(err)
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, MaxBytes+1))
	if err != nil {
		return "", usage.Wrap(err)
	}
	if len(data) > MaxBytes {
		return "", usage.Errorf("%s is larger than %d KB, the limit of a grid file", path, MaxBytes>>10)
	}
	if data, err = io.ReadAll(textfile.Decode(bufio.NewReader(bytes.NewReader(data)))); err != nil {
		return "", usage.Errorf("%s: %w", path, err)
	}
	text := strings.TrimSuffix(string(data), "\x1a") // the end-of-file mark of DOS
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

// tabHint names a tab that indents a line, or one next to it.
func tabHint(text string, line int) string {
	for i, words := range strings.Split(text, "\n") {
		if max(i+1-line, line-i-1) <= 1 && strings.HasPrefix(strings.TrimLeft(words, " "), "\t") {
			return fmt.Sprintf("; line %d is indented with a tab, which counts as 8 spaces", i+1)
		}
	}
	return ""
}

// Parse returns the tree of a grid. file names it in errors.
func Parse(file, text string) (root *Node, err error) {
	top := &Node{File: file, Line: 1}
	defer func() {
		if recover() != nil { // the YAML library panics on some malformed input
			root, err = nil, top.Errorf("this is not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(normalizeSpacing(text))
	if err := checkTokens(file, tokens); err != nil {
		return nil, err
	}
	parsed, err := parser.Parse(tokens, 0)
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		line := syntax.GetToken().Position.Line
		return nil, (&Node{File: file, Line: line}).Errorf("%s%s", syntax.GetMessage(), tabHint(text, line))
	} else if err != nil {
		return nil, top.Wrap(err)
	}
	b := &builder{file: file, anchors: map[string]*Node{}}
	for _, doc := range parsed.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body == nil || directive {
			continue
		}
		if root != nil {
			return nil, b.at(doc.Body).Errorf("a second document starts here; a grid file holds one")
		}
		if root, err = b.build(doc.Body, "the grid"); err != nil {
			return nil, err
		}
	}
	if root == nil || root.Kind != Map {
		return nil, top.Errorf("a grid needs keys, such as `problems: [cube-abs-1e-5]`; `sweep init` prints one to start from")
	}
	return root, nil
}

// checkTokens refuses what would make the parser slow or deep.
func checkTokens(file string, tokens token.Tokens) error {
	brackets, keys, items := 0, 0, 0
	var columns []int // of the open block levels
	var last string   // before this token
	for _, t := range tokens {
		switch t.Type {
		case token.CommentType:
			continue
		case token.CollectEntryType:
			items++
		case token.DocumentHeaderType, token.DocumentEndType:
			keys++
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.MappingValueType, token.SequenceEntryType, token.AnchorType, token.TagType:
			column := t.Position.Column
			if t.Type == token.MappingValueType && t.Prev != nil {
				column = t.Prev.Position.Column
			}
			if t.Type == token.SequenceEntryType {
				items++
			} else {
				keys++
			}
			for len(columns) > 0 && columns[len(columns)-1] >= column {
				columns = columns[:len(columns)-1]
			}
			if brackets == 0 {
				columns = append(columns, column)
			}
		}
		switch here := (&Node{File: file, Line: t.Position.Line}); {
		case brackets+len(columns) > MaxDepth:
			return here.Errorf("nested more than %d deep, the limit", MaxDepth)
		case keys > MaxKeys:
			return here.Errorf("more than %d keys, the limit", MaxKeys)
		case items > MaxItems:
			return here.Errorf("more than %d items in lists, the limit", MaxItems)
		case t.Type == token.MappingKeyType:
			return here.Errorf(`a grid takes no keys that start with "? "; put quotes round such text`)
		case t.Type == token.MappingValueType && len(last) > MaxKeyBytes:
			return here.Errorf("the key %s is longer than %d bytes, the limit", Quote(last), MaxKeyBytes)
		}
		last = t.Value
	}
	return nil
}

type builder struct {
	file    string
	anchors map[string]*Node
	nodes   int
}

func (b *builder) at(n ast.Node) *Node { return &Node{File: b.file, Line: n.GetToken().Position.Line} }

func (b *builder) count(n *Node) error {
	if b.nodes++; b.nodes > MaxNodes {
		return n.Errorf("more than %d values with aliases expanded, the limit", MaxNodes)
	}
	return nil
}

func (b *builder) build(source ast.Node, key string) (*Node, error) {
	n := b.at(source)
	n.Key = key
	if err := b.count(n); err != nil {
		return nil, err
	}
	switch source := source.(type) {
	case *ast.NullNode:
		if t := source.GetToken(); t.Type == token.NullType {
			n.Text = t.Value
		}
	case *ast.AnchorNode:
		value, err := b.build(source.Value, key)
		b.anchors[source.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		anchor := b.anchors[source.Value.GetToken().Value]
		if anchor == nil {
			return nil, n.Errorf("no anchor %s stands before this alias", Quote(source.Value.GetToken().Value))
		}
		return b.expand(anchor, key, n)
	case *ast.TagNode:
		return nil, n.Errorf("a grid takes no YAML tags; put quotes round text that starts with !")
	case *ast.LiteralNode:
		n.Kind, n.Text, n.Quoted = Scalar, fromStandIns.Replace(source.Value.Value), true
	case *ast.SequenceNode:
		n.Kind = List
		for _, value := range source.Values {
			item, err := b.build(value, key)
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, item)
		}
	case *ast.MappingNode:
		return n, b.fill(n, source.Values)
	case *ast.MappingValueNode:
		return n, b.fill(n, []*ast.MappingValueNode{source})
	case ast.ScalarNode:
		t := source.GetToken()
		n.Kind, n.Text, n.Quoted = Scalar, fromStandIns.Replace(t.Value), t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
	default:
		return nil, n.Errorf("a grid cannot hold this kind of YAML")
	}
	return n, nil
}

func (b *builder) fill(n *Node, entries []*ast.MappingValueNode) error {
	if len(entries) > MaxKeys { // {a, b} has keys with no colons to count
		return n.Errorf("more than %d keys, the limit", MaxKeys)
	}
	n.Kind = Map
	var merged []*Node
	for _, entry := range entries {
		key := entry.Key.GetToken()
		name := fromStandIns.Replace(key.Value)
		item, err := b.build(entry.Value, name)
		if err != nil {
			return err
		}
		item.Line = key.Position.Line
		switch first := n.Get(name); {
		case first != nil:
			return item.Errorf("the key %s is already on line %d", Quote(name), first.Line)
		case key.Type == token.MergeKeyType:
			maps := []*Node{item}
			if item.Kind == List {
				maps = item.Items
			}
			for _, m := range maps { // the first that has a key gives its value
				if m.Kind != Map {
					return item.Errorf("<< takes keys with values, or a list of such, as in `<<: [*a, *b]`")
				}
				merged = append(merged, m.Items...)
			}
		default:
			n.Items = append(n.Items, item)
		}
	}
	present := map[string]bool{}
	n.Items = slices.DeleteFunc(append(n.Items, merged...), func(item *Node) bool {
		repeated := present[item.Key]
		present[item.Key] = true
		return repeated
	})
	return nil
}

// expand copies an anchor's tree for an alias.
func (b *builder) expand(anchor *Node, key string, alias *Node) (*Node, error) {
	n := *anchor
	n.Key, n.Items = key, nil
	for _, item := range anchor.Items {
		if anchor.Kind == Map {
			key = item.Key
		}
		item, err := b.expand(item, key, alias)
		if err != nil {
			return nil, err
		}
		n.Items = append(n.Items, item)
	}
	return &n, b.count(alias)
}
