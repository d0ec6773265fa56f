package datafile

import (
	"fmt"
	"hash/maphash"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A column that only tells the rows apart is no feature. Where the rows are sorted
// by class, it even gives the label away. Such a column is known by its name and
// its values together, and where those leave a doubt the file is refused.

// A hint is what a column's name says.
type hint int

const (
	noHint       hint = iota
	maybeID           // "account no", but also "NO", the gas
	namedID           // "customer_id"
	unnamedIndex      // what pandas and R write before each row
)

// These match a name in lower case, with a space between its words.
var (
	unnamedIndexName = regexp.MustCompile(`^unnamed 0( \d+)*$`)
	idName           = regexp.MustCompile(`(^| )(id|uuid|guid)$|^id |^(index|idx|level 0|row ?(id|no|nr|num|number|names?|index)?)$`)
	maybeIDName      = regexp.MustCompile(`(^| )(no|nr|num|number|code|key|index|idx|serial)$|id$`)

	camelHump  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	separators = regexp.MustCompile(`[^\pL\d]+`)
)

func (t *table) hintOf(c *column) hint {
	name := camelHump.ReplaceAllString(c.name, "$1 $2")
	name = strings.ToLower(strings.TrimSpace(separators.ReplaceAllString(name, " ")))
	switch {
	case t.header == 0 && c.number == 1: // where files without a header have theirs
		return maybeID
	case c.number == 1 && c.name == "", unnamedIndexName.MatchString(name):
		return unnamedIndex
	case idName.MatchString(name):
		return namedID
	case maybeIDName.MatchString(name):
		return maybeID
	}
	return noHint
}

const (
	// In fewer rows than these, a real feature may well count 1, 2, 3, or have no two values alike.
	leastRowsToCount = 10
	leastRowsToDoubt = 20
	// An index of so many values is one even if it starts again, as where tables were joined.
	leastIndexValues = 100
	// maxCompared is how many rows are searched for repeats.
	maxCompared = 1 << 16
)

// values sums up the cells of one column.
type values struct {
	rows             int // without gaps
	words, fractions int
	low, high        float64
	rising           bool
	hashes           []uint64
}

var hashSeed = maphash.MakeSeed()

func newValues() *values { return &values{low: math.Inf(1), high: math.Inf(-1), rising: true} }

func tallyValues(rows []record, j int) *values {
	v := newValues()
	for _, r := range rows {
		v.add(r.cell(j))
	}
	return v
}

func (v *values) add(cell string) {
	if isGap(cell) {
		return
	}
	if v.rows++; v.rows <= maxCompared {
		v.hashes = append(v.hashes, maphash.String(hashSeed, cell))
	}
	switch x, ok := anyNumber(cell); {
	case !ok:
		v.words++
	case x != math.Trunc(x):
		v.fractions++
	default:
		v.rising = v.rising && x > v.high
		v.low, v.high = min(v.low, x), max(v.high, x)
	}
}

func (v *values) whole() bool   { return v.words == 0 && v.fractions == 0 }
func (v *values) distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(v.hashes)))) }
func (v *values) unique() bool  { return v.distinct() == len(v.hashes) }

// measured reports whether the values are numbers with fractions, and not codes such as 12e-3 among words.
func (v *values) measured() bool { return v.fractions > v.words }

func (v *values) couldNameRows() bool {
	return !v.measured() && isNearlyAll(v.distinct(), len(v.hashes))
}

// consecutive reports whether the values are a run of whole numbers, in any order.
func (v *values) consecutive() bool {
	return v.rows >= leastRowsToCount && v.whole() && v.high-v.low+1 == float64(v.rows) && v.unique()
}

// isIdentifier reports whether a column is clearly one.
func isIdentifier(h hint, v *values) bool {
	switch {
	case h >= namedID && v.couldNameRows():
		return true
	case h == unnamedIndex && !v.measured() && v.distinct() >= leastIndexValues:
		return true
	}
	return v.consecutive() && (v.low == 0 || v.low == 1)
}

// whyMaybeIdentifier says why any other column could be one, or returns "".
func whyMaybeIdentifier(c *column, h hint, v *values) string {
	switch {
	case h == unnamedIndex:
		return "has no name of its own, as an index has, but has fractions or repeats"
	case !v.whole() || v.low >= 0 && v.high <= 1: // words, a measurement, or a flag such as has_id
		return ""
	case h == namedID:
		return fmt.Sprintf("is named like an id, but has %s in %s", plural(v.distinct(), "value"), plural(len(v.hashes), "row"))
	case v.consecutive():
		return fmt.Sprintf("has each whole number from %.0f to %.0f once", v.low, v.high)
	case v.rows < leastRowsToDoubt:
		return ""
	case h == maybeID && v.couldNameRows():
		return "has another whole number in nearly every row"
	case c.number == 1 && v.rising:
		return "has whole numbers that rise from row to row"
	}
	return ""
}

// tallySuspects sums up the columns that the first rows do not clear, over the whole file.
func (t *table) tallySuspects(firstRows []record) (map[*column]*values, error) {
	suspects := map[*column]*values{}
	for j, c := range t.columns {
		if c.role != roleFeature || c.kept {
			continue
		}
		h, v := t.hintOf(c), tallyValues(firstRows, j)
		if h >= namedID || v.whole() && (v.unique() || h == maybeID && v.couldNameRows()) {
			suspects[c] = newValues()
		}
	}
	if len(suspects) == 0 {
		return nil, nil
	}
	return suspects, t.eachRecord(func(r record) error {
		for c, v := range suspects {
			v.add(r.cells[c.number-1])
		}
		return nil
	})
}

// leaveOutIdentifiers also settles the label, which may be named like an id, but may
// also stand before one.
func (t *table) leaveOutIdentifiers(firstRows []record) error {
	suspects, err := t.tallySuspects(firstRows)
	if err != nil {
		return err
	}
	for c, v := range suspects {
		if isIdentifier(t.hintOf(c), v) {
			c.role = roleIdentifier
		}
	}
	if err := t.defaultLabel(); err != nil {
		return err
	}
	var doubts, numbers []string
	for _, c := range t.columns {
		if v := suspects[c]; v != nil && c.role == roleFeature {
			if why := whyMaybeIdentifier(c, t.hintOf(c), v); why != "" {
				doubts, numbers = append(doubts, fmt.Sprint(c, " ", why)), append(numbers, fmt.Sprint(c.number))
			}
		}
	}
	if doubts == nil {
		return nil
	}
	return t.src.errorAt(firstRows[0].line, "it is not clear whether these columns are ids:%s\n"+
		"write `ignore: [%[2]s]` to leave them out, `keep: [%[2]s]` to use them as they are, "+
		"or `categorical: [%[2]s]` for one 0/1 feature for each value", listLines(doubts), strings.Join(numbers[:min(len(numbers), shownLines)], ", "))
}
