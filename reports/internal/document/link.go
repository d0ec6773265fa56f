package document

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Link returns t as a link to the Section with the given title, or to the last
// of several. It is ordinary text in LaTeX, in Markdown for a terminal, and if
// there is no such section.
func Link(t Text, section string) Text {
	t = slices.Clone(t)
	for i := range t {
		t[i].link = section
	}
	return t
}

// anchors returns the name in a URL of each block that is a heading. They are
// the names that GitHub gives to the headings of the Markdown.
func (d *Document) anchors() []string {
	taken := map[string]bool{}
	anchor := func(title string) string {
		stem := strings.Map(func(r rune) rune {
			switch {
			case r == ' ':
				return '-'
			case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit):
				return unicode.ToLower(r)
			}
			return -1
		}, strings.TrimSpace(printable(title)))
		stem = cmp.Or(stem, "section")
		name := stem
		for n := 1; taken[name]; n++ {
			name = fmt.Sprint(stem, "-", n)
		}
		taken[name] = true
		return name
	}
	anchor(d.Title)
	names := make([]string, len(d.Blocks))
	for i, block := range d.Blocks {
		switch b := block.(type) {
		case Section:
			names[i] = anchor(string(b))
		case Subsection:
			names[i] = anchor(string(b))
		}
	}
	return names
}

// links holds the anchor of each section, by its title. With none, links are plain text.
type links map[string]string

func (d *Document) links() links {
	byTitle := links{}
	for i, anchor := range d.anchors() {
		if section, ok := d.Blocks[i].(Section); ok && section != "" {
			byTitle[string(section)] = anchor
		}
	}
	return byTitle
}
