package datafile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// levels turns a column of words, or of codes, into one 0/1 feature for each of its values.
type levels struct {
	feature map[string]int // by spelling
	shares  []float64      // of the rows, by feature
	gaps    int
}

// newLevels gives each level its feature. The order is that of the labels' classes,
// with gaps last, so it does not depend on the order of the rows.
func newLevels(rowsBySpelling map[string]int, gaps int) *levels {
	byName, total := map[string]*class{}, 0
	for spelling, rows := range rowsBySpelling {
		c := newClass(spelling)
		c.name = norm.NFC.String(spelling) // the codes 1.1 and 1.10 stay apart
		if byName[c.name] == nil {
			byName[c.name] = &c
		}
		byName[c.name].rows += rows
		total += rows
	}
	last := func(c *class) int {
		if isGap(c.name) {
			return 1
		}
		return 0
	}
	l := &levels{feature: map[string]int{}, gaps: gaps}
	for i, c := range slices.SortedFunc(maps.Values(byName), func(a, b *class) int {
		return cmp.Or(last(a)-last(b), compareClasses(a, b), cmp.Compare(a.name, b.name))
	}) {
		l.feature[c.name], l.shares = i, append(l.shares, float64(c.rows)/float64(total))
	}
	for spelling := range rowsBySpelling {
		l.feature[spelling] = l.feature[norm.NFC.String(spelling)]
	}
	return l
}

// lookAlikes names two levels that differ only in case, in a last full stop, or
// in the form of their letters or spaces. It returns "" if there are none.
func lookAlikes(rowsBySpelling map[string]int) string {
	byPlainForm := map[string]string{}
	for _, spelling := range slices.Sorted(maps.Keys(rowsBySpelling)) {
		name := norm.NFC.String(spelling)
		plain := strings.TrimSuffix(lower(norm.NFKC.String(name)), ".")
		if other, seen := byPlainForm[plain]; seen && other != name && !isGap(name) {
			return quote(other) + " and " + quote(name)
		}
		byPlainForm[plain] = name
	}
	return ""
}

// encode adds a cell to a row, where the column's features begin at first. It
// reports whether the survey has seen the like.
func (l *levels) encode(r *row, first int, cell, missing string) bool {
	switch feature, known := l.feature[cell]; {
	case known:
		r.add(first+feature, 1)
	case missing == "drop": // a gap, or a level of dropped rows alone
		r.add(first, math.NaN())
	case missing == "" || !isGap(cell):
		return false
	case missing == "mean":
		for i, share := range l.shares {
			r.add(first+i, share)
		}
	}
	return true
}

// levelNotes says which columns became 0/1 features, and what became of their gaps.
func (t *table) levelNotes() []string {
	var columns []string
	features, gaps := 0, 0
	for _, c := range t.columns {
		if l := c.levels; l != nil {
			columns = append(columns, fmt.Sprintf("%d for %s", len(l.shares), c))
			features, gaps = features+len(l.shares), gaps+l.gaps
		}
	}
	if columns == nil {
		return nil
	}
	notes := []string{fmt.Sprintf("%s of categories became one 0/1 feature for each level, %d in all (%s)",
		plural(len(columns), "column"), features, list(columns))}
	if fate, ok := gapsAmongLevels[t.o.missing]; ok && gaps > 0 {
		notes = append(notes, fmt.Sprintf(fate, plural(gaps, "gap")))
	}
	return notes
}

var gapsAmongLevels = map[string]string{
	"":     "took %s there as a level too",
	"zero": "filled %s there with zeros",
	"mean": "filled %s there with each level's share",
}
