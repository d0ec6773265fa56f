package grid

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// readChildAxis reads an axis whose values go to another process. That can tell
// 1.0 from 1, and can take null, lists and infinity.
func (r *resolver) readChildAxis(n *gridfile.Node, d int) (study.Axis, error) {
	axis := study.Axis{Name: n.Key}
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
	reader := valueReader{d: d, booleans: r.Study.Program == nil || r.Study.Program.Function != ""}.among(items)
	axis, err := r.readAxis(axis, scalars, d, func(scalar *gridfile.Node, _ int) ([]study.Value, error) { return reader.read(originals[scalar]) })
	axis.Values = slices.CompactFunc(axis.Values, func(a, b study.Value) bool { return a.Num == b.Num && isFraction(a.Num) })
	return axis, err
}

func isFraction(number float64) bool { return number != math.Trunc(number) }

// A valueReader reads the values of an axis of a user's method or program.
type valueReader struct {
	d int
	// booleans says that true and false are truth values. A program gets them as they are written.
	booleans bool
	// yesOrNo says that yes, no, on and off are too.
	yesOrNo bool
}

// among returns the reader of a list's items. In [on, off] both are truth values,
// but in [off, fast, full] off is a word.
func (r valueReader) among(items []*gridfile.Node) valueReader {
	r.yesOrNo = !slices.ContainsFunc(items, func(n *gridfile.Node) bool {
		_, isBoolean := text(n.Text).Bool()
		return !isBoolean && n.Kind != gridfile.Null
	})
	return r
}

var infinity = regexp.MustCompile(`^([-+]?)(\.?inf|\.Inf|\.INF)$`)

// read returns the values that one item stands for.
func (r valueReader) read(n *gridfile.Node) ([]study.Value, error) {
	truth, isBoolean := text(n.Text).Bool()
	switch {
	case n.Kind == gridfile.Null && n.Text != "":
		return []study.Value{study.NullValue()}, nil
	case n.Kind == gridfile.List:
		return r.readList(n)
	case n.Kind != gridfile.Scalar:
		return nil, n.Errorf("%s takes plain values, null and lists; put quotes round text with braces, such as \"{seed}\"", n.Key)
	case n.Quoted:
	case isBoolean && r.booleans && (r.yesOrNo || strings.EqualFold(n.Text, strconv.FormatBool(truth))):
		return []study.Value{study.BooleanOf(truth)}, nil
	case infinity.MatchString(n.Text):
		return []study.Value{study.Infinity(n.Text[0] == '-')}, nil
	case strings.EqualFold(n.Text, ".nan"):
		return nil, n.Errorf("%s cannot be NaN; write \"nan\" for that text, or null for no value", n.Key)
	}
	values, err := parseFree(n, r.d)
	ends := strings.Split(n.Text, "..")
	if !strings.Contains(ends[len(ends)-1], ".") || strings.HasSuffix(n.Text, "d") {
		return values, err
	}
	// A number that is written with a point keeps it.
	hasExponent := strings.ContainsAny(n.Text, "eE")
	for i, v := range values {
		if !v.IsText && (isFraction(v.Num) && len(values) == 1 && !hasExponent || !isFraction(v.Num) && math.Abs(v.Num) < 1e21) {
			values[i] = study.DecimalOf(v.Num)
		}
	}
	return values, err
}

// readList returns the one value that is a list.
func (r valueReader) readList(n *gridfile.Node) ([]study.Value, error) {
	var all []study.Value
	for _, item := range n.Items {
		values, err := r.among(n.Items).read(item)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
		if len(all) > maxListItems {
			return nil, item.Errorf("a list of %s has more than %d items, the limit", n.Key, maxListItems)
		}
	}
	return []study.Value{study.ListOf(all)}, nil
}

const maxListItems = 1000
