package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// What a column of a table is for.
type role byte

const (
	roleFeature    role = iota
	roleCategories      // a feature that `categorical` names
	roleLabel
	roleIgnored
	roleIdentifier // it only tells the rows apart
	roleBlank      // a margin or a spacer: no name and no values
)

// A column is one of a table's.
type column struct {
	number int    // from 1
	name   string // empty if it has none
	role   role
	kept   bool    // `keep` names it
	levels *levels // nil unless it holds categories
}

func (c *column) String() string {
	if c.name == "" {
		return fmt.Sprintf("column %d", c.number)
	}
	return fmt.Sprintf("column %d (%s)", c.number, quote(c.name))
}

func (c *column) isFeature() bool { return c.role == roleFeature || c.role == roleCategories }

// nameColumns takes the names of the columns from the header.
func (t *table) nameColumns(header record, rows []record) error {
	t.header = header.line
	names, width := header.cells, len(t.columns)
	if len(names) == width-1 && width > 2 && tallyValues(rows, 0).couldNameRows() { // as R's write.table leaves it
		names = append([]string{""}, names...)
	} else if !header.fits(width) {
		return t.src.errorAt(header.line, "the header has %s, but the rows have %d", plural(header.used(), "cell"), width)
	}
	for j, c := range t.columns {
		c.name = names[j]
	}
	return nil
}

// markBlanks finds the columns with no name and no values. Without a header, only
// a left margin counts: any other empty column may be a feature with gaps.
func (t *table) markBlanks(rows []record) {
	for j, c := range t.columns {
		if c.name == "" && !slices.ContainsFunc(rows, func(r record) bool { return r.cell(j) != "" }) {
			c.role = roleBlank
		} else if t.header == 0 {
			return
		}
	}
}

// applyKeys gives their roles to the columns that `ignore`, `label`, `categorical` and `keep` name.
func (t *table) applyKeys() error {
	ignored, err := t.findAll("ignore", t.o.ignore)
	if err != nil {
		return err
	}
	for _, j := range ignored {
		t.columns[j].role = roleIgnored
	}
	if t.o.label != "" {
		if t.label, err = t.find("label", strings.TrimSpace(t.o.label)); err != nil {
			return err
		}
		if t.columns[t.label].role == roleIgnored {
			return t.src.errorf("%s is both `label` and in `ignore`", t.columns[t.label])
		}
		t.columns[t.label].role = roleLabel
	}
	if err := t.markFeatures("categorical", t.o.categorical, func(c *column) { c.role = roleCategories }); err != nil {
		return err
	}
	return t.markFeatures("keep", t.o.keep, func(c *column) { c.kept = true })
}

// markFeatures calls mark on the columns that a key names, which must be features.
func (t *table) markFeatures(key string, names []string, mark func(*column)) error {
	found, err := t.findAll(key, names)
	for _, j := range found {
		if !t.columns[j].isFeature() {
			return t.src.errorf("`%s` has %s, which is the `label` or is left out, and so no feature", key, t.columns[j])
		}
		mark(t.columns[j])
	}
	return err
}

// defaultLabel makes the last column that is not left out the label, unless `label` names one.
func (t *table) defaultLabel() error {
	if t.o.label != "" {
		return nil
	}
	for j, c := range slices.Backward(t.columns) {
		if c.role == roleCategories || c.kept {
			return t.src.errorf("%s is the last column, and so the label and no feature; set `label`, or take it out of `categorical` or `keep`", c)
		} else if c.role == roleFeature {
			t.label, c.role = j, roleLabel
			return nil
		}
	}
	return t.src.errorf("no column is left for the label, beside those in `ignore` and those that only tell the rows apart")
}

func (t *table) findAll(key string, names []string) ([]int, error) {
	return lookUp(names, func(name string) (int, error) { return t.find(key, name) })
}

// find returns the column that a key names. A number is a position if it can be.
func (t *table) find(key, name string) (int, error) {
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(t.columns) {
		return n - 1, nil
	}
	if t.header == 0 {
		return 0, t.src.errorf("`%s` has %s, but the file has no header; give a column's number, from 1 to %d", key, quote(name), len(t.columns))
	}
	for _, same := range []func(*column) bool{
		func(c *column) bool { return c.name == name },
		func(c *column) bool { return strings.EqualFold(c.name, name) },
	} {
		j := slices.IndexFunc(t.columns, same)
		if j < 0 || name == "" {
			continue
		}
		if k := slices.IndexFunc(t.columns[j+1:], same); k >= 0 {
			return 0, t.src.errorAt(t.header, "columns %d and %d are both named %s; give `%s` a number", j+1, j+k+2, quote(name), key)
		}
		return j, nil
	}
	var names []string
	advice := ""
	for _, c := range t.columns {
		names = append(names, quote(c.name))
		if !utf8.ValidString(c.name) {
			advice = "; the file is not UTF-8, so save it as that, or give the column's number"
		}
	}
	return 0, t.src.errorAt(t.header, "`%s` has %s, but the %d columns are %s; the last is %s%s",
		key, quote(name), len(names), list(names), names[len(names)-1], advice)
}
