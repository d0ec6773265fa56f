package grid

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// parseFree reads a scalar on a user's axis: a number or range if it looks like
// one and has no quotes, and else a text.
func parseFree(n *gridfile.Node, d int) ([]study.Value, error) {
	if n.Key == study.Group.PaperName() && d > 0 && strings.HasSuffix(n.Text, "d") && !n.Quoted {
		return parserOf(solver.Axis{Whole: true})(n, d)
	}
	if n.Quoted || !gridfile.Numeric(n.Text) {
		return []study.Value{text(n.Text)}, nil
	}
	numbers, err := gridfile.ParseValues(n.Text)
	if err != nil {
		return nil, n.Bad(err)
	}
	if strings.Trim(n.Text, "-+0123456789") == "" && math.Abs(numbers[0]) >= gridfile.MaxWhole {
		return []study.Value{text(n.Text)}, nil // a float64 would lose its last digits
	}
	return numberValues(numbers), nil
}

// addFreeAxes takes every key of a user's method as an axis. One with no value
// has that of the top-level axis.
func (r *resolver) addFreeAxes(s *study.Series, m namedMethod, d int) error {
	for _, n := range m.node.Items {
		if slices.Contains(m.reserved, n.Key) {
			continue
		}
		if n.Key == "" || strings.ContainsAny(n.Key, "=\"{}\n") {
			return n.Errorf("%s cannot name an axis", gridfile.Quote(n.Key))
		}
		if n.Kind == gridfile.Null && slices.Contains(axisNames(), n.Key) {
			n = cmp.Or(r.root.Get(n.Key), n)
		}
		axis, err := r.readFreeAxis(m, n, d)
		if err != nil {
			return err
		}
		s.Axes = append(s.Axes, axis)
	}
	return nil
}

// readFreeAxis reads the values under a node as those of a user's method or program.
func (r *resolver) readFreeAxis(m namedMethod, n *gridfile.Node, d int) (study.Axis, error) {
	if m.code == nil {
		return r.readAxis(study.Axis{Name: n.Key}, n, d, parseFree)
	}
	if n.Kind == gridfile.Map && len(n.Items) > 0 {
		return r.readSpace(study.Axis{Name: n.Key}, n, d, parseFree, func(list *gridfile.Node) (study.Axis, error) { return r.readFreeAxis(m, list, d) })
	}
	return r.readChildAxis(n, d)
}
