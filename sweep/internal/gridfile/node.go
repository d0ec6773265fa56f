// Package gridfile reads the YAML of a grid into a tree that knows its lines,
// and parses the numbers and ranges in it. It knows nothing of the keys' meaning.
package gridfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// A Kind is the shape of a Node.
type Kind int

// The kinds.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// A Node is a value in a grid. Scalars keep their text as it was written, since
// YAML's own typing would read 1e-8 as a string and 010 as 8.
type Node struct {
	Kind   Kind
	Key    string // that it stands under; a list's items have the list's
	Text   string // a Null has it only if it is written out, as null or ~
	Quoted bool
	Items  []*Node // of a list, or the values of a map

	File string // "" for a flag
	Line int
}

// Flag returns a node for the value of a flag. Errors name the flag.
func Flag(key, text string) *Node { return &Node{Kind: Scalar, Key: key, Text: text} }

// Errorf returns an error that names the node's place.
func (n *Node) Errorf(format string, args ...any) error { return n.Wrap(fmt.Errorf(format, args...)) }

// placed is an error that already names its place.
type placed struct{ error }

func (e placed) Unwrap() error { return e.error }

// Wrap adds the node's place to err, unless it has one. It returns nil for nil.
func (n *Node) Wrap(err error) error {
	if err == nil || n.File == "" || errors.As(err, new(placed)) {
		return usage.Wrap(err)
	}
	return placed{usage.Errorf("%s:%d: %w", n.File, n.Line, err)}
}

// Get returns a map's value, or nil. n may be nil.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Map {
		return nil
	}
	if i := slices.IndexFunc(n.Items, func(item *Node) bool { return item.Key == key }); i >= 0 {
		return n.Items[i]
	}
	return nil
}

// With returns a copy of a map in which each value takes the place of the one
// with its key. n may be nil or Null.
func (n *Node) With(values ...*Node) *Node {
	out := Node{}
	if n != nil {
		out = *n
	}
	out.Kind, out.Items = Map, slices.Clone(out.Items)
	for _, v := range values {
		out.Items = append(slices.DeleteFunc(out.Items, func(item *Node) bool { return item.Key == v.Key }), v)
	}
	return &out
}

// Only checks that n is a map, or empty, with none but the known keys.
func (n *Node) Only(known ...string) error {
	if n.Kind != Map && n.Kind != Null {
		return n.Errorf("expected keys with values under %q, such as %s: …", n.Key, known[0])
	}
	for _, item := range n.Items {
		if !slices.Contains(known, item.Key) {
			nearest, _ := usage.Nearest(item.Key, known)
			return item.Errorf("unknown key %s; the nearest known key is %q (known here: %s)",
				Quote(item.Key), nearest, strings.Join(known, ", "))
		}
	}
	return nil
}

// Quote quotes a user's text for a message, cut short if it is long.
func Quote(text string) string {
	if len(text) > 60 {
		text = strings.ToValidUTF8(text[:60], "") + "…"
	}
	return fmt.Sprintf("%q", text)
}

// Word returns the text of a scalar, or fallback if n is nil.
func (n *Node) Word(fallback string) (string, error) {
	switch {
	case n == nil:
		return fallback, nil
	case n.Kind != Scalar || n.Text == "":
		return "", n.Errorf("%s takes one value", n.Key)
	}
	return n.Text, nil
}

// Choice returns one of the choices; the first if n is nil.
func (n *Node) Choice(choices ...string) (string, error) {
	word, err := n.Word(choices[0])
	if err == nil && !slices.Contains(choices, word) {
		err = n.Errorf("%s is %s%s; it takes %s", n.Key, Quote(word), usage.Near(word, choices), strings.Join(choices, ", "))
	}
	return word, err
}

// Bool returns true or false, or fallback if n is nil.
func (n *Node) Bool(fallback bool) (bool, error) {
	if n == nil {
		return fallback, nil
	}
	switch strings.ToLower(n.Text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, n.Errorf("%s takes true or false", n.Key)
}

// Scalars returns the items of a list of scalars, or a scalar alone. It returns
// nil for nil, and refuses an empty list.
func (n *Node) Scalars() ([]*Node, error) {
	switch {
	case n == nil:
		return nil, nil
	case n.Kind == Scalar:
		return []*Node{n}, nil
	case len(n.Items) == 0:
		return nil, n.Errorf("%s is empty; give it a value, or leave it out", n.Key)
	case n.Kind == Map:
		return nil, n.Errorf("%s takes a value or a list of values", n.Key)
	}
	for _, item := range n.Items {
		if item.Kind != Scalar {
			return nil, item.Errorf("%s takes plain values; put quotes round text with braces or brackets, such as \"{seed}\"", n.Key)
		}
	}
	return n.Items, nil
}

// Words returns the texts of Scalars.
func (n *Node) Words() ([]string, error) {
	items, err := n.Scalars()
	var words []string
	for _, item := range items {
		words = append(words, item.Text)
	}
	return words, err
}
