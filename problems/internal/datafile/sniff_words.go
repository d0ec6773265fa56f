package datafile

import (
	"bytes"
	"slices"
)

// Where a table has no numbers, what marks a row is that its words occur again below it.

// wordsPreview splits a sample with the named delimiter, or else with the one that
// gives the most rows of equal length. It returns nil if none finds rows of words.
func wordsPreview(src *source, sample []line, name string) *preview {
	var best *preview
	for _, d := range delimiters {
		p := &preview{delimiter: d, wordsOnly: true}
		if name != "" && name != d.name || p.split(src, sample, MaxColumns) != nil {
			continue
		}
		p.measureWords()
		if _, first := p.topOfWords(""); first < len(p.records) && (best == nil || len(p.rows) > len(best.rows)) {
			best = p
		}
	}
	return best
}

// countOfLength returns how many records have so many cells.
func (p *preview) countOfLength(cells int) (count int) {
	for _, r := range p.records {
		if r.len() == cells {
			count++
		}
	}
	return count
}

// commonestLength returns the number of cells, above 1, that most records have,
// and how many have it.
func (p *preview) commonestLength() (cells, most int) {
	for _, r := range p.records {
		if count := p.countOfLength(r.len()); r.len() > 1 && count > most {
			cells, most = r.len(), count
		}
	}
	return cells, most
}

// splitsPhrases reports whether a split at spaces has found its numbers inside
// levels such as "18 to 24". Another delimiter has then given more records of one
// length, and most records have a word in their middle or with a delimiter in it.
func (p *preview) splitsPhrases(evenest int) bool {
	phrases := 0
	for _, r := range p.records {
		for j := range r.len() {
			cell := r.cell(j)
			if !isNumber(cell) && !isGap(cell) && (j > 0 && j < r.len()-1 || bytes.ContainsAny(cell, ",;|")) {
				phrases++
				break
			}
		}
	}
	return 2*phrases > len(p.records) && evenest > p.countOfLength(p.cells)
}

// measureWords fills in cells, width, numeric and rows.
func (p *preview) measureWords() {
	p.cells, _ = p.commonestLength()
	for i := range p.records {
		if r := &p.records[i]; r.len() == p.cells {
			p.width, p.rows = max(p.width, r.used()), append(p.rows, r)
		}
	}
	p.numeric = make([]bool, p.width)
}

// standsApart reports whether each row either shares no word with a record or is
// the same throughout, as where files with one header were joined.
func (p *preview) standsApart(r *record) bool {
	return !slices.ContainsFunc(p.rows, func(other *record) bool {
		same := 0
		for j := range p.width {
			if bytes.Equal(r.cell(j), other.cell(j)) {
				same++
			}
		}
		return same > 0 && same < p.width
	})
}

// topOfWords is top for a table without numbers.
func (p *preview) topOfWords(header string) (names, first int) {
	const mostLinesAbove = 20
	names = -1
	for i := range p.records[:min(len(p.records), mostLinesAbove)] {
		r := &p.records[i]
		words, recurring := 0, 0
		for j := range min(r.len(), p.width) {
			if !isGap(r.cell(j)) {
				words++
			}
			if p.recurs(i, j) {
				recurring++
			}
		}
		wide := words > 1 && 2*words > p.width && r.len() >= p.width-1 && r.used() <= p.width
		switch {
		case wide && names < 0 && header == "true":
			return i, i + 1
		case wide && names < 0 && header == "" && p.standsApart(r):
			names = i
		case recurring > 0 && 2*recurring >= words, wide && header == "false":
			return names, i
		case wide && names >= 0: // a row with rare words, or else this is no table
			if recurring > 0 {
				return names, i
			}
			return -1, len(p.records)
		case wide:
			names = i
		}
	}
	return -1, len(p.records)
}
