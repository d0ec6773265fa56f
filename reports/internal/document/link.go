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

// linked returns the blocks with each link's title replaced by its anchor, or
// with no links if they are not wanted.
func (d *Document) linked(wanted bool) []Block {
	byTitle := map[string]string{}
	for i, anchor := range d.anchors() {
		if section, ok := d.Blocks[i].(Section); ok && wanted && section != "" {
			byTitle[string(section)] = anchor
		}
	}
	text := func(t Text) Text {
		return mapped(t, func(s span) span { return span{s.style, s.text, byTitle[s.link]} })
	}
	return mapped(d.Blocks, func(block Block) Block {
		switch b := block.(type) {
		case Paragraph:
			return Paragraph(text(Text(b)))
		case Alert:
			return Alert(text(Text(b)))
		case List:
			return mapped(b, text)
		case Table:
			b.Rows = mapped(b.Rows, func(row []Text) []Text { return mapped(row, text) })
			return b
		case Gallery:
			return mapped(b, func(f Figure) Figure { return Figure{f.Name, text(f.Caption), f.Plot} })
		}
		return block
	})
}

// mapped returns a copy of a slice with each element changed.
func mapped[S ~[]E, E any](items S, change func(E) E) S {
	out := make(S, len(items))
	for i, item := range items {
		out[i] = change(item)
	}
	return out
}
