package figure

import (
	"cmp"
	"slices"
)

// alignLevels gives a label the same level, and so the same colour, in all the
// plots that show one family each. Their families may have different members.
func alignLevels(plots []Figure) {
	var aligned []*Figure
	var labels []string
	for i := range plots {
		own := plots[i].familyLabels()
		overlaps := slices.ContainsFunc(own, func(label string) bool { return slices.Contains(labels, label) })
		if len(own) > 0 && (overlaps || len(aligned) == 0) {
			aligned, labels = append(aligned, &plots[i]), mergeOrders(labels, own)
		}
	}
	if len(aligned) < 2 {
		return
	}
	for _, plot := range aligned {
		plot.Curves = slices.Clone(plot.Curves)
		for i, c := range plot.Curves {
			plot.Curves[i].Level, plot.Curves[i].Levels = slices.Index(labels, c.Label), len(labels)
		}
	}
}

// familyLabels returns the curves' labels by level, if they are all of one family.
func (f *Figure) familyLabels() []string {
	var labels []string
	for _, c := range slices.SortedStableFunc(slices.Values(f.Curves), func(a, b Curve) int { return cmp.Compare(a.Level, b.Level) }) {
		if c.Levels <= 0 || c.Method != f.Curves[0].Method {
			return nil
		}
		labels = append(labels, c.Label)
	}
	return labels
}

// mergeOrders merges two lists and keeps the order of each. Where that leaves a
// choice, the shorter label goes first, which is right for whole numbers.
func mergeOrders(a, b []string) []string {
	var merged []string
	for len(a) > 0 && len(b) > 0 {
		next := a[0]
		smaller := cmp.Or(cmp.Compare(len(b[0]), len(a[0])), cmp.Compare(b[0], a[0])) < 0
		if slices.Contains(b, a[0]) || smaller && !slices.Contains(a, b[0]) {
			next = b[0]
		}
		merged = append(merged, next)
		taken := func(label string) bool { return label == next }
		a, b = slices.DeleteFunc(a, taken), slices.DeleteFunc(b, taken)
	}
	return slices.Concat(merged, a, b)
}
