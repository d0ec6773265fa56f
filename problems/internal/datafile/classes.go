package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// A class is one value of the label. 1, +1 and 1.0 are the same class.
type class struct {
	name     string
	numeric  bool
	number   float64
	rows     int
	first    int // where it first occurs
	positive bool
}

func newClass(label string) class {
	v, ok := anyNumber(label)
	if !ok {
		return class{name: norm.NFC.String(label)}
	}
	if v == 0 {
		v = 0 // not −0
	}
	return class{name: strconv.FormatFloat(v, 'g', -1, 64), numeric: true, number: v}
}

func (c *class) String() string {
	if c.numeric {
		return c.name
	}
	return quote(c.name)
}

// compareClasses puts numbers in order, then words in that of a dictionary.
func compareClasses(a, b *class) int {
	switch {
	case a.numeric && b.numeric:
		return cmp.Compare(a.number, b.number)
	case a.numeric:
		return -1
	case b.numeric:
		return 1
	}
	return cmp.Or(cmp.Compare(lower(a.name), lower(b.name)), cmp.Compare(a.name, b.name))
}

// lower is strings.ToLower, but does not make all bytes that are not UTF-8 alike.
func lower(word string) string {
	if utf8.ValidString(word) {
		return strings.ToLower(word)
	}
	return cases.Lower(language.Und).String(word)
}

// classes collects the labels of a file.
type classes struct {
	src        *source
	all        []*class // in the order met, until choose sorts them
	byName     map[string]*class
	bySpelling map[string]*class // a cache
	advice     string            // what else may explain odd classes in this format
}

func newClasses(src *source) *classes {
	return &classes{src: src, byName: map[string]*class{}, bySpelling: map[string]*class{}}
}

// find returns the class of a row, which it adds if it is new.
func (cs *classes) find(r *row) (*class, error) {
	if c := cs.bySpelling[r.label]; c != nil {
		return c, nil
	}
	if len(r.label) > maxLabelBytes {
		return nil, cs.src.errorAt(r.place, "the label %s is longer than the limit of %d bytes%s", quote(r.label), maxLabelBytes, cs.advice)
	}
	label := strings.Clone(r.label) // so as not to hold its whole row
	fresh := newClass(label)
	c := cs.byName[fresh.name]
	if c == nil {
		if len(cs.all) == maxClasses {
			return nil, cs.src.errorAt(r.place, "the label takes more than %d values, too many for classes%s", maxClasses, cs.advice)
		}
		c, fresh.first = &fresh, r.place
		cs.byName[c.name] = c
		cs.all = append(cs.all, c)
	}
	if len(cs.bySpelling) < 4*maxClasses {
		cs.bySpelling[label] = c
	}
	return c, nil
}

// choose marks the positive classes.
func (cs *classes) choose(positive []string) error {
	// Of three classes the rarest is the likely mistake; of more, any will do.
	var odd *class
	if len(cs.all) > 2 {
		odd = slices.MinFunc([]*class{cs.all[2], cs.all[1], cs.all[0]}, func(a, b *class) int { return a.rows - b.rows })
	}
	slices.SortFunc(cs.all, compareClasses)
	switch {
	case len(cs.all) == 1:
		return cs.src.errorf("every row has the label %s, but two classes are needed%s", cs.all[0], cs.advice)
	case len(positive) == 0 && odd != nil:
		return cs.src.errorAt(odd.first, "the label %s is one of %d classes: %s; set `positive` to those that count as +1%s",
			odd, len(cs.all), counts(cs.all), cs.advice)
	case len(positive) == 0:
		cs.all[1].positive = true
		return nil
	}
	chosen, err := lookUp(positive, cs.named)
	if err != nil {
		return err
	}
	if len(chosen) == len(cs.all) {
		return cs.src.errorf("`positive` names every class, which leaves none to be -1")
	}
	for _, i := range chosen {
		cs.all[i].positive = true
	}
	return nil
}

// named finds a class that `positive` names.
func (cs *classes) named(name string) (int, error) {
	want := newClass(name).name
	i := slices.IndexFunc(cs.all, func(c *class) bool { return c.name == want })
	if i < 0 {
		i = slices.IndexFunc(cs.all, func(c *class) bool { return strings.EqualFold(c.name, want) })
	}
	if i < 0 && slices.ContainsFunc(cs.all, func(c *class) bool { return !utf8.ValidString(c.name) }) {
		return 0, cs.src.errorf("`positive` has %s, but the classes are %s; save the file as UTF-8", quote(name), counts(cs.all))
	} else if i < 0 {
		return 0, cs.src.errorf("`positive` has %s, but the classes are %s", quote(name), counts(cs.all))
	}
	return i, nil
}

func counts(all []*class) string {
	var items []string
	for _, c := range all {
		items = append(items, fmt.Sprintf("%s (%s)", c, plural(c.rows, "row")))
	}
	return list(items)
}

// describe says which classes are +1 and which are -1.
func (cs *classes) describe() string {
	side := func(positive bool) string {
		var names []string
		rows := 0
		for _, c := range cs.all {
			if c.positive == positive {
				names = append(names, c.String())
				rows += c.rows
			}
		}
		return fmt.Sprintf("%s (%s)", list(names), plural(rows, "row"))
	}
	return "+1 is label " + side(true) + ", -1 is label " + side(false)
}
