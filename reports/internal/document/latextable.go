package document

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// LaTeX writes the table alone, as a file to \input in a table or table*
// environment. It needs the packages booktabs and graphicx, and shrinks if it is
// wider than the line or taller than the page.
func (t Table) LaTeX(w io.Writer) error {
	environment := "table"
	if t.wide() {
		environment = "table*"
	}
	parts := t.columnParts()
	if len(parts)*(len(t.Rows)+headLines) > pageLines { // a float cannot go on to another page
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

// wide reports whether the table needs both columns of a two-column article.
func (t Table) wide() bool { return totalWidth(t.widths()) > columnWidth }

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

// pages cuts the rows of a long table into even runs of up to half a page.
func (t Table) pages(widths []int) [][][]Text {
	starts, total := make([]int, len(t.Rows)), 0 // the line on which each row starts
	for i, row := range t.Rows {
		lines := 1
		for j, cell := range row {
			lines = max(lines, (columns(cell.String())+widths[j]-1)/widths[j])
		}
		starts[i] = total
		total += lines
	}
	pages := make([][][]Text, 1+total/(pageLines/2))
	for i, row := range t.Rows {
		page := starts[i] * len(pages) / total
		pages[page] = append(pages[page], row)
	}
	return pages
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
