package datafile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// errNeedsSurvey says that a table has cells that are not numbers. Tables of
// numbers alone are spared the pass that finds out what each column holds.
var errNeedsSurvey = errors.New("the columns need a survey")

// A census counts what one feature column holds.
type census struct {
	levels
	numbers, words         int
	firstNumber, firstWord line
	overflows              bool // it has too many levels, or one too long
}

// quantity matches a number with a unit, such as $5, 12% or 3.5 kg.
var quantity = regexp.MustCompile(`^[-+(]?(\p{Sc} ?[-+]?\d[\d.,' ]*|\d[\d.,' ]*[\p{Zs}]*(%|\p{Sc})|\d[\d.,']* \pL{1,3})\)?$`)

// numberFirst matches text that begins with a number, such as 80kg, (15), USD 5 or
// 6:30. So do 1st and 30-39, which are categories, but a column has few of those.
var numberFirst = regexp.MustCompile(`^[-+(~<>]?([A-Z]{3} |\p{Lu}{0,2}\p{Sc} ?)?[-+]?\.?\d`)

// fewLevels is the most levels that may begin with a number and still count as words.
const fewLevels = 20

// survey decides which columns hold categories, and finds their levels.
func (t *table) survey() error {
	t.surveyed = true
	all := make([]census, len(t.roles))
	rows, stored := 0, 0
	err := t.eachRecord(func(rec *record) error {
		if t.repeatsHeader(rec) {
			return t.src.errorAt(rec.line, "the row repeats the header of line %d, as where files were joined; "+
				"delete it, or start it with # to skip it", t.header)
		}
		kept := t.o.Missing != "drop" || !t.hasGap(rec)
		if kept {
			rows++
		}
		for j, role := range t.roles {
			if role == roleFeature || role == roleCategories {
				stored += all[j].add(rec, j, role == roleCategories, kept, t.o.Missing == "")
			}
		}
		if stored > MaxLevels*16 {
			return t.src.errorAt(rec.line, "the columns of words have more than %d levels in all; drop some with `ignore`", MaxLevels*16)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return t.judge(all, rows)
}

func (t *table) repeatsHeader(rec *record) bool {
	for j, name := range t.names {
		if name != "" && string(rec.cell(j)) != name {
			return false
		}
	}
	return t.header > 0
}

func (t *table) hasGap(rec *record) bool {
	for j, role := range t.roles {
		if role != roleIgnored && role != roleBlank && isGap(rec.cell(j)) {
			return true
		}
	}
	return false
}

// add counts cell j of a record, and returns how many levels that adds.
func (c *census) add(rec *record, j int, declared, kept, gapIsLevel bool) int {
	cell := rec.cell(j)
	switch {
	case isGap(cell):
		c.gaps++
		kept = kept && gapIsLevel
	case isNumber(cell):
		c.numbers++
		if c.numbers == 1 {
			c.firstNumber = line{rec.line, bytes.Clone(cell)}
		}
		kept = kept && declared
	case !isInfinite(cell):
		c.words++
		if c.words == 1 {
			c.firstWord = line{rec.line, bytes.Clone(cell)}
		}
	}
	if !kept || c.overflows {
		return 0
	}
	if c.rows == nil {
		c.rows = map[string]int{}
	}
	before := len(c.rows)
	c.rows[string(cell[:min(len(cell), MaxLabelBytes+1)])]++
	c.overflows = len(c.rows) > MaxLevels || len(cell) > MaxLabelBytes
	return len(c.rows) - before
}

// judge keeps the levels of the columns of categories, or names all that are in doubt.
func (t *table) judge(all []census, rows int) error {
	var doubts []string
	first := 0
	for j := range all {
		c, declared := &all[j], t.roles[j] == roleCategories
		if c.words == 0 && !declared {
			continue
		}
		if doubt, at := c.doubt(declared, rows); doubt != "" {
			doubts, first = append(doubts, t.column(j)+" "+doubt), min(cmp.Or(first, at), at)
			continue
		}
		c.number()
		t.levels[j] = &c.levels
	}
	if doubts == nil {
		return nil
	}
	advice := "mend such a column, drop it with `ignore`, make it the `label`, or name it under `categorical` for one 0/1 feature for each level"
	if first == t.first && t.header == 0 {
		advice += "; if this line names the columns, set `header: true`"
	}
	const shown = 200
	if more := len(doubts) - shown; more > 0 {
		doubts = append(doubts[:shown], fmt.Sprintf("and %d more", more))
	}
	return t.src.errorAt(first, "it is not clear what to make of these columns:\n  %s\n%s", strings.Join(doubts, "\n  "), advice)
}

// doubt says why a column cannot be taken for categories, and where that shows first.
func (c *census) doubt(declared bool, rows int) (why string, at int) {
	word, number := c.firstWord, c.firstNumber
	switch {
	case !declared && c.numbers >= c.words:
		return fmt.Sprintf("has %s on line %d, which is not a number, and %s", quote(word.text), word.number, plural(c.numbers, "number")), word.number
	case !declared && c.numbers > 0:
		return fmt.Sprintf("has the number %s on line %d, and %s such as %s",
			quote(number.text), number.number, plural(c.words, "word"), quote(word.text)), number.number
	case c.overflows:
		return fmt.Sprintf("passes the limit of %d levels, or of %d bytes in one", MaxLevels, MaxLabelBytes), cmp.Or(word.number, number.number)
	case declared:
		return "", 0
	}
	quantities, amounts := c.matching(quantity), c.matching(numberFirst)
	switch {
	case quantities != nil:
		return fmt.Sprintf("has numbers with a unit, such as %s", quote(quantities[0])), word.number
	case rows > 0 && 5*len(c.rows) >= 4*rows:
		return fmt.Sprintf("has %s in %s, such as %s, as names or dates do", plural(len(c.rows), "level"), plural(rows, "row"), quote(word.text)), word.number
	case len(amounts) > fewLevels:
		return fmt.Sprintf("has %d levels that begin with a number, such as %s, as amounts, times or dates do", len(amounts), quote(amounts[0])), word.number
	}
	return "", 0
}

// matching returns the levels that match a pattern, in order, if they are most of
// those that are no gaps. Otherwise it returns nil.
func (c *census) matching(pattern *regexp.Regexp) []string {
	var found []string
	others := 0
	for level := range c.rows {
		if pattern.MatchString(level) {
			found = append(found, level)
		} else if !isGap([]byte(level)) {
			others++
		}
	}
	if len(found) <= others {
		return nil
	}
	slices.Sort(found)
	return found
}
