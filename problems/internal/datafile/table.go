package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// What a column of a table is for.
type role byte

const (
	roleFeature    role = iota
	roleCategories      // a feature that `categorical` names
	roleLabel
	roleIgnored
	roleBlank // a margin or a spacer: no name and no values
)

// table parses CSV and its relatives.
type table struct {
	src       *source
	o         Options
	delimiter delimiter
	decimal   decimalMark
	cells     int      // in a typical row
	names     []string // empty where a column has none
	roles     []role
	label     int
	header    int // its line, or 0
	first     int // the line of the first row
	skipped   int // other records above it
	comments  int // lines below it

	surveyed bool
	levels   []*levels // by column; nil for all but those of categories
}

func newTable(src *source, o Options, sample []line) (*table, error) {
	p, err := newPreview(src, sample, o.Delimiter)
	if err != nil {
		return nil, err
	}
	names, first := p.top(o.Header, slices.Concat([]string{o.Label}, o.Ignore, o.Categorical))
	if first == len(p.records) || p.width == 0 {
		return nil, noTable(src, sample)
	}
	t := &table{
		src: src, o: o, delimiter: p.delimiter, decimal: newDecimalMark(o.Decimal), cells: p.cells,
		names: make([]string, p.width), roles: make([]role, p.width),
		levels: make([]*levels, p.width),
		first:  p.records[first].line, skipped: first,
	}
	var header *record
	if names >= 0 {
		header = &p.records[names]
		t.skipped--
	} else if o.Header != "false" {
		header = p.commentedNames(sample, first)
	}
	if header != nil {
		if err := t.readNames(p, header, first); err != nil {
			return nil, err
		}
	}
	margin := true
	for j, name := range t.names {
		blank := name == "" && p.isEmpty(first, j)
		if margin = margin && blank; margin || blank && header != nil {
			t.roles[j] = roleBlank
		}
	}
	return t, t.assignRoles()
}

// readNames takes the names of the columns from the header. A first column that
// has no name and only names the rows is ignored.
func (t *table) readNames(p *preview, header *record, first int) error {
	t.header = header.line
	rowNames := p.width > 2 && p.namesRows(first)
	shift := 0
	if rowNames && header.len() == p.width-1 { // as R's write.table leaves it
		shift = 1
	} else if !p.fits(header) {
		return t.src.errorAt(header.line, "the header has %s, but the rows have %d", plural(header.used(), "cell"), p.width)
	}
	for j := shift; j < p.width; j++ {
		t.names[j] = string(header.cell(j - shift))
	}
	if rowNames && t.names[0] == "" {
		t.roles[0] = roleIgnored
	}
	return nil
}

// assignRoles applies `ignore`, `label` and `categorical`.
func (t *table) assignRoles() error {
	ignored, err := lookUp(t.o.Ignore, func(name string) (int, error) { return t.find("ignore", name) })
	if err != nil {
		return err
	}
	for _, j := range ignored {
		t.roles[j] = roleIgnored
	}
	if t.o.Label != "" {
		if t.label, err = t.find("label", strings.TrimSpace(t.o.Label)); err != nil {
			return err
		}
		if slices.Contains(ignored, t.label) {
			return t.src.errorf("%s is both `label` and in `ignore`", t.column(t.label))
		}
	} else {
		for t.label = len(t.roles) - 1; t.roles[t.label] != roleFeature; t.label-- {
			if t.label == 0 {
				return t.src.errorf("`ignore` leaves no column")
			}
		}
	}
	t.roles[t.label] = roleLabel
	coded, err := lookUp(t.o.Categorical, func(name string) (int, error) { return t.find("categorical", name) })
	for _, j := range coded {
		if t.roles[j] != roleFeature {
			return t.src.errorf("`categorical` has %s, which is the `label` or is left out, and so no feature", t.column(j))
		}
		t.roles[j] = roleCategories
	}
	return err
}

// find returns the column that a key names. A number is a position if it can be.
func (t *table) find(key, name string) (int, error) {
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(t.names) {
		return n - 1, nil
	}
	for _, same := range []func(string) bool{
		func(s string) bool { return s == name },
		func(s string) bool { return strings.EqualFold(s, name) },
	} {
		j := slices.IndexFunc(t.names, same)
		if j < 0 || name == "" {
			continue
		}
		if k := slices.IndexFunc(t.names[j+1:], same); k >= 0 {
			return 0, t.src.errorAt(t.header, "columns %d and %d are both named %s; give `%s` a number", j+1, j+k+2, quote(name), key)
		}
		return j, nil
	}
	if t.header == 0 {
		return 0, t.src.errorf("`%s` has %s, but the file has no header; give a column's number, from 1 to %d", key, quote(name), len(t.names))
	}
	shown := make([]string, len(t.names))
	for j, s := range t.names {
		shown[j] = quote(s)
	}
	return 0, t.src.errorAt(t.header, "`%s` has %s, but the %d columns are %s; the last is %s",
		key, quote(name), len(shown), list(shown), shown[len(shown)-1])
}

// column names column j for a message.
func (t *table) column(j int) string {
	if t.names[j] == "" {
		return fmt.Sprintf("column %d", j+1)
	}
	return fmt.Sprintf("column %d (%s)", j+1, quote(t.names[j]))
}

func (t *table) scan(emit func(*row) error) error {
	var r row
	return t.eachRecord(func(rec *record) error {
		if err := t.parse(rec, &r); err != nil {
			return t.src.errorAt(rec.line, "%w", err)
		}
		return emit(&r)
	})
}

// eachRecord passes on the records of the data, which all have the length of a row.
func (t *table) eachRecord(take func(*record) error) error {
	s := splitter{delimiter: t.delimiter.char, commentFrom: t.cells - 1}
	t.comments = 0
	err := eachLine(t.src, func(l line) error {
		if l.number < t.first {
			return nil
		}
		if !s.quoted && isComment(l.text) {
			t.comments++
			return nil
		}
		done, err := s.add(l)
		if n := len(t.roles); done && (s.len() < n || s.used() > n) {
			err = fmt.Errorf("the row has %s where others have %d, split at each %s; mend it, start it with # to skip it, or set `delimiter`",
				plural(s.len(), "cell"), t.cells, t.delimiter.name)
		}
		if err != nil {
			return t.src.errorAt(s.line, "%w", err)
		}
		if !done {
			return nil
		}
		return take(&s.record)
	})
	if err == nil && s.quoted {
		return t.src.errorAt(s.line, "%w", errUnclosed)
	}
	return err
}

// parse turns a record into a row.
func (t *table) parse(rec *record, r *row) error {
	r.place, r.label, r.index, r.value = rec.line, rec.cell(t.label), r.index[:0], r.value[:0]
	var feature int32
	for j, role := range t.roles {
		if role == roleBlank && len(rec.cell(j)) > 0 {
			return fmt.Errorf("%s is empty above, but here has %s; name it in the header, or drop it with `ignore`", t.column(j), quote(rec.cell(j)))
		}
		if l := t.levels[j]; l != nil {
			if !l.encode(r, feature, rec.cell(j), t.o.Missing) {
				return errors.New("the file changed while it was read")
			}
			feature += int32(len(l.shares))
			continue
		}
		if role == roleCategories {
			return errNeedsSurvey
		} else if role != roleFeature {
			continue
		}
		v, ok := t.decimal.parse(rec.cell(j), rec.line)
		if !ok {
			if err := t.explain(rec, j); err != nil {
				return err
			}
			v = math.NaN()
		}
		if v != 0 {
			r.index, r.value = append(r.index, feature), append(r.value, v)
		}
		feature++
	}
	return nil
}

// explain says why cell j is not a number. It returns nil for a gap that
// `missing` settles.
func (t *table) explain(rec *record, j int) error {
	cell := rec.cell(j)
	if isGap(cell) && t.o.Missing != "" {
		return nil
	}
	has := t.column(j) + " has " + quote(cell)
	switch {
	case !t.surveyed:
		return errNeedsSurvey
	case len(cell) == 0:
		return fmt.Errorf("%s is empty; %s", t.column(j), gapAdvice)
	case isGap(cell):
		return fmt.Errorf("%s, a missing value; %s", has, gapAdvice)
	case isInfinite(cell):
		return fmt.Errorf("%s, which is not finite; mend it, or drop the column with `ignore`", has)
	}
	return fmt.Errorf("%s, but %s", has, t.decimal.conflict()) // the survey has left no other words
}

// advice ends a message about the classes.
func (t *table) advice() string {
	return fmt.Sprintf("; if %s is not the label, set `label`", t.column(t.label))
}

func (t *table) settle(cs *classes) (layout, error) {
	if c := cs.all[0]; t.header == 0 && t.o.Header == "" && len(cs.all) > 2 && c.first == t.first && c.rows == 1 && !c.numeric && cs.all[1].rows > 1 {
		return layout{}, t.src.errorAt(t.first, "the label %s occurs only here; set `header` to true if this line names the columns, or else to false", c)
	}
	if err := t.decimal.settle(t.src, t.delimiter.char); err != nil {
		return layout{}, err
	}
	var features []int
	var ignored []string
	for j, role := range t.roles {
		switch {
		case t.levels[j] != nil:
			features = append(features, slices.Repeat([]int{j}, len(t.levels[j].shares))...)
		case role == roleFeature:
			features = append(features, j)
		case role == roleIgnored:
			ignored = append(ignored, t.column(j))
		}
	}
	form := t.delimiter.name + "s"
	if t.decimal.mark == ',' {
		form += ", decimal commas"
	}
	if t.header > 0 {
		form += fmt.Sprintf(", header on line %d", t.header)
	} else {
		form += ", no header"
	}
	l := layout{
		format: "CSV (" + form + ")", d: len(features), dense: true,
		notes: append([]string{"label in " + t.column(t.label)}, t.levelNotes()...),
		name:  func(j int) string { return t.column(features[j]) },
	}
	if ignored != nil {
		l.notes = append(l.notes, "ignored "+list(ignored))
	}
	if t.skipped > 0 {
		l.notes = append(l.notes, "skipped "+plural(t.skipped, "line")+" above the data")
	}
	if t.comments > 0 { // a row whose first cell starts with # is one too
		l.notes = append(l.notes, "skipped "+plural(t.comments, "comment line")+" among the rows")
	}
	return l, nil
}
