// Package datafile reads two-class data sets from LIBSVM, CSV and IDX files,
// plain or compressed, into a sparse matrix.
//
// A file is read twice: once to check it and count, in little memory, and once
// to fill arrays of the exact size. A table with columns of words takes one more
// reading, to find their levels, and so does one with a column that may be an id.
package datafile

import (
	"errors"
	"fmt"
	"strings"
)

// The limits on what Read accepts.
const (
	maxRows       = 1 << 26
	maxFeatures   = 1 << 24 // also the largest LIBSVM index
	maxColumns    = 1 << 18 // of a CSV file
	maxRowValues  = 1 << 20 // in an IDX item or a LIBSVM row
	maxNonZeros   = 1 << 29 // each takes 12 bytes
	maxClasses    = 1000
	maxLevels     = 1 << 16 // in a column of categories
	maxAllLevels  = 1 << 20 // in all such columns
	maxLabelBytes = 256     // also of a level
	maxLineBytes  = 8 << 20 // also of a CSV row whose quotes span lines

	maxBytes           = 16 << 30 // after decompression
	maxExpansion       = 400      // by decompression, once freeExpansionBytes have come out
	freeExpansionBytes = 8 << 20
	maxDictionaryBytes = 64 << 20 // that of xz -9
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
	label string
	index []int32
	value []float64 // not zero; NaN marks a gap
}

// add appends a feature's value, unless it is zero.
func (r *row) add(feature int, v float64) {
	if v != 0 {
		r.index, r.value = append(r.index, int32(feature)), append(r.value, v)
	}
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

// Read reads the data file at path, as the keys of a grid say. It tells the format
// and the compression from the contents. Its errors are marked as bad input, and
// name the file, the line, the cause and any key that settles it.
func Read(path string, keys map[string][]string) (*Set, error) {
	o, err := parseOptions(keys)
	if err != nil {
		return nil, err
	}
	src, err := openSource(path)
	if err != nil {
		return nil, err
	}
	defer src.close()
	p, err := newParser(src, o)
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
	if err := b.classes.choose(o.positive); err != nil {
		return nil, err
	}
	if o.features > 0 && o.features < l.d {
		return nil, src.errorf("the file has %d features, but `features` is %d; raise it, or drop columns with `ignore`", l.d, o.features)
	}
	if l.d == 0 {
		return nil, src.errorf("there are labels but no features")
	}
	s, err := b.fill(p, l)
	if err != nil {
		return nil, err
	}
	s.D = max(l.d, o.features)
	notes := append([]string{l.format, fmt.Sprintf("%d rows", s.Rows), fmt.Sprintf("d = %d", s.D)}, l.notes...)
	notes = append(notes, b.notes()...)
	if o.scale == "true" {
		notes = append(notes, s.scale(l.d, l.dense))
	}
	s.Description = strings.Join(notes, ", ") + "; " + b.classes.describe()
	if x, ok := p.(*idx); ok {
		s.LabelsSHA256 = x.labelsSum
	} else if o.scale != "true" { // the pixels of an image share one scale
		s.Uneven = s.unevenness(l)
	}
	if s.SHA256, err = src.checksum(); err != nil {
		return nil, err
	}
	return s, nil
}

// countRows does the first scan.
func countRows(src *source, p parser, o options) (*builder, error) {
	b := &builder{src: src, missing: o.missing, classes: newClasses(src)}
	if t, ok := p.(*table); ok {
		b.classes.advice = t.advice()
	}
	return b, p.scan(b.count)
}

// newParser picks the parser for a file.
func newParser(src *source, o options) (parser, error) {
	r, err := src.open()
	if err != nil {
		return nil, err
	}
	head, _ := r.Peek(4) // a failure comes back with the next read
	format := o.format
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
		return newIDX(src, o)
	case "libsvm":
		return newLIBSVM(src, o)
	}
	return newTable(src, o, sample)
}
