package datafile

import (
	"cmp"
	"errors"
	"io"
	"slices"
)

type delimiter struct {
	name string
	char rune
}

// delimiters is in order of preference, for a file that several would split.
var delimiters = []delimiter{{"tab", '\t'}, {"semicolon", ';'}, {"comma", ','}, {"pipe", '|'}, {"space", ' '}}

// A preview is the top of a table, split at one delimiter.
type preview struct {
	delimiter delimiter
	records   []record
	rows      []record // the records that have the commonest length
	width     int      // that length, without the cells at the end that are always empty
	numeric   []bool   // whether each column is mostly numbers
}

// nearlyAsEven is the share of the best delimiter's rows that another must give to
// compete with it. A title or a few odd rows make the counts differ.
const nearlyAsEven = 0.8

// choosePreview splits a sample at the named delimiter. Without a name, it takes
// those that give about the most rows of one length, and of them the one that
// finds the most numbers, and then the most rows.
func choosePreview(src *source, sample []line, name string) (*preview, error) {
	var previews []*preview
	var failure error
	mostRows := 0
	for _, d := range delimiters {
		if name != "" && name != d.name {
			continue
		}
		records, err := splitSample(src, sample, d.char)
		p := newPreview(d, records)
		previews, failure, mostRows = append(previews, p), cmp.Or(failure, err), max(mostRows, len(p.rows))
	}
	if mostRows == 0 {
		return nil, cmp.Or(failure, noTable(src, sample))
	}
	previews = slices.DeleteFunc(previews, func(p *preview) bool { return float64(len(p.rows)) < nearlyAsEven*float64(mostRows) })
	return slices.MaxFunc(previews, func(a, b *preview) int {
		return cmp.Or(a.numbers()-b.numbers(), len(a.rows)-len(b.rows))
	}), nil
}

func noTable(src *source, sample []line) error {
	last := sample[len(sample)-1]
	return src.errorAt(last.number, "found no row with a label and a feature up to here, where the file has %s; "+
		"features must be numbers or recurring words, in LIBSVM, CSV or IDX form (see `format` and `delimiter`)", quote(last.text))
}

// splitSample returns the records that can be read, and the error of the first that cannot.
func splitSample(src *source, sample []line, delimiter rune) (records []record, failure error) {
	reader := newRecordReader(src, func() (line, error) {
		if len(sample) == 0 {
			return line{}, io.EOF
		}
		l := sample[0]
		sample = sample[1:]
		return l, nil
	}, delimiter)
	for {
		switch r, err := reader.next(); {
		case errors.Is(err, io.EOF):
			return records, failure
		case err != nil:
			failure = cmp.Or(failure, err)
		default:
			records = append(records, record{r.line, slices.Clone(r.cells)})
		}
	}
}

func newPreview(d delimiter, records []record) *preview {
	p := &preview{delimiter: d, records: records}
	byLength := map[int][]record{}
	for _, r := range records {
		n := len(r.cells)
		if byLength[n] = append(byLength[n], r); n > 1 && len(byLength[n]) >= len(p.rows) {
			p.rows = byLength[n]
		}
	}
	for _, r := range p.rows {
		p.width = max(p.width, r.used())
	}
	// What stands above the first number is a title or a header, and says nothing of the columns.
	first := slices.IndexFunc(p.rows, func(r record) bool { return slices.ContainsFunc(r.cells, isNumber) })
	for j := range p.width {
		numbers, words := 0, 0
		for _, r := range p.rows[max(first, 0):] {
			if isNumber(r.cells[j]) {
				numbers++
			} else if !isGap(r.cells[j]) {
				words++
			}
		}
		p.numeric = append(p.numeric, numbers > 0 && numbers >= words)
	}
	return p
}

// numbers returns how many columns hold numbers. Where spaces leave words in the
// middle of a row, the numbers do not count: they may be parts of a phrase, as in "18 to 24".
func (p *preview) numbers() (count int) {
	for j, numeric := range p.numeric {
		if numeric {
			count++
		} else if p.delimiter.char == ' ' && j > 0 && j < p.width-1 {
			return 0
		}
	}
	return count
}
