package datafile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"
)

// A record is one row of a table, split into cells without quotes or padding.
type record struct {
	line  int
	cells []string
}

// cell returns cell j, which is empty if the record is shorter.
func (r record) cell(j int) string {
	if j >= len(r.cells) {
		return ""
	}
	return r.cells[j]
}

// used returns the number of cells up to the last that is not empty.
func (r record) used() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// fits reports whether the record has so many cells, and perhaps empty ones after them.
func (r record) fits(width int) bool { return len(r.cells) >= width && r.used() <= width }

var errOpenQuote = errors.New("a quote opens in this row, and does not close at the end of its cell")

// A recordReader reads records with encoding/csv. It feeds that library one line
// at a time, so that it can skip comments, number the lines and limit a row's size.
type recordReader struct {
	src       *source
	nextLine  func() (line, error)
	delimiter rune // a space stands for any run of spaces and tabs
	padding   *regexp.Regexp
	csv       *csv.Reader
	comments  int // lines skipped

	// These describe the record that is being read.
	start      int    // its first line
	text       []byte // its lines so far
	fed        int    // how much of text the library has had
	delimiters int
}

func newRecordReader(src *source, nextLine func() (line, error), delimiter rune) *recordReader {
	r := &recordReader{src: src, nextLine: nextLine, delimiter: delimiter}
	r.padding = regexp.MustCompile(`" +(` + regexp.QuoteMeta(string(delimiter)) + `|$)`)
	r.csv = r.newCSV(r)
	return r
}

func (r *recordReader) newCSV(text io.Reader) *csv.Reader {
	c := csv.NewReader(text)
	c.Comma, c.TrimLeadingSpace = r.delimiter, r.delimiter != '\t'
	c.FieldsPerRecord, c.ReuseRecord = -1, true
	return c
}

// next returns the next record that has something in it, or io.EOF. The slice of cells is reused.
func (r *recordReader) next() (record, error) {
	for {
		r.text, r.fed, r.delimiters = r.text[:0], 0, 0
		cells, err := r.csv.Read()
		// A quote inside a cell, as in 5" disk, is text. Lazy quotes are for this row
		// alone, since with them a quote that is left open swallows the rows below.
		if errors.Is(err, csv.ErrBareQuote) {
			lazy := r.newCSV(bytes.NewReader(r.text))
			lazy.LazyQuotes = true
			cells, err = lazy.Read()
		}
		if errors.Is(err, csv.ErrQuote) {
			return record{}, r.src.errorAt(r.start, "%w", errOpenQuote)
		} else if err != nil {
			return record{}, err
		}
		for j, cell := range cells {
			cells[j] = unquote(trim(cell))
		}
		if rec := (record{r.start, cells}); rec.used() > 0 {
			return rec, nil
		}
	}
}

// Read is for the library.
func (r *recordReader) Read(p []byte) (int, error) {
	for r.fed == len(r.text) {
		l, err := r.nextLine()
		if err == nil {
			err = r.add(l)
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(p, r.text[r.fed:])
	r.fed += n
	return n, nil
}

// add appends a line to the record, unless it is a comment between records.
func (r *recordReader) add(l line) error {
	if len(r.text) == 0 {
		if isComment(l.text) {
			r.comments++
			return nil
		}
		r.start = l.number
	}
	text := strings.TrimSuffix(l.text, "\x1a")
	if r.delimiter == ' ' {
		text = strings.ReplaceAll(trim(text), "\t", " ")
	} else if strings.Contains(text, `" `) { // the library takes no padding after a quote
		text = r.padding.ReplaceAllString(text, `"$1`)
	}
	r.delimiters += strings.Count(text, string(r.delimiter))
	switch {
	case r.delimiters > maxColumns:
		return r.src.errorAt(r.start, "there are more columns than the limit of %d; for wide, sparse data use LIBSVM", maxColumns)
	case len(r.text)+len(text) > maxLineBytes+len("\r\n"):
		return csv.ErrQuote
	}
	r.text = append(append(r.text, text...), '\n')
	return nil
}
