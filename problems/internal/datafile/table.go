package datafile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// table parses CSV and its relatives.
type table struct {
	src       *source
	o         options
	delimiter delimiter
	decimal   decimalMark
	columns   []*column
	label     int // its place in columns
	header    int // its line, or 0
	lastAbove int // the line of the last record above the data, or 0
	firstRow  int // the line of the first row
	skipped   int // records above the data, apart from the header
	comments  int // lines among the data
	surveyed  bool
}

func newTable(src *source, o options, sample []line) (*table, error) {
	p, err := choosePreview(src, sample, o.delimiter)
	if err != nil {
		return nil, err
	}
	names, first := p.findHeader(o.header, slices.Concat([]string{o.label}, o.ignore, o.categorical, o.keep))
	rows := p.records[first:]
	if len(rows) == 0 {
		return nil, noTable(src, sample)
	}
	t := &table{src: src, o: o, delimiter: p.delimiter, decimal: newDecimalMark(o.decimal), firstRow: rows[0].line, skipped: first}
	for j := range p.width {
		t.columns = append(t.columns, &column{number: j + 1})
	}
	if first > 0 {
		t.lastAbove = p.records[first-1].line
	}
	if names != noHeader {
		t.skipped--
		err = t.nameColumns(p.records[names], rows)
	} else if header, ok := p.commentedHeader(src, sample, rows[0]); ok && o.header != "false" {
		err = t.nameColumns(header, rows)
	}
	if err != nil {
		return nil, err
	}
	t.markBlanks(rows)
	if err := t.applyKeys(); err != nil {
		return nil, err
	}
	return t, t.leaveOutIdentifiers(rows)
}

// eachRecord passes on the records of the data, which all have the length of a row.
func (t *table) eachRecord(take func(record) error) error {
	lines, err := newLineReader(t.src)
	if err != nil {
		return err
	}
	records := newRecordReader(t.src, lines.next, t.delimiter.char)
	for {
		r, err := records.next()
		switch {
		case errors.Is(err, io.EOF):
			t.comments = records.comments
			return nil
		case records.start <= t.lastAbove && (err == nil || errors.Is(err, errOpenQuote)):
			continue // a title may hold anything
		case err != nil:
			return err
		case !r.fits(len(t.columns)):
			return t.src.errorAt(r.line, "the row has %s where others have %d, split at each %s; mend it, start it with # to skip it, or set `delimiter`",
				plural(len(r.cells), "cell"), len(t.columns), t.delimiter.name)
		case r.line == t.firstRow:
			records.comments = 0
		}
		if err := take(r); err != nil {
			return err
		}
	}
}

func (t *table) scan(emit func(*row) error) error {
	var r row
	return t.eachRecord(func(rec record) error {
		r.place, r.label, r.index, r.value = rec.line, rec.cells[t.label], r.index[:0], r.value[:0]
		if err := t.parse(rec, &r); err != nil {
			return t.src.errorAt(rec.line, "%w", err)
		}
		return emit(&r)
	})
}

// parse adds the features of a record to a row.
func (t *table) parse(rec record, r *row) error {
	feature := 0
	for j, c := range t.columns {
		switch cell := rec.cells[j]; {
		case c.levels != nil:
			if !c.levels.encode(r, feature, cell, t.o.missing) {
				return errChanged
			}
			feature += len(c.levels.shares)
		case c.role == roleFeature:
			v, ok := t.decimal.parse(cell, rec.line)
			if !ok && (!isGap(cell) || t.o.missing == "") {
				return t.notNumber(c, cell)
			} else if !ok {
				v = math.NaN()
			}
			r.add(feature, v)
			feature++
		case c.role == roleCategories:
			return errNeedsSurvey
		case c.role == roleBlank && cell != "":
			return fmt.Errorf("%s is empty above, but here has %s; name it in the header, or drop it with `ignore`", c, quote(cell))
		}
	}
	return nil
}

// notNumber says why a cell is not a number.
func (t *table) notNumber(c *column, cell string) error {
	switch {
	case !t.surveyed:
		return errNeedsSurvey
	case cell == "":
		return fmt.Errorf("%s is empty; %s", c, gapAdvice)
	case isGap(cell):
		return fmt.Errorf("%s has %s, a missing value; %s", c, quote(cell), gapAdvice)
	case isInfinite(cell):
		return fmt.Errorf("%s has %s, which is not finite; mend it, or drop the column with `ignore`", c, quote(cell))
	}
	return fmt.Errorf("%s has %s, but %s", c, quote(cell), t.decimal.conflict()) // the survey has left no other words
}

// advice ends a message about the classes.
func (t *table) advice() string {
	return fmt.Sprintf("; if %s is not the label, set `label`", t.columns[t.label])
}

func (t *table) settle(cs *classes) (layout, error) {
	if c := cs.all[0]; t.header == 0 && t.o.header == "" && len(cs.all) > 2 && c.first == t.firstRow && c.rows == 1 && !c.numeric && cs.all[1].rows > 1 {
		return layout{}, t.src.errorAt(t.firstRow, "the label %s occurs only here; set `header` to true if this line names the columns, or else to false", c)
	}
	if err := t.decimal.settle(t.src, t.delimiter.char); err != nil {
		return layout{}, err
	}
	var features []*column
	for _, c := range t.columns {
		if c.levels != nil {
			features = append(features, slices.Repeat([]*column{c}, len(c.levels.shares))...)
		} else if c.role == roleFeature {
			features = append(features, c)
		}
	}
	if ids := t.withRole(roleIdentifier); len(features) == 0 && ids != "" {
		return layout{}, t.src.errorf("there are no features beside %s, which looks like an id; name it under `keep` to use it", ids)
	}
	return layout{
		format: t.format(), d: len(features), dense: true, notes: t.notes(),
		name: func(j int) string { return features[j].String() },
	}, nil
}

// withRole lists the columns that have a role.
func (t *table) withRole(r role) string {
	var names []string
	for _, c := range t.columns {
		if c.role == r {
			names = append(names, c.String())
		}
	}
	return list(names)
}

func (t *table) format() string {
	form := t.delimiter.name + "s"
	if t.decimal.mark == ',' {
		form += ", decimal commas"
	}
	if t.header == 0 {
		return fmt.Sprintf("CSV (%s, no header)", form)
	}
	return fmt.Sprintf("CSV (%s, header on line %d)", form, t.header)
}

func (t *table) notes() []string {
	notes := append([]string{"label in " + t.withRole(roleLabel)}, t.levelNotes()...)
	if ids := t.withRole(roleIdentifier); ids != "" {
		notes = append(notes, "left out "+ids+" as an id (see `keep`)")
	}
	if ignored := t.withRole(roleIgnored); ignored != "" {
		notes = append(notes, "ignored "+ignored)
	}
	if t.skipped > 0 {
		notes = append(notes, "skipped "+plural(t.skipped, "line")+" above the data")
	}
	if t.comments > 0 { // a row whose first cell starts with # is one too
		notes = append(notes, "skipped "+plural(t.comments, "comment line")+" among the rows")
	}
	return notes
}
