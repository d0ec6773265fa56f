// Package document sets headings, prose, tables and figures as Markdown, HTML
// or LaTeX. Whatever a string holds, it comes out as text.
package document

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/sweep/sweep/reports/internal/figure"
)

// A Document is a title and a run of blocks.
type Document struct {
	Title  string
	Blocks []Block
	Labels map[string]string // what to call some methods, in place of their names
	// Version, if not empty, makes the HTML page live. See VersionFile.
	Version string
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Figures returns all the document's figures, in order.
func (d *Document) Figures() []Figure {
	var all []Figure
	for _, b := range d.Blocks {
		if gallery, ok := b.(Gallery); ok {
			all = append(all, gallery...)
		}
	}
	return all
}

// Tables returns the document's tables that have a Name, in order. A table that
// is longer than a page is followed by its parts, NAME-part-1 and so on.
func (d *Document) Tables() []Table {
	var all []Table
	for _, b := range d.Blocks {
		if table, ok := b.(Table); ok && table.Name != "" {
			all = append(all, table)
			parts := (len(table.Rows) + pageRows - 1) / pageRows
			for i := 0; parts > 1 && i < parts; i++ {
				rows := table.Rows[i*len(table.Rows)/parts : (i+1)*len(table.Rows)/parts]
				all = append(all, Table{fmt.Sprint(table.Name, "-part-", i+1), table.Columns, rows})
			}
		}
	}
	return all
}

// A Block is one of the types below.
type Block interface{ block() }

type (
	// A Section is a heading, which HTML lists in its contents.
	Section string
	// A Subsection is a heading within a section.
	Subsection string
	// A Paragraph is running text.
	Paragraph Text
	// An Alert is a paragraph that stands out.
	Alert Text
	// A List has a bullet for each item.
	List []Text
	// A Listing keeps its lines and spaces.
	Listing string
	// A Gallery is a run of figures.
	Gallery []Figure
)

// A Table has a cell for each column in every row.
type Table struct {
	Name    string // of its own LaTeX file, with no extension, if it is to have one
	Columns []Column
	Rows    [][]Text
}

// A Column is a table's heading and alignment.
type Column struct {
	Head  string
	Right bool
}

// A Figure is a plot with its caption.
type Figure struct {
	Name    string // of its files, with no extension; it needs no escaping
	Caption Text
	Plot    *figure.Figure
}

func (Section) block()    {}
func (Subsection) block() {}
func (Paragraph) block()  {}
func (Alert) block()      {}
func (List) block()       {}
func (Listing) block()    {}
func (Gallery) block()    {}
func (Table) block()      {}

// Text is a line of spans.
type Text []span

type span struct {
	style style
	text  string
	link  string // the title of the section that it leads to, if any
}

type style uint8

const (
	code style = 1 << iota
	numeric
	strong
)

// Plain returns s as it is.
func Plain(s string) Text { return Text{{text: s}} }

// Code returns s in a fixed-width font.
func Code(s string) Text { return Text{{style: code, text: s}} }

// Number returns a number written by package number, to be typeset with its
// exponent raised where the format can do so.
func Number(s string) Text { return Text{{style: numeric, text: s}} }

// Strong returns t in bold.
func Strong(t Text) Text {
	bold := make(Text, len(t))
	for i, s := range t {
		bold[i] = span{s.style | strong, s.text, s.link}
	}
	return bold
}

// Fill puts an argument in the place of each "{}" of a template. A Text keeps
// its styles, and anything else is printed plainly.
func Fill(template string, args ...any) Text {
	var t Text
	for _, arg := range args {
		var before string
		before, template, _ = strings.Cut(template, "{}")
		t = append(t, span{text: before})
		if text, ok := arg.(Text); ok {
			t = append(t, text...)
		} else {
			t = append(t, span{text: fmt.Sprint(arg)})
		}
	}
	return append(t, span{text: template})
}

// Join puts a separator between texts.
func Join(texts []Text, separator string) Text {
	var t Text
	for i, text := range texts {
		if i > 0 {
			t = append(t, span{text: separator})
		}
		t = append(t, text...)
	}
	return t
}

// String returns the text without its styles.
func (t Text) String() string {
	var b strings.Builder
	for _, s := range t {
		b.WriteString(s.text)
	}
	return b.String()
}

var colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// lines splits a listing, and blanks the control characters, with which a
// program's output could drive the reader's terminal.
func (l Listing) lines() []string {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", "    ").Replace(colourCodes.ReplaceAllString(string(l), ""))
	lines := strings.Split(strings.TrimRight(text, " \n"), "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return lines
}

func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// columns returns the width of s in a terminal.
func columns(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
