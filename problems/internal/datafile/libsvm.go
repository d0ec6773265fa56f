package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// libsvm parses lines of the form "label index:value index:value …".
type libsvm struct {
	src     *source
	o       options
	ignored []int

	base    int
	largest int // index, or -1
	hasZero bool
	titles  int
	entries []entry
}

type entry struct {
	index int
	value float64
}

func newLIBSVM(src *source, o options) (*libsvm, error) {
	ignored, err := ignoredNumbers(src, o.ignore)
	return &libsvm{src: src, o: o, ignored: ignored, largest: -1}, err
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

// nextWord splits off the first word of text. A comment ends the words.
func nextWord(text string) (word, rest string) {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	i := 0
	for i < len(text) && !isSpace(text[i]) && text[i] != '#' {
		i++
	}
	return text[:i], text[i:]
}

// isPair reports whether a word starts like index:value.
func isPair(word string) bool {
	index, _, found := strings.Cut(word, ":")
	return found && (allDigits(strings.TrimPrefix(index, "-")) || index == "qid")
}

// isLIBSVM reports whether most lines of a sample are a label and pairs.
func isLIBSVM(sample []line) bool {
	like, unlike := 0, 0
	for _, l := range sample {
		if isComment(l.text) {
			continue
		}
		label, rest := nextWord(trim(l.text))
		pairs, others := 0, 0
		for word, rest := nextWord(rest); len(word) > 0; word, rest = nextWord(rest) {
			if isPair(word) {
				pairs++
			} else {
				others++
			}
		}
		// A CSV row with a time of day in it has one word that looks like a pair.
		if delimited := strings.ContainsAny(label, ",;|"); pairs > others && (pairs > 1 || !delimited) {
			like++
		} else if others > 0 || delimited {
			unlike++
		}
	}
	return like > 0 && like >= unlike
}

// isTitle reports whether a line is several words, and no attempt at a row.
func isTitle(label, rest string) bool {
	if isNumber(label) {
		return false
	}
	word, _ := nextWord(rest)
	return len(word) > 0 && !strings.Contains(word, ":") || strings.HasSuffix(label, ":")
}

func (p *libsvm) scan(emit func(*row) error) error {
	lines, err := newLineReader(p.src)
	if err != nil {
		return err
	}
	var r row
	p.titles = 0
	for {
		l, err := lines.next()
		label, rest := nextWord(trim(l.text))
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case isComment(l.text):
			continue
		case r.place == 0 && isTitle(label, rest):
			p.titles++
			continue
		case strings.Contains(label, ":"):
			return p.src.errorAt(l.number, "the row starts with %s and has no label", quote(label))
		case strings.Contains(label, ","):
			return p.src.errorAt(l.number, "the row has several labels, %s, but needs one; for a table, set `format: csv`", quote(label))
		}
		if err := p.parse(rest); err != nil {
			return p.src.errorAt(l.number, "%w", err)
		}
		r.place, r.label, r.index, r.value = l.number, unquote(label), r.index[:0], r.value[:0]
		for _, e := range p.entries {
			before, _ := slices.BinarySearch(p.ignored, e.index)
			r.add(e.index-p.base-before, e.value)
		}
		if err := emit(&r); err != nil {
			return err
		}
	}
}

// parse reads the pairs of a row into p.entries, sorted.
func (p *libsvm) parse(text string) error {
	p.entries = p.entries[:0]
	rising := true
	for word, rest := nextWord(text); len(word) > 0; word, rest = nextWord(rest) {
		digits, cell, found := strings.Cut(word, ":")
		if found && digits == "qid" {
			continue
		}
		if !found || !allDigits(digits) {
			return fmt.Errorf("%s is not index:value with a whole index of 0 or more; for a table, set `format: csv`", quote(word))
		}
		index, err := p.index(digits)
		if err != nil {
			return err
		}
		if _, ignored := slices.BinarySearch(p.ignored, index); ignored {
			continue
		}
		v, ok := parseNumber(cell, '.')
		switch {
		case ok && strings.IndexByte(cell, ',') < 0:
		case isInfinite(cell):
			return fmt.Errorf("the value in %s is not finite", quote(word))
		case !isGap(cell):
			return fmt.Errorf("the value in %s is not a number with a decimal point; mend it, or drop the feature with `ignore`", quote(word))
		case p.o.missing == "":
			return fmt.Errorf("the value in %s is missing; %s", quote(word), gapAdvice)
		default:
			v = math.NaN()
		}
		if len(p.entries) == maxRowValues {
			return fmt.Errorf("the row has more values than the limit of %d", maxRowValues)
		}
		rising = rising && (len(p.entries) == 0 || p.entries[len(p.entries)-1].index < index)
		p.entries = append(p.entries, entry{index, v})
	}
	if rising {
		return nil
	}
	return p.sort()
}

// index reads an index and keeps track of the range of those met.
func (p *libsvm) index(digits string) (int, error) {
	index := 0
	for _, c := range digits {
		if index = 10*index + int(c-'0'); index > maxFeatures {
			return 0, fmt.Errorf("the index %s is above the limit of %d features", quote(digits), maxFeatures)
		}
	}
	if index == 0 && p.o.indexBase == "1" {
		return 0, fmt.Errorf("index 0 occurs, but `index_base` is 1")
	}
	if p.o.features > 0 && index > p.o.features+len(p.ignored) {
		return 0, fmt.Errorf("index %d occurs, but `features` is %d; raise it", index, p.o.features)
	}
	p.hasZero = p.hasZero || index == 0
	p.largest = max(p.largest, index)
	return index, nil
}

// sort orders p.entries and settles the indices that occur twice.
func (p *libsvm) sort() error {
	slices.SortStableFunc(p.entries, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	kept := p.entries[:1]
	for _, e := range p.entries[1:] {
		last := &kept[len(kept)-1]
		switch {
		case e.index != last.index:
			kept = append(kept, e)
		case p.o.duplicates == "":
			return fmt.Errorf("index %d occurs twice; set `duplicates` to sum, first or last", e.index)
		case p.o.duplicates == "last":
			last.value = e.value
		case p.o.duplicates == "sum":
			if last.value += e.value; math.IsInf(last.value, 0) {
				return fmt.Errorf("the sum of the values of index %d is not finite", e.index)
			}
		}
	}
	p.entries = kept
	return nil
}

func (p *libsvm) settle(*classes) (layout, error) {
	if !p.hasZero && p.o.indexBase != "0" {
		p.base = 1
	}
	l := layout{
		format: "LIBSVM",
		d:      max(p.largest+1-p.base-len(p.ignored), 0),
		notes:  []string{"label first on each line", fmt.Sprintf("index base %d", p.base)},
		name:   featureName(p.ignored, p.base),
	}
	if l.d > maxFeatures {
		return l, p.src.errorf("d = %d is above the limit of %d features", l.d, maxFeatures)
	}
	if p.titles > 0 {
		l.notes = append(l.notes, "skipped "+plural(p.titles, "line")+" above the data")
	}
	notes, err := ignoredNotes(p.src, p.ignored, p.base, p.largest)
	l.notes = append(l.notes, notes...)
	return l, err
}
