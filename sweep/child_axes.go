package sweep

import (
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// readChildAxis reads an axis whose values go to another process. That can tell
// 1.0 from 1, and can take null and lists.
func (r *resolver) readChildAxis(n *gridfile.Node, d int) (store.Axis, error) {
	axis := store.Axis{Name: n.Key}
	items := []*gridfile.Node{n}
	if n.Kind == gridfile.List {
		items = n.Items
	} else if n.Kind != gridfile.Scalar && n.Text == "" {
		_, err := n.Scalars()
		return axis, err
	}
	// readAxis takes scalars alone, so one stands for each null and each list.
	scalars := &gridfile.Node{Kind: gridfile.List, Key: n.Key, File: n.File, Line: n.Line}
	originals := map[*gridfile.Node]*gridfile.Node{}
	for _, item := range items {
		scalar := *item
		scalar.Kind = gridfile.Scalar
		scalars.Items, originals[&scalar] = append(scalars.Items, &scalar), item
	}
	keepPoint := needsPoints(items)
	axis, err := r.readAxis(axis, scalars, d, func(scalar *gridfile.Node, d int) ([]store.Value, error) {
		return parseForChild(originals[scalar], d, keepPoint)
	})
	axis.Values = slices.CompactFunc(axis.Values, func(a, b store.Value) bool { return a.Num == b.Num && isFraction(a.Num) })
	return axis, err
}

func isFraction(number float64) bool { return number != math.Trunc(number) }

// needsPoints reports whether 1.0 keeps its point on an axis: it does beside a
// fraction, and beside 1. Elsewhere it is a count, as in `epochs: [10.0, 20.0]`.
func needsPoints(items []*gridfile.Node) bool {
	hasPoint := map[float64]bool{}
	for _, item := range items {
		numbers, err := gridfile.ParseValues(item.Text)
		if item.Quoted || err != nil {
			continue
		}
		before, seen := hasPoint[numbers[0]]
		if isFraction(numbers[0]) || seen && before != writtenWithPoint(item) {
			return true
		}
		hasPoint[numbers[0]] = writtenWithPoint(item)
	}
	return false
}

// writtenWithPoint looks at a number, or at the last end of a range.
func writtenWithPoint(n *gridfile.Node) bool {
	ends := strings.Split(n.Text, "..")
	return strings.Contains(ends[len(ends)-1], ".")
}

// parseForChild returns the values that one item of an axis stands for.
func parseForChild(n *gridfile.Node, d int, keepPoint bool) ([]store.Value, error) {
	switch {
	case n.Kind == gridfile.Null && n.Text != "":
		return []store.Value{store.NullValue()}, nil
	case n.Kind == gridfile.List:
		return parseList(n, d)
	case n.Kind != gridfile.Scalar:
		return nil, n.Errorf("%s takes plain values, null and lists; put quotes round text with braces, such as \"{seed}\"", n.Key)
	}
	values, err := parseFree(n, d)
	hasExponent := strings.ContainsAny(n.Text, "eE")
	for i, v := range values {
		if v.IsText || !writtenWithPoint(n) || strings.HasSuffix(n.Text, "d") {
			continue
		}
		if isFraction(v.Num) && len(values) == 1 && !hasExponent || !isFraction(v.Num) && keepPoint && math.Abs(v.Num) < 1e21 {
			values[i] = store.DecimalOf(v.Num)
		}
	}
	return values, err
}

// parseList returns the one value that is a list.
func parseList(n *gridfile.Node, d int) ([]store.Value, error) {
	var all []store.Value
	for _, item := range n.Items {
		values, err := parseForChild(item, d, true)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
		if len(all) > maxListItems {
			return nil, item.Errorf("a list of %s has more than %d items, the limit", n.Key, maxListItems)
		}
	}
	return []store.Value{store.ListOf(all)}, nil
}

const maxListItems = 1000

// booleansOf returns the texts under a node that say true or false without quotes.
func booleansOf(n *gridfile.Node) []string {
	var texts []string
	for _, item := range append([]*gridfile.Node{n}, n.Items...) {
		if _, ok := text(item.Text).Bool(); ok && !item.Quoted {
			texts = append(texts, item.Text)
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}
