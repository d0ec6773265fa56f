package figure

import (
	"fmt"
	"slices"
	"strings"
)

var ellipsis = text{{r: '…', width: 1}}

// shorten cuts out the middle of a text that is too wide, since labels tend to
// differ at their ends.
func (t text) shorten(size, width float64) text {
	if t.fitting(size, width) == len(t) {
		return t
	}
	half := (width - size) / 2
	backwards := slices.Clone(t)
	slices.Reverse(backwards)
	return slices.Concat(t[:t.fitting(size, half)], ellipsis, t[len(t)-backwards.fitting(size, half):])
}

// shortenAll shortens texts so that those which differ still do. If two would
// read alike, it drops the end that they share, and then the start too. As a
// last resort it numbers them.
func (ts typesetter) shortenAll(texts []text, width float64) []text {
	short := make([]text, len(texts))
	for i, t := range texts {
		short[i] = t.shorten(ts.small(), width)
	}
	for round := range 3 {
		before := slices.Clone(short)
		for i, t := range texts {
			var alike []text
			for j, other := range texts {
				if slices.Equal(before[i], before[j]) && !slices.Equal(t, other) {
					alike = append(alike, other)
				}
			}
			switch {
			case len(alike) == 0:
			case round == 0:
				_, end := t.differs(alike)
				short[i] = t.excerpt(0, end).shorten(ts.small(), width)
			case round == 1:
				short[i] = t.excerpt(t.differs(alike)).shorten(ts.small(), width)
			default:
				number := ts.parse(fmt.Sprint("#", i+1))
				short[i] = slices.Concat(t.shorten(ts.small(), width-number.width(ts.small())), number)
			}
		}
	}
	return short
}

// differs returns the part of a text that is left without the start and the end
// that it shares with all the others.
func (t text) differs(others []text) (from, to int) {
	from = len(t)
	for _, other := range others {
		start, end, most := 0, 0, min(len(t), len(other))
		for start < most && t[start] == other[start] {
			start++
		}
		for end < most && t[len(t)-1-end] == other[len(other)-1-end] {
			end++
		}
		from, to = min(from, start), max(to, len(t)-end)
	}
	return from, max(from, to)
}

// excerpt returns a part of a text with a few letters on either side of it.
func (t text) excerpt(from, to int) text {
	const context = 2
	if to+context+1 < len(t) {
		t = slices.Concat(t[:to+context], ellipsis)
	}
	if from > context+1 {
		t = slices.Concat(ellipsis, t[from-context:])
	}
	return t
}

// shortLabels returns labels that fit a width and are as distinct as they were.
func (ts typesetter) shortLabels(labels []string, width float64) []string {
	texts := make([]text, len(labels))
	for i, label := range labels {
		texts[i] = ts.parse(label)
	}
	short := slices.Clone(labels)
	for i, t := range ts.shortenAll(texts, width) {
		if !slices.Equal(t, texts[i]) {
			short[i] = t.label()
		}
	}
	return short
}

// label undoes parse.
func (t text) label() string {
	var b strings.Builder
	for i, l := range t {
		if l.raised && (i == 0 || !t[i-1].raised) {
			b.WriteString("^{")
		}
		b.WriteRune(l.r)
		if l.raised && (i == len(t)-1 || !t[i+1].raised) {
			b.WriteString("}")
		}
	}
	return b.String()
}
