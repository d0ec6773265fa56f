package gridfile

import (
	"regexp"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"
)

// A builder turns the YAML library's tree into Nodes, with aliases and merge keys expanded.
type builder struct {
	file  string
	nodes int
}

// build converts a value that stands under key, at a depth that counts from 1.
func (b *builder) build(source *yaml.Node, key string, depth int) (*Node, error) {
	if source.Kind == yaml.AliasNode {
		source = source.Alias
	}
	n := &Node{Key: key, File: b.file, Line: source.Line}
	b.nodes++
	switch {
	case b.nodes > maxNodes:
		return nil, n.Errorf("more than %d values with aliases expanded, the limit", maxNodes)
	case source.Style&yaml.TaggedStyle != 0 || source.Tag == "!":
		return nil, n.Errorf("a grid takes no YAML tags; put quotes round text that starts with !")
	case source.Kind == yaml.ScalarNode:
		return n, n.setScalar(source)
	case depth > maxDepth: // this also ends an alias that holds itself
		return nil, n.Errorf("nested more than %d deep, the limit", maxDepth)
	case source.Kind == yaml.MappingNode:
		return n, b.fillMap(n, source.Content, depth)
	}
	n.Kind = List
	for _, value := range source.Content {
		item, err := b.build(value, key, depth+1)
		if err != nil {
			return nil, err
		}
		n.Items = append(n.Items, item)
	}
	return n, nil
}

// strayNoBreakSpace matches one that was meant to part values, and that YAML takes as text.
var strayNoBreakSpace = regexp.MustCompile(`(^|:)\x{a0}|\x{a0}($|#)`)

func (n *Node) setScalar(source *yaml.Node) error {
	n.Text, n.Quoted = source.Value, source.Style != 0
	if source.Tag != "!!null" {
		n.Kind = Scalar
	}
	switch {
	case strings.ContainsRune(n.Text, unicode.ReplacementChar):
		return n.Errorf("%s is not UTF-8; save the grid as UTF-8", Quote(n.Text))
	case !n.Quoted && strings.Contains(n.Text, "\u00a0") && strayNoBreakSpace.MatchString(n.Text):
		return n.Errorf("%s has a no-break space; type a plain one, or put the text in quotes", Quote(n.Text))
	}
	return nil
}

// fillMap converts the entries of a map, in which keys and values take turns.
func (b *builder) fillMap(n *Node, entries []*yaml.Node, depth int) error {
	if len(entries) > 2*maxKeys {
		return n.Errorf("more than %d keys, the limit", maxKeys)
	}
	n.Kind = Map
	byKey := map[string]*Node{}
	var merged []*Node
	for i := 0; i < len(entries); i += 2 {
		item, err := b.entry(entries[i], entries[i+1], depth)
		switch {
		case err != nil:
			return err
		case byKey[item.Key] != nil:
			return item.Errorf("the key %s is already on line %d", Quote(item.Key), byKey[item.Key].Line)
		case entries[i].Tag != "!!merge":
			n.Items, byKey[item.Key] = append(n.Items, item), item
		case item.Kind == List:
			merged = append(merged, item.Items...)
		default:
			merged = append(merged, item)
		}
	}
	for _, m := range merged { // the first that has a key gives its value
		if m.Kind != Map {
			return m.Errorf("<< takes keys with values, or a list of such, as in `<<: [*a, *b]`")
		}
		for _, item := range m.Items {
			if byKey[item.Key] == nil {
				n.Items, byKey[item.Key] = append(n.Items, item), item
			}
		}
	}
	return nil
}

// entry converts one value of a map, and gives it the line of its key.
func (b *builder) entry(key, value *yaml.Node, depth int) (*Node, error) {
	name := &Node{File: b.file, Line: key.Line}
	if key.Kind != yaml.ScalarNode {
		return nil, name.Errorf("a key must be plain text; put quotes round text with braces or brackets")
	}
	if err := name.setScalar(key); err != nil {
		return nil, err
	}
	item, err := b.build(value, name.Text, depth+1)
	if err != nil {
		return nil, err
	}
	if item.Kind == Null && !name.Quoted && strings.Contains(name.Text, ":") { // as in {N:5}
		return nil, name.Errorf("%s needs a space after its colon", Quote(name.Text))
	}
	item.Line = key.Line
	return item, nil
}
