package datafile

import (
	"bytes"
	"errors"
	"fmt"
)

// A record is one row of a table, split into cells without quotes or padding.
type record struct {
	line int
	text []byte  // the cells, end to end
	ends []int32 // where each cell ends in text
}

func (r *record) len() int { return len(r.ends) }

// cell returns cell j, which is empty if the record is shorter.
func (r *record) cell(j int) []byte {
	if j >= len(r.ends) {
		return nil
	}
	var start int32
	if j > 0 {
		start = r.ends[j-1]
	}
	return unquote(trim(r.text[start:r.ends[j]]))
}

// used returns the number of cells up to the last that is not empty.
func (r *record) used() int {
	n := r.len()
	for n > 0 && len(r.cell(n-1)) == 0 {
		n--
	}
	return n
}

// unquote removes a pair of quotes round a word.
func unquote(b []byte) []byte {
	if n := len(b); n >= 2 && b[0] == b[n-1] && (b[0] == '\'' || b[0] == '"') {
		return b[1 : n-1]
	}
	return b
}

// A splitter turns lines into records. It stands in for encoding/csv, which
// takes neither padding after a quote, nor runs of spaces as one delimiter, nor
// lone CRs, and has no bound on a row's size.
type splitter struct {
	delimiter byte // a space stands for any run of spaces and tabs
	// From this cell on, a # between spaces starts a comment. Before it, one may
	// be part of a name or a text.
	commentFrom int

	record
	quoted bool // the last line ended inside quotes
}

// add takes the next line, and reports whether it completes a record that has
// something in it.
func (s *splitter) add(l line) (bool, error) {
	if s.quoted {
		if len(s.text)+len(l.text) > MaxLineBytes {
			return false, errUnclosed
		}
		s.text = append(s.text, '\n')
	} else {
		if isComment(l.text) {
			return false, nil
		}
		s.line, s.text, s.ends = l.number, s.text[:0], s.ends[:0]
	}
	for rest, more := l.text, true; more; {
		if len(s.ends) > MaxColumns {
			return false, fmt.Errorf("there are more columns than the limit of %d; for wide, sparse data use LIBSVM", MaxColumns)
		}
		if rest, more = s.addCell(rest); s.quoted {
			return false, nil
		}
		s.ends = append(s.ends, int32(len(s.text)))
	}
	return s.used() > 0, nil
}

var errUnclosed = errors.New("a quote opens here and is not closed")

// addCell copies one cell. It returns what follows, and whether that is a cell.
func (s *splitter) addCell(text []byte) (rest []byte, more bool) {
	if !s.quoted {
		text = s.skipPadding(text)
		if s.quoted = len(text) > 0 && text[0] == '"'; s.quoted {
			text = text[1:]
		}
	}
	for s.quoted {
		inside, after, closed := bytes.Cut(text, []byte(`"`))
		s.text = append(s.text, inside...)
		if !closed {
			return nil, false
		}
		text = after
		if s.quoted = len(text) > 0 && text[0] == '"'; s.quoted { // "" is one quote
			s.text, text = append(s.text, '"'), text[1:]
		}
	}
	i := 0
	for ; i < len(text) && text[i] != s.delimiter && (s.delimiter != ' ' || text[i] != '\t'); i++ {
		if text[i] == '#' && len(s.ends) >= s.commentFrom && i > 0 && isSpace(text[i-1]) && startsComment(text[i:]) {
			text = text[:i]
			break
		}
	}
	s.text = append(s.text, text[:i]...)
	if i == len(text) {
		return nil, false
	}
	rest = s.skipPadding(text[i+1:])
	return rest, s.delimiter != ' ' || len(rest) > 0 && !startsComment(rest)
}

func startsComment(text []byte) bool { return len(text) > 1 && text[0] == '#' && isSpace(text[1]) }

func (s *splitter) skipPadding(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && s.delimiter != '\t') {
		text = text[1:]
	}
	return text
}
