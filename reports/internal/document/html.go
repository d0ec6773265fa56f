package document

import (
	"bufio"
	"cmp"
	_ "embed" // for the style sheet
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/reports/internal/figure"
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
	//go:embed live.js
	liveScript string
)

// VersionFile lies beside a live page, which reloads when it names another version.
const VersionFile = "report.version"

// VersionScript returns the text of that file.
func VersionScript(version string) []byte {
	return fmt.Appendf(nil, "window.sweepVersion = %q;\n", version)
}

// The empty icon keeps a browser from asking for one.
const htmlHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
%[5]s<title>%[1]s</title>
<style>
%[2]s%[3]s</style>
</head>
<body>
<h1>%[1]s</h1>
%[4]s<main>
`

// HTML writes d as one page that needs no other file. If there are several
// methods, it has a checkbox for each that hides it in every figure.
func (d *Document) HTML(w io.Writer, methods []string) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	css, script := figure.Assets()
	anchors, to := d.anchors(), d.links()
	version := ""
	if d.Version != "" {
		version = fmt.Sprintf("<meta name=\"sweep-version\" content=%q data-file=%q>\n", d.Version, VersionFile)
	}
	_, _ = fmt.Fprintf(out, htmlHead, htmlText(d.Title), pageStyle, css, d.navigation(anchors, methods), version)
	for i, block := range d.Blocks {
		_, _ = fmt.Fprintln(out, htmlBlock(block, anchors[i], to))
	}
	_, _ = fmt.Fprintf(out, "</main>\n<script>\n%s%s%s</script>\n</body>\n</html>\n", pageScript, script, liveScript)
	return out.Flush()
}

// maxOpenContents is how many sections the contents list before they are folded.
const maxOpenContents = 12

// navigation returns the contents, and the bar that stays at the top of the
// window with a link back to the first section and the methods' checkboxes.
// If there are figures, it has a button that resets them.
func (d *Document) navigation(anchors, methods []string) string {
	var links []string
	back := `<a href="#">↑ Top</a>`
	for i, block := range d.Blocks {
		if section, ok := block.(Section); ok {
			if len(links) == 0 {
				back = fmt.Sprintf(`<a href="#%s">↑ %s</a>`, anchors[i], htmlText(string(section)))
			}
			links = append(links, fmt.Sprintf("<a href=\"#%s\">%s</a>\n", anchors[i], htmlText(string(section))))
		}
	}
	contents := "<nav>\n" + strings.Join(links, "") + "</nav>\n"
	if len(links) > maxOpenContents {
		contents = "<details><summary>Contents</summary>\n" + contents + "</details>\n"
	}
	var boxes strings.Builder
	if len(methods) > 1 {
		boxes.WriteString("<div class=\"methods\" role=\"group\" aria-label=\"Show in figures\" aria-keyshortcuts=\"M\"><span>Show in figures (key M):</span>\n")
		for _, m := range methods {
			fmt.Fprintf(&boxes, "<label><input type=\"checkbox\" data-method=\"%s\" checked> %s</label>\n", html.EscapeString(m), htmlText(cmp.Or(d.Labels[m], m)))
		}
		boxes.WriteString("</div>")
	}
	if len(d.Figures()) > 0 {
		boxes.WriteString(`<button type="button" data-reset title="Show every curve, and put the axes back">Reset</button>`)
	}
	return contents + `<div class="bar">` + back + "\n" + boxes.String() + "</div>\n"
}

func htmlText(s string) string { return html.EscapeString(printable(s)) }

func htmlBlock(block Block, id string, to links) string {
	switch b := block.(type) {
	case Section:
		return fmt.Sprintf(`<h2 id="%s">%s</h2>`, id, htmlText(string(b)))
	case Subsection:
		return "<h3>" + htmlText(string(b)) + "</h3>"
	case Paragraph:
		return "<p>" + Text(b).html(to) + "</p>"
	case Alert:
		return `<p class="alert">` + Text(b).html(to) + "</p>"
	case List:
		var items strings.Builder
		for _, item := range b {
			items.WriteString("<li>" + item.html(to) + "</li>\n")
		}
		return "<ul>\n" + items.String() + "</ul>"
	case Listing:
		return "<pre>" + html.EscapeString(strings.Join(b.lines(), "\n")) + "</pre>"
	case Table:
		return b.html(to)
	case Gallery:
		return b.html(to)
	}
	return ""
}

func (g Gallery) html(to links) string {
	var b strings.Builder
	for _, f := range g {
		class := ""
		if f.Plot.Wide() {
			class = ` class="wide"`
		}
		fmt.Fprintf(&b, "<figure%s>%s<figcaption>%s</figcaption></figure>\n", class, f.Plot.HTML(), f.Caption.html(to))
	}
	return "<div class=\"gallery\">\n" + b.String() + "</div>"
}

func (t Text) html(to links) string {
	var b strings.Builder
	for _, s := range t {
		text := htmlText(s.text)
		if s.style&numeric != 0 {
			base, exponent := number.Power(text)
			if text = base; exponent != "" {
				text += "<sup>" + exponent + "</sup>"
			}
		}
		if s.style&code != 0 {
			text = "<code>" + text + "</code>"
		}
		if s.style&strong != 0 && text != "" {
			text = "<strong>" + text + "</strong>"
		}
		if anchor := to[s.link]; anchor != "" && text != "" {
			text = `<a href="#` + anchor + `">` + text + "</a>"
		}
		b.WriteString(text)
	}
	return b.String()
}

// html returns the table, which scrolls if it must. Paper does not, so a very
// wide table is followed by the parts in which it is printed.
func (t Table) html(to links) string {
	parts := t.columnParts()
	if len(parts) == 1 {
		return t.htmlOfClass("table", to)
	}
	all := t.htmlOfClass("table on-screen", to)
	for _, part := range parts {
		all += part.htmlOfClass("table on-paper", to)
	}
	return all
}

func (t Table) htmlOfClass(class string, to links) string {
	var b strings.Builder
	cell := func(tag string, column Column, content string) {
		class := ""
		if column.Right {
			class = ` class="right"`
		}
		fmt.Fprintf(&b, "<%s%s>%s</%[1]s>", tag, class, content)
	}
	// In print, the style sheet chooses a size of type at which this width fits.
	fmt.Fprintf(&b, "<div class=\"%s\"><table style=\"--characters: %d\">\n<thead><tr>", class, totalWidth(t.widths()))
	for _, column := range t.Columns {
		cell("th", column, htmlText(column.Head))
	}
	b.WriteString("</tr></thead>\n<tbody>\n")
	for _, row := range t.Rows {
		b.WriteString("<tr>")
		for j, column := range t.Columns {
			cell("td", column, row[j].html(to))
		}
		b.WriteString("</tr>\n")
	}
	return b.String() + "</tbody>\n</table></div>"
}
