// Package datafile reads two-class data sets from LIBSVM, CSV and IDX files,
// plain or compressed, into a sparse matrix.
//
// A file is read twice: once to check it and count, in little memory, and once
// to fill arrays of the exact size. A table with columns of words takes one more
// reading, to find their levels.
package datafile

import (
	"errors"
	"fmt"
	"strings"
)

// The limits on what Read accepts.
const (
	// MaxRows is the most rows in a file.
	MaxRows = 1 << 26
	// MaxFeatures is the largest d, and the largest LIBSVM index.
	MaxFeatures = 1 << 24
	// MaxColumns is the most columns in a CSV file.
	MaxColumns = 1 << 18
	// MaxRowValues is the most values in an IDX item, or pairs in a LIBSVM row.
	MaxRowValues = 1 << 20
	// MaxNonZeros is the most values that a Set stores. Each takes 12 bytes.
	MaxNonZeros = 1 << 29
	// MaxClasses is the most distinct labels.
	MaxClasses = 1000
	// MaxLevels is the most distinct values in a column of categories.
	MaxLevels = 1 << 16
	// MaxLabelBytes is the longest label, or level.
	MaxLabelBytes = 256
	// MaxLineBytes is the longest line, or CSV row where quotes span lines.
	MaxLineBytes = 8 << 20
	// MaxBytes is the largest size of a file after decompression.
	MaxBytes = 16 << 30
	// MaxExpansion is the largest ratio of decompressed to compressed size.
	// It applies once FreeExpansionBytes have come out.
	MaxExpansion = 400
	// FreeExpansionBytes is how far any file may expand, whatever its ratio.
	FreeExpansionBytes = 8 << 20
	// MaxDictionaryBytes is the largest xz dictionary, which is that of xz -9.
	MaxDictionaryBytes = 64 << 20
)

// Set is a data set in compressed sparse row form. Row i has the values
// Value[Start[i]:Start[i+1]], in the columns at the same places of Index.
type Set struct {
	Rows, D  int
	Start    []int32   // Rows+1 offsets
	Index    []int32   // from 0, rising within a row
	Value    []float64 // finite and not zero
	Positive []bool    // whether each row's label is +1

	// Description says in one line what was read and what was left out.
	Description string
	// Uneven names two columns whose sizes differ by orders of magnitude, or is empty.
	Uneven string
	// SHA256 is the checksum of the file's bytes, in hexadecimal.
	SHA256 string
	// LabelsSHA256 is that of the labels file of IDX data, and otherwise empty.
	LabelsSHA256 string
}

// A row is one example as a parser found it. Its slices are reused.
type row struct {
	place int // the line, or for IDX the item, from 1
	label []byte
	index []int32
	value []float64 // not zero; NaN marks a gap
}

// A parser reads one format.
type parser interface {
	// scan passes every row to emit. Until settle has been called, only the
	// labels, the gaps and the number of values are final.
	scan(emit func(*row) error) error
	// settle decides, after one scan, what depends on the whole file.
	settle(*classes) (layout, error)
}

// A layout is what a parser learnt about its file.
type layout struct {
	format string
	d      int
	notes  []string // for the description
	dense  bool     // the format spells out its zeros, so scaling may centre it
	name   func(feature int) string
}

// Read reads the data file at path. It tells the format and the compression
// from the contents. Its errors are marked as bad input, and name the file, the
// line, the cause and any key that settles it.
func Read(path string, o Options) (*Set, error) {
	src, err := openSource(path)
	if err != nil {
		return nil, err
	}
	defer src.close()
	return read(src, o, openSource)
}

// read is Read for an open file. It opens IDX labels with open.
func read(src *source, o Options, open func(string) (*source, error)) (*Set, error) {
	if err := o.check(); err != nil {
		return nil, src.errorf("%w", err)
	}
	p, err := newParser(src, o, open)
	if err != nil {
		return nil, err
	}
	b, err := countRows(src, p, o)
	if t, ok := p.(*table); ok && errors.Is(err, errNeedsSurvey) {
		if err = t.survey(); err == nil {
			b, err = countRows(src, p, o)
		}
	}
	if err != nil {
		return nil, err
	}
	if err := b.checkRows(); err != nil {
		return nil, err
	}
	l, err := p.settle(b.classes)
	if err != nil {
		return nil, err
	}
	if err := b.classes.choose(o.Positive); err != nil {
		return nil, err
	}
	if o.Features > 0 && o.Features < l.d {
		return nil, src.errorf("the file has %d features, but `features` is %d; raise it, or drop columns with `ignore`", l.d, o.Features)
	}
	if l.d == 0 {
		return nil, src.errorf("there are labels but no features")
	}
	s, err := b.fill(p, l)
	if err != nil {
		return nil, err
	}
	s.D = max(l.d, o.Features)
	notes := append([]string{l.format, fmt.Sprintf("%d rows", s.Rows), fmt.Sprintf("d = %d", s.D)}, l.notes...)
	notes = append(notes, b.notes()...)
	if o.Scale {
		notes = append(notes, s.scale(l.d, l.dense))
	}
	s.Description = strings.Join(notes, ", ") + "; " + b.classes.describe()
	if x, ok := p.(*idx); ok {
		s.LabelsSHA256 = x.labelsSum
	} else if !o.Scale { // the pixels of an image share one scale
		s.Uneven = s.unevenness(l)
	}
	if s.SHA256, err = src.checksum(); err != nil {
		return nil, err
	}
	return s, nil
}

// countRows does the first scan.
func countRows(src *source, p parser, o Options) (*builder, error) {
	b := &builder{src: src, missing: o.Missing, classes: newClasses(src)}
	if t, ok := p.(*table); ok {
		b.classes.advice = t.advice()
	}
	return b, p.scan(b.count)
}

// newParser picks the parser for a file.
func newParser(src *source, o Options, open func(string) (*source, error)) (parser, error) {
	r, err := src.open()
	if err != nil {
		return nil, err
	}
	head, _ := r.Peek(4) // a failure comes back with the next read
	format := o.Format
	if format == "" && isIDX(head) {
		format = "idx"
	}
	var sample []line
	if format != "idx" {
		if sample, err = sampleLines(src); err != nil {
			return nil, err
		}
	}
	if format == "" {
		format = "csv"
		if isLIBSVM(sample) {
			format = "libsvm"
		}
	}
	if err := o.checkFor(format); err != nil {
		return nil, src.errorf("%w", err)
	}
	switch format {
	case "idx":
		return newIDX(src, o, open)
	case "libsvm":
		return newLIBSVM(src, o)
	}
	return newTable(src, o, sample)
}

// plural writes a count with its noun.
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// list joins the first few items.
func list(items []string) string {
	const shown = 12
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
