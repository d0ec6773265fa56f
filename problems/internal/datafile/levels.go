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
	rows    map[string]int // by spelling, as the survey counted them
	feature map[string]int32
	shares  []float64 // of the rows, by feature
	gaps    int
	alike   string // two levels that may be one word, typed in two ways
}

// number gives each level its feature. The order is that of the labels' classes,
// with gaps last, so it does not depend on the order of the rows.
func (l *levels) number() {
	byName, total := map[string]*class{}, 0
	for spelling, rows := range l.rows {
		c := newClass([]byte(spelling))
		c.name = norm.NFC.String(spelling) // the codes 1.1 and 1.10 stay apart
		if byName[c.name] == nil {
			byName[c.name] = &c
		}
		byName[c.name].rows += rows
		total += rows
	}
	last := func(c *class) int {
		if isGap([]byte(c.name)) {
			return 1
		}
		return 0
	}
	l.feature = map[string]int32{}
	plain := map[string]string{}
	for i, c := range slices.SortedFunc(maps.Values(byName), func(a, b *class) int {
		return cmp.Or(last(a)-last(b), compareClasses(a, b), cmp.Compare(a.name, b.name))
	}) {
		l.feature[c.name], l.shares = int32(i), append(l.shares, float64(c.rows)/float64(total))
		word := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(c.name)), ".")
		if other, seen := plain[word]; seen && l.alike == "" {
			l.alike = quote(other) + " and " + quote(c.name)
		}
		plain[word] = c.name
	}
	for spelling := range l.rows {
		l.feature[spelling] = l.feature[norm.NFC.String(spelling)]
	}
}

// encode adds a cell to a row, where the column's features begin at first. It
// reports whether the survey has seen the like.
func (l *levels) encode(r *row, first int32, cell []byte, missing string) bool {
	add := func(feature int32, v float64) {
		r.index, r.value = append(r.index, first+feature), append(r.value, v)
	}
	switch feature, known := l.feature[string(cell)]; {
	case known:
		add(feature, 1)
	case missing == "drop": // a gap, or a level of dropped rows alone
		add(0, math.NaN())
	case missing == "" || !isGap(cell):
		return false
	case missing == "mean":
		for i, share := range l.shares {
			add(int32(i), share)
		}
	}
	return true
}

// levelNotes says which columns became 0/1 features, and what became of their gaps.
func (t *table) levelNotes() []string {
	var columns, alike []string
	features, gaps := 0, 0
	for j, l := range t.levels {
		if l != nil {
			columns = append(columns, fmt.Sprintf("%d for %s", len(l.shares), t.column(j)))
			features, gaps = features+len(l.shares), gaps+l.gaps
			if l.alike != "" {
				alike = append(alike, l.alike+" in "+t.column(j))
			}
		}
	}
	if columns == nil {
		return nil
	}
	notes := []string{fmt.Sprintf("%s of categories became one 0/1 feature for each level, %d in all (%s)",
		plural(len(columns), "column"), features, list(columns))}
	if fate, ok := gapsAmongLevels[t.o.Missing]; ok && gaps > 0 {
		notes = append(notes, fmt.Sprintf(fate, plural(gaps, "gap")))
	}
	if alike != nil {
		notes = append(notes, "kept apart levels that look alike ("+list(alike)+")")
	}
	return notes
}

var gapsAmongLevels = map[string]string{
	"":     "took %s there as a level too",
	"zero": "filled %s there with zeros",
	"mean": "filled %s there with each level's share",
}
