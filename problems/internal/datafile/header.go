package datafile

import (
	"slices"
	"strconv"
	"strings"
)

// noHeader stands for the place of a header that is not there.
const noHeader = -1

// findHeader returns the record with the column names, and the first row of data.
// What lies above that row is a title, a header or a line of units. header is the
// value of that key, and wanted holds the columns that other keys name.
func (p *preview) findHeader(header string, wanted []string) (names, first int) {
	if !slices.Contains(p.numeric, true) {
		return p.findHeaderOfWords(header)
	}
	names = noHeader
	best := 0
	for i, r := range p.records {
		t := p.tally(r)
		// A header may call the label "spam", and so may its rows.
		allNames := names == noHeader && t.numbers == 0 && t.words > 1
		isRow := r.fits(p.width) && t.numbers > 0 && t.words == 0 && 2*t.filled > p.width
		isNames := p.mayName(r) && t.numbers == 0 && t.words > 0 && t.filled > 1
		if isRow || !allNames && p.recurring(r) > 0 || isNames && header == "false" {
			break
		}
		if isNames {
			score := t.filled
			if mentions(r, wanted) {
				score += p.width
			}
			// Of equals, the first is the names and the next the units, unless a
			// blank line sets the first apart as a title.
			if score > best || score == best && r.line > p.records[names].line+1 {
				names, best = i, score
			}
			first = i + 1
		} else if first == i && names == noHeader && p.isTitle(r, t) {
			first = i + 1
		}
	}
	if names == noHeader && header != "false" && first < len(p.records) { // the names may be numbers
		r := p.records[first]
		if header == "true" || p.recurring(r) == 0 && (mentions(r, wanted) || p.countsColumns(r)) {
			return first, first + 1
		}
	}
	return names, first
}

// findHeaderOfWords is findHeader for a table without numbers. There, what marks a
// row is that most of its words occur again below it.
func (p *preview) findHeaderOfWords(header string) (names, first int) {
	for i, r := range p.records {
		filled := p.tally(r).filled
		switch wide := p.mayName(r) && filled > 1 && 2*filled > p.width; {
		case wide && header == "true":
			return i, i + 1
		case 2*p.recurring(r) >= filled, wide && header == "false":
			return noHeader, i
		case wide:
			return i, i + 1
		}
	}
	return noHeader, len(p.records)
}

// mayName reports whether a record has the length of a header. R leaves out the first name.
func (p *preview) mayName(r record) bool { return r.fits(p.width) || len(r.cells) == p.width-1 }

// A tally counts the cells of a record.
type tally struct {
	filled  int // not empty
	numbers int
	words   int // in columns of numbers
}

func (p *preview) tally(r record) (t tally) {
	for j, cell := range r.cells {
		if cell != "" {
			t.filled++
		}
		if isNumber(cell) {
			t.numbers++
		} else if (j >= p.width || p.numeric[j]) && !isGap(cell) && !isInfinite(cell) {
			t.words++
		}
	}
	return t
}

// recurring returns how many words of a record occur again below it, in columns of words.
func (p *preview) recurring(r record) (count int) {
	for j, numeric := range p.numeric {
		if !numeric && p.recurs(r, j) {
			count++
		}
	}
	return count
}

// recurs reports whether cell j of a record is in a later row. A copy of the whole
// record does not count, as files that were joined repeat their header.
func (p *preview) recurs(r record, j int) bool {
	return !isGap(r.cell(j)) && slices.ContainsFunc(p.rows, func(later record) bool {
		return later.line > r.line && later.cells[j] == r.cell(j) && !slices.Equal(later.cells, r.cells)
	})
}

// isTitle reports whether a record starts with text and lacks the shape of a row.
func (p *preview) isTitle(r record, t tally) bool {
	start := r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })]
	if isNumber(start) || isGap(start) {
		return !r.fits(p.width) && t.words > t.numbers
	}
	return 2*t.numbers <= t.filled && (!r.fits(p.width) || 2*t.filled <= p.width)
}

// mentions reports whether a record has one of the names, numbers aside.
func mentions(r record, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return name != "" && !isNumber(name) && slices.ContainsFunc(r.cells, func(cell string) bool { return strings.EqualFold(cell, name) })
	})
}

// countsColumns reports whether a record is the header that pandas gives to an
// array: 0, 1, 2 and so on, perhaps with the label's name at either end.
func (p *preview) countsColumns(r record) bool {
	const leastRows = 5 // in fewer, a label need not recur
	next, last := 0, p.width-1
	for j := range p.width {
		if r.cell(j) == strconv.Itoa(next) {
			next++
		} else if j > 0 && j < last || isNumber(r.cell(j)) {
			return false
		}
	}
	return next >= 2 && len(p.rows) >= leastRows && !p.recurs(r, last)
}

// commentedHeader returns the header that numpy.savetxt writes, which is a comment
// just above the first row.
func (p *preview) commentedHeader(src *source, sample []line, first record) (record, bool) {
	i := slices.IndexFunc(sample, func(l line) bool { return l.number == first.line })
	if i < 1 || !isComment(sample[i-1].text) {
		return record{}, false
	}
	comment := line{sample[i-1].number, strings.TrimLeft(sample[i-1].text, "#%/ \t")}
	records, _ := splitSample(src, []line{comment}, p.delimiter.char) // a comment may hold anything
	if len(records) == 0 || records[0].used() != p.width {
		return record{}, false
	}
	for j, numeric := range p.numeric {
		if numeric && isNumber(records[0].cells[j]) { // a row that was commented out
			return record{}, false
		}
	}
	return records[0], true
}
