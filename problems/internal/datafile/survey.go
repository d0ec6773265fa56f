package datafile

import (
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
	declared               bool           // `categorical` names the column
	rows                   map[string]int // by the spelling of a level
	gaps, numbers, words   int
	firstNumber, firstWord line
	overflows              bool // it has too many levels, or one too long
}

// currency matches the sign of one, or a byte that is not UTF-8, as is £ in a Windows code page.
const currency = `[\p{Sc}\x{fffd}]`

// quantity matches a number with a unit, such as $5, 12% or 3.5 kg.
var quantity = regexp.MustCompile(`^[-+(]?(` + currency + ` ?[-+]?\d[\d.,' ]*|\d[\d.,' ]*\p{Zs}*(%|` + currency + `+)|\d[\d.,']* \pL{1,3})\)?$`)

// numberFirst matches text that begins with a number, such as 80kg, (15), USD 5 or
// 6:30. So do 1st and 30-39, which are categories, but a column has few of those.
var numberFirst = regexp.MustCompile(`^[-+(~<>]?([A-Z]{3} |\p{Lu}{0,2}` + currency + ` ?)?[-+]?\.?\d`)

// fewLevels is the most levels that may begin with a number and still count as words.
const fewLevels = 20

// isNearlyAll reports whether a column has another value in four fifths of its rows.
func isNearlyAll(distinct, rows int) bool { return rows > 0 && 5*distinct >= 4*rows }

// survey decides which columns hold categories, and finds their levels.
func (t *table) survey() error {
	t.surveyed = true
	all := make([]census, len(t.columns))
	for j, c := range t.columns {
		all[j] = census{declared: c.role == roleCategories, rows: map[string]int{}}
	}
	rows, stored := 0, 0
	err := t.eachRecord(func(r record) error {
		if t.repeatsHeader(r) {
			return t.src.errorAt(r.line, "the row repeats the header of line %d, as where files were joined; "+
				"delete it, or start it with # to skip it", t.header)
		}
		kept := t.o.missing != "drop" || !t.hasGap(r)
		if kept {
			rows++
		}
		for j, c := range t.columns {
			if c.isFeature() && all[j].count(line{r.line, r.cells[j]}, t.o.missing) && kept {
				stored += all[j].addLevel(r.cells[j])
			}
		}
		if stored > maxAllLevels {
			return t.src.errorAt(r.line, "the columns of words have more than %d levels in all; drop some with `ignore`", maxAllLevels)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return t.judge(all, rows)
}

func (t *table) repeatsHeader(r record) bool {
	return t.header > 0 && !slices.ContainsFunc(t.columns, func(c *column) bool { return c.name != "" && c.name != r.cells[c.number-1] })
}

func (t *table) hasGap(r record) bool {
	return slices.ContainsFunc(t.columns, func(c *column) bool { return (c.isFeature() || c.role == roleLabel) && isGap(r.cells[c.number-1]) })
}

// count counts a cell, and reports whether it may be a level.
func (c *census) count(cell line, missing string) bool {
	switch {
	case isGap(cell.text):
		c.gaps++
		return missing == ""
	case isNumber(cell.text):
		if c.numbers++; c.numbers == 1 {
			c.firstNumber = cell
		}
		return c.declared
	case !isInfinite(cell.text):
		if c.words++; c.words == 1 {
			c.firstWord = cell
		}
	}
	return true
}

// addLevel counts a row of a level, and returns how many levels that adds.
func (c *census) addLevel(level string) int {
	if c.overflows = c.overflows || len(c.rows) > maxLevels || len(level) > maxLabelBytes; c.overflows {
		return 0
	}
	before := len(c.rows)
	c.rows[strings.Clone(level)]++ // without the copy, the key would hold its whole row
	return len(c.rows) - before
}

// judge keeps the levels of the columns of categories, or names all that are in doubt.
func (t *table) judge(all []census, rows int) error {
	var doubts []string
	first := 0
	for j, c := range all {
		if c.words == 0 && !c.declared {
			continue
		}
		if doubt, at := c.doubt(rows); doubt != "" {
			doubts, first = append(doubts, fmt.Sprint(t.columns[j], " ", doubt)), min(cmp.Or(first, at), at)
		} else {
			t.columns[j].levels = newLevels(c.rows, c.gaps)
		}
	}
	if doubts == nil {
		return nil
	}
	advice := "mend such a column, drop it with `ignore`, make it the `label`, or name it under `categorical` for one 0/1 feature for each level"
	if first == t.firstRow && t.header == 0 {
		advice += "; if this line names the columns, set `header: true`"
	}
	return t.src.errorAt(first, "it is not clear what to make of these columns:%s\n%s", listLines(doubts), advice)
}

// doubt says why a column cannot be taken for categories, and where that shows first.
func (c *census) doubt(rows int) (why string, at int) {
	word, number := c.firstWord, c.firstNumber
	switch {
	case !c.declared && c.numbers >= c.words:
		return fmt.Sprintf("has %s on line %d, which is not a number, and %s", quote(word.text), word.number, plural(c.numbers, "number")), word.number
	case !c.declared && c.numbers > 0:
		return fmt.Sprintf("has the number %s on line %d, and %s such as %s",
			quote(number.text), number.number, plural(c.words, "word"), quote(word.text)), number.number
	case c.overflows || len(c.rows) > maxLevels:
		return fmt.Sprintf("passes the limit of %d levels, or of %d bytes in one", maxLevels, maxLabelBytes), cmp.Or(word.number, number.number)
	case c.declared:
		return "", 0
	}
	quantities, amounts, alike := c.matching(quantity), c.matching(numberFirst), lookAlikes(c.rows)
	switch {
	case quantities != nil:
		why = fmt.Sprintf("has numbers with a unit, such as %s", quote(quantities[0]))
	case isNearlyAll(len(c.rows), rows):
		why = fmt.Sprintf("has %s in %s, such as %s, as names or dates do", plural(len(c.rows), "level"), plural(rows, "row"), quote(word.text))
	case len(amounts) > fewLevels:
		why = fmt.Sprintf("has %d levels that begin with a number, such as %s, as amounts, times or dates do", len(amounts), quote(amounts[0]))
	case alike != "":
		why = fmt.Sprintf("has %s, which may be one word typed in two ways", alike)
	}
	return why, word.number
}

// matching returns the levels that match a pattern, in order, if they are most of
// those that are no gaps. Otherwise it returns nil.
func (c *census) matching(pattern *regexp.Regexp) []string {
	var found []string
	others := 0
	for level := range c.rows {
		if pattern.MatchString(level) {
			found = append(found, level)
		} else if !isGap(level) {
			others++
		}
	}
	if len(found) <= others {
		return nil
	}
	slices.Sort(found)
	return found
}
