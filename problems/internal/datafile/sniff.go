package datafile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

type delimiter struct {
	name string
	char byte
}

// delimiters is in order of preference, for a file that several would split.
var delimiters = []delimiter{{"tab", '\t'}, {"semicolon", ';'}, {"comma", ','}, {"pipe", '|'}, {"space", ' '}}

// A preview is the top of a table, from which its layout is judged.
type preview struct {
	delimiter delimiter
	records   []record
	cells     int       // in a typical row, empty ones at the end included
	width     int       // the same without those that are empty in every row
	numeric   []bool    // whether each column is mostly numbers
	rows      []*record // the records that have the length of a row and a number
	wordsOnly bool      // it has no numbers to go by
	score     int       // how many bytes of the typical rows are numbers
}

// newPreview splits a sample with the named delimiter, or else with the one
// that finds the most numbers in rows of equal length.
func newPreview(src *source, sample []line, name string) (*preview, error) {
	var best *preview
	evenest := 0 // the most records of one length that a delimiter has given so far
	for _, d := range delimiters {
		present := slices.ContainsFunc(sample, func(l line) bool { return bytes.IndexByte(l.text, d.char) >= 0 })
		if name != d.name && (name != "" || !present) {
			continue
		}
		p := &preview{delimiter: d}
		if err := p.split(src, sample, math.MaxInt); err != nil {
			return nil, err
		}
		if d.char == ' ' { // spaces also occur in text, so they must win clearly
			p.score -= p.score / 5
			if p.splitsPhrases(evenest) {
				continue
			}
		}
		_, count := p.commonestLength()
		evenest = max(evenest, count)
		if p.cells > 0 && (best == nil || p.score > best.score) {
			best = p
		}
	}
	// Numbers in a few odd records, such as a title, do not make a table.
	if best == nil || 3*best.countOfLength(best.cells) < len(best.records) {
		if words := wordsPreview(src, sample, name); words != nil && (best == nil || 3*len(words.rows) > 2*len(words.records)) {
			return words, nil
		}
	}
	if best == nil {
		return nil, noTable(src, sample)
	}
	if err := best.split(src, sample, best.cells-1); err != nil {
		return nil, err
	}
	best.measure()
	return best, nil
}

func noTable(src *source, sample []line) error {
	last := sample[len(sample)-1]
	return src.errorAt(last.number, "found no row with a label and a feature up to here, where the file has %s; "+
		"features must be numbers or recurring words, in LIBSVM, CSV or IDX form (see `format` and `delimiter`)", quote(last.text))
}

// split fills in records, cells and score.
func (p *preview) split(src *source, sample []line, commentFrom int) error {
	s := splitter{delimiter: p.delimiter.char, commentFrom: commentFrom}
	scores := map[int]int{}
	p.records, p.score = nil, 0
	for _, l := range sample {
		if done, err := s.add(l); err != nil {
			return src.errorAt(s.line, "%w", err)
		} else if !done {
			continue
		}
		r := record{s.line, bytes.Clone(s.text), slices.Clone(s.ends)}
		p.records = append(p.records, r)
		if r.len() < 2 {
			continue
		}
		for j := range r.len() {
			if cell := r.cell(j); isNumber(cell) {
				scores[r.len()] += len(cell)
			}
		}
		if scores[r.len()] > p.score {
			p.cells, p.score = r.len(), scores[r.len()]
		}
	}
	// One long row has more numbers than one right row, so the count of rows decides.
	rows := map[int]int{}
	for _, r := range p.records {
		if scores[r.len()] > 0 {
			rows[r.len()]++
		}
	}
	for _, r := range p.records {
		if n := r.len(); rows[n] > rows[p.cells] && 2*scores[n] > p.score {
			p.cells = n
		}
	}
	return nil
}

func isNumber(cell []byte) bool {
	_, ok := anyNumber(cell)
	return ok
}

// measure fills in width, numeric and rows.
func (p *preview) measure() {
	numbers, words := make([]int, p.cells), make([]int, p.cells)
	for _, r := range p.records {
		if r.len() != p.cells {
			continue
		}
		p.width = max(p.width, r.used())
		kinds := make([]bool, p.cells)
		for j := range kinds {
			kinds[j] = isNumber(r.cell(j))
		}
		if !slices.Contains(kinds, true) {
			continue // a title or a header says nothing of the columns
		}
		for j, number := range kinds {
			if number {
				numbers[j]++
			} else if !isGap(r.cell(j)) {
				words[j]++
			}
		}
	}
	for j := range p.width {
		p.numeric = append(p.numeric, numbers[j] > 0 && numbers[j] >= words[j])
	}
	for i := range p.records {
		if r := &p.records[i]; p.fits(r) && p.hasNumber(r) {
			p.rows = append(p.rows, r)
		}
	}
}

// fits reports whether a record has the length of a row.
func (p *preview) fits(r *record) bool { return r.len() >= p.width && r.used() <= p.width }

// A tally counts the cells of a record.
type tally struct {
	filled  int // not empty
	numbers int
	words   int // in columns of numbers
}

func (p *preview) tally(r *record) (t tally) {
	for j := range r.len() {
		cell := r.cell(j)
		if len(cell) > 0 {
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

// recurs reports whether cell j of record i occurs again in a later row.
func (p *preview) recurs(i, j int) bool {
	cell := p.records[i].cell(j)
	return !isGap(cell) && slices.ContainsFunc(p.rows, func(r *record) bool {
		return r.line > p.records[i].line && bytes.Equal(r.cell(j), cell)
	})
}

func (p *preview) hasNumber(r *record) bool {
	for j, numeric := range p.numeric {
		if numeric && isNumber(r.cell(j)) {
			return true
		}
	}
	return false
}

// hasClass reports whether record i shares a word with the rows below it, which
// makes it a row itself, however damaged.
func (p *preview) hasClass(i int) bool {
	for j, numeric := range p.numeric {
		if !numeric && p.recurs(i, j) {
			return true
		}
	}
	return false
}

// top finds the record with the column names, or -1, and the first row of data.
// What lies above that row is a title, a header or a line of units. The names in
// wanted are those that the options mention.
func (p *preview) top(header string, wanted []string) (names, first int) {
	if p.wordsOnly {
		return p.topOfWords(header)
	}
	names = -1
	best := 0
	for i := range p.records {
		r := &p.records[i]
		t := p.tally(r)
		wide := r.len() >= p.width-1 && r.used() <= p.width
		// A header may call the label "spam", and so may its rows.
		allNames := names < 0 && t.numbers == 0 && t.words > 1
		if !allNames && p.hasClass(i) || p.fits(r) && t.numbers > 0 && t.words == 0 && 2*t.filled > p.width {
			break
		}
		if t.numbers == 0 && t.words > 0 && wide && t.filled > 1 {
			if header == "false" {
				break
			}
			score := t.filled
			if mentions(r, wanted) {
				score += p.width
			}
			// Of equals, the first is the names and the next the units, unless a
			// gap sets the first apart as a title.
			if score > best || score == best && r.line > p.records[names].line+1 {
				names, best = i, score
			}
			first = i + 1
		} else if first == i && names < 0 && p.isTitle(r, t) {
			first = i + 1
		}
	}
	if names < 0 && header != "false" && first < len(p.records) {
		r := &p.records[first]
		if header == "true" || mentions(r, wanted) && !p.hasClass(first) || p.countsColumns(first) {
			return first, first + 1
		}
	}
	return names, first
}

// isTitle reports whether a record starts with text and lacks the shape of a row.
func (p *preview) isTitle(r *record, t tally) bool {
	j := 0
	for len(r.cell(j)) == 0 {
		j++
	}
	if isNumber(r.cell(j)) || isGap(r.cell(j)) {
		return !p.fits(r) && t.words > t.numbers
	}
	return 2*t.numbers <= t.filled && (!p.fits(r) || 2*t.filled <= p.width)
}

// mentions reports whether a record has one of the names, numbers aside.
func mentions(r *record, names []string) bool {
	for _, name := range names {
		if name == "" || isNumber([]byte(name)) {
			continue
		}
		for j := range r.len() {
			if strings.EqualFold(string(r.cell(j)), name) {
				return true
			}
		}
	}
	return false
}

// countsColumns reports whether record i is the header that pandas gives to an
// array: 0, 1, 2 and so on, perhaps with the label's name at either end.
func (p *preview) countsColumns(i int) bool {
	r, next, last := &p.records[i], 0, p.width-1
	for j := range p.width {
		if string(r.cell(j)) == strconv.Itoa(next) {
			next++
		} else if j > 0 && j < last || isNumber(r.cell(j)) {
			return false
		}
	}
	return next >= 2 && len(p.records)-i > 4 && !p.recurs(i, last) && !p.hasClass(i)
}

// commentedNames returns the header that numpy.savetxt writes, a comment just
// above the first row, or nil.
func (p *preview) commentedNames(sample []line, first int) *record {
	i := slices.IndexFunc(sample, func(l line) bool { return l.number == p.records[first].line })
	if i < 1 || !isComment(sample[i-1].text) {
		return nil
	}
	s := splitter{delimiter: p.delimiter.char, commentFrom: math.MaxInt}
	done, _ := s.add(line{sample[i-1].number, bytes.TrimLeft(sample[i-1].text, "#%/ \t")}) // not done on an error
	if !done || s.used() != p.width || p.hasNumber(&s.record) {
		return nil
	}
	return &s.record
}

// isEmpty reports whether column j is empty from record first on.
func (p *preview) isEmpty(first, j int) bool {
	return !slices.ContainsFunc(p.records[first:], func(r record) bool { return len(r.cell(j)) > 0 })
}

// namesRows reports whether the first column, from record first on, could be the
// row names of pandas or R: words or whole numbers, no two alike.
func (p *preview) namesRows(first int) bool {
	seen := map[string]bool{}
	for _, r := range p.records[first:] {
		cell := r.cell(0)
		if seen[string(cell)] || len(cell) == 0 || isNumber(cell) && !allDigits(cell) {
			return false
		}
		seen[string(cell)] = true
	}
	return true
}
