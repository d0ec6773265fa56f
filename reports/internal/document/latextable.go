package document

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// Sizes of tables, in characters and lines of small type.
const (
	columnWidth  = 62  // of one column of a two-column article, with a little shrinking
	pageWidth    = 104 // of a whole page
	widestPart   = 125 // a wider table would shrink too much, so its columns are split
	narrowestCut = 20  // text is not wrapped to less
	pageLines    = 56
	cellPadding  = 2
)

// LaTeX writes the table alone, as a file to \input in a table or table*
// environment. It needs the packages booktabs and graphicx, and shrinks if it is
// wider than the line or taller than the page.
func (t Table) LaTeX(w io.Writer) error {
	environment := "table"
	if t.Wide() {
		environment = "table*"
	}
	parts := t.columnParts()
	if len(parts)*(len(t.Rows)+4) > pageLines { // a float cannot go on to another page
		parts = []Table{t}
	}
	var body []string
	for _, part := range parts {
		body = append(body, part.tabular(part.widths()))
	}
	_, err := fmt.Fprintf(w, "%% Needs \\usepackage{booktabs,graphicx}. In two columns, put it in a %s environment.\n"+
		"\\noindent\\resizebox*{!}{\\ifdim\\totalheight>0.9\\textheight0.9\\textheight\\else\\totalheight\\fi}{%%\n%s}%%\n",
		environment, fitted("\\begin{tabular}{@{}l@{}}\n"+strings.Join(body, "\\\\\n\\noalign{\\medskip}\n")+"\\end{tabular}%\n"))
	return err
}

// Wide reports whether the table needs both columns of a two-column article.
func (t Table) Wide() bool { return totalWidth(t.widths()) > columnWidth }

// fitted shrinks a tabular if the line is too narrow for it.
func fitted(tabular string) string {
	return `\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\small\setlength{\tabcolsep}{4pt}%` + "\n" + tabular + "}"
}

// latex sets the table in parts that each fit a page. The first stays with the
// text before it.
func (t Table) latex() string {
	var b strings.Builder
	b.WriteString(`\nopagebreak`)
	for _, part := range t.columnParts() {
		widths := part.widths()
		for _, rows := range part.pages(widths) {
			b.WriteString(fitted(Table{Columns: part.Columns, Rows: rows}.tabular(widths)) + "\\par\\smallskip\n")
		}
	}
	return b.String()
}

// pages cuts the rows of a long table into runs that fill about half a page.
func (t Table) pages(widths []int) [][][]Text {
	pages, used := [][][]Text{nil}, 0
	for _, row := range t.Rows {
		if used >= pageLines/2 {
			pages, used = append(pages, nil), 0
		}
		lines := 1
		for j, cell := range row {
			lines = max(lines, (columns(cell.String())+widths[j]-1)/widths[j])
		}
		used += lines
		pages[len(pages)-1] = append(pages[len(pages)-1], row)
	}
	return pages
}

// columnParts splits a very wide table into tables of about equal width, which
// all start with its first column.
func (t Table) columnParts() []Table {
	widths := t.widths()
	total := totalWidth(widths)
	if total <= widestPart || len(widths) < 3 {
		return []Table{t}
	}
	first := totalWidth(widths[:1])
	count := (total - first + pageWidth - first - 1) / (pageWidth - first)
	var parts []Table
	for from := 1; from < len(widths); {
		to := from + 1
		for to < len(widths) && totalWidth(widths[from:to])*count < total-first {
			to++
		}
		parts = append(parts, Table{
			Columns: slices.Concat(t.Columns[:1], t.Columns[from:to]),
			Rows:    mapped(t.Rows, func(row []Text) []Text { return slices.Concat(row[:1], row[from:to]) }),
		})
		from = to
	}
	return parts
}

func totalWidth(widths []int) int {
	total := 0
	for _, w := range widths {
		total += w + cellPadding
	}
	return total
}

// widths returns the columns' widths. If the page is too narrow, the longest
// columns get less than their text needs, and it wraps.
func (t Table) widths() []int {
	widths := make([]int, len(t.Columns))
	for j, column := range t.Columns {
		widths[j] = max(columns(column.Head), 1)
		for _, row := range t.Rows {
			widths[j] = max(widths[j], columns(row[j].String()))
		}
	}
	for total := totalWidth(widths); total > pageWidth && slices.Max(widths) > narrowestCut; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

func (t Table) tabular(widths []int) string {
	alignment := ""
	head := make([]Text, len(t.Columns))
	for j, column := range t.Columns {
		head[j] = Plain(column.Head)
		if column.Right {
			alignment += "r"
		} else {
			alignment += "l"
		}
	}
	line := func(row []Text) string {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = cell.wrapped(widths[j], alignment[j:j+1])
		}
		return strings.Join(cells, " & ") + " \\\\\n"
	}
	var b strings.Builder
	b.WriteString("\\begin{tabular}{@{}" + alignment + "@{}}\n\\toprule\n" + line(head) + "\\midrule\n")
	for _, row := range t.Rows {
		b.WriteString(line(row))
	}
	return b.String() + "\\bottomrule\n\\end{tabular}%\n"
}

// wrapped sets a cell on several lines if it is longer than a width. It breaks
// them itself, after a comma if it can, because LaTeX would let a long name run
// into the next column.
func (t Text) wrapped(width int, alignment string) string {
	var lines []string
	for columns(t.String()) > width && len([]rune(t.String())) > width {
		start := string([]rune(t.String())[:width+1])
		n := strings.LastIndex(start, ", ") + 2
		if n < len(start)/2 {
			n = strings.LastIndexAny(start, " -_/") + 1
		}
		if n < len(start)/2 {
			n = len(start)
		}
		var line Text
		line, t = t.cut(n)
		lines = append(lines, line.latex())
	}
	if len(lines) == 0 {
		return t.latex()
	}
	if len(t) > 0 {
		lines = append(lines, t.latex())
	}
	return `\begin{tabular}[t]{@{}` + alignment + "@{}}" + strings.Join(lines, `\\`) + `\end{tabular}`
}

// cut splits a text after n bytes, or after the number in which they end.
func (t Text) cut(n int) (before, after Text) {
	for i, s := range t {
		if n <= 0 {
			return t[:i], t[i:]
		}
		if n < len(s.text) && s.style&numeric == 0 {
			start, end := s, s
			start.text, end.text = s.text[:n], s.text[n:]
			return slices.Concat(t[:i], Text{start}), slices.Concat(Text{end}, t[i+1:])
		}
		n -= len(s.text)
	}
	return t, nil
}
