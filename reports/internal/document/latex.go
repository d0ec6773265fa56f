package document

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/number"
)

const latexPreamble = `\documentclass[10pt]{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{array,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\setlength{\tabcolsep}{4pt}
\setlength{\emergencystretch}{3em}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0.3em}
\setlength{\LTpost}{0.3em}
\renewcommand{\labelitemi}{$\bullet$}
\setcounter{secnumdepth}{0}
% A table stays with the text before it, and shrinks if the page is too narrow.
\newcommand{\fitted}[1]{\nopagebreak\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\small#1}\par\smallskip}
\raggedbottom
\ifdefined\pdfsuppresswarningpagegroup\pdfsuppresswarningpagegroup=1\fi
\begin{document}
`

// The page's width in characters of a table and of a listing.
const (
	tableWidth   = 104
	listingWidth = 100
)

// LaTeX writes d as a whole document for pdflatex. With figures set, it
// includes the PDF file of each figure.
func (d *Document) LaTeX(w io.Writer, figures bool) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = fmt.Fprintf(out, "%s{\\LARGE\\bfseries %s\\par}\n", latexPreamble, escape.LaTeX(d.Title))
	for _, block := range d.Blocks {
		if _, gallery := block.(Gallery); figures || !gallery {
			_, _ = out.WriteString("\n" + latexBlock(block))
		}
	}
	_, _ = out.WriteString("\n\\end{document}\n")
	return out.Flush()
}

func latexBlock(block Block) string {
	var s strings.Builder
	switch b := block.(type) {
	case Section:
		return `\section{` + escape.LaTeX(string(b)) + "}\n"
	case Subsection:
		return `\subsection{` + escape.LaTeX(string(b)) + "}\n"
	case Paragraph:
		return Text(b).latex() + "\n"
	case Alert:
		return `\fbox{\parbox{0.98\linewidth}{` + Text(b).latex() + "}}\n"
	case List:
		for _, item := range b {
			s.WriteString(`\item ` + item.latex() + "\n")
		}
		return "\\begin{itemize}\\setlength{\\itemsep}{0pt}\\setlength{\\parskip}{0pt}\n" + s.String() + "\\end{itemize}\n"
	case Listing:
		// Not verbatim, which the text itself could end.
		for _, line := range b.lines() {
			for part := range slices.Chunk([]rune(line+" "), listingWidth) {
				s.WriteString(`\mbox{` + strings.ReplaceAll(escape.LaTeX(string(part)), " ", `\ `) + "}\\par\n")
			}
		}
		return "{\\small\\ttfamily\\setlength{\\parskip}{0pt}\\medskip\n" + s.String() + "}\n"
	case Table:
		return b.latex()
	case Gallery:
		// Not floats, of which LaTeX holds too few for a large study.
		for i, f := range b {
			fmt.Fprintf(&s, "\\begin{minipage}[t]{0.485\\linewidth}\\vspace{0pt}\n"+
				"\\includegraphics[width=\\linewidth]{%s.pdf}\\par\n{\\footnotesize %s\\par}\n\\end{minipage}",
				f.Name, f.Caption.latex())
			if i%2 == 0 && i+1 < len(b) {
				s.WriteString("\\hfill\n")
			} else {
				s.WriteString("\\par\n")
			}
		}
	}
	return s.String()
}

func (t Text) latex() string {
	var b strings.Builder
	for _, s := range t {
		text := escape.LaTeX(s.text)
		if s.style&numeric != 0 {
			text = latexNumber(s.text)
		}
		if s.style&code != 0 {
			text = `\texttt{` + text + `}`
		}
		if s.style&strong != 0 && text != "" {
			text = `{\bfseries\boldmath ` + text + `}`
		}
		b.WriteString(text)
	}
	return b.String()
}

func latexNumber(s string) string {
	base, exponent := number.Power(s)
	if exponent != "" {
		base += "^{" + exponent + "}"
	}
	return "$" + strings.NewReplacer("−", "-", "×", `{\times}`, "∞", `\infty`, "–", `\mbox{--}`).Replace(base) + "$"
}

// A table of more rows than this may run over several pages.
const maxUnbrokenRows = 30

func (t Table) latex() string {
	cells := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		cells[j] = escape.LaTeX(column.Head)
	}
	head := "{@{}" + t.latexColumns() + "@{}}\n\\toprule\n" + strings.Join(cells, " & ") + " \\\\\n\\midrule\n"
	var body strings.Builder
	for _, row := range t.Rows {
		for j, cell := range row {
			cells[j] = cell.latex()
		}
		body.WriteString(strings.Join(cells, " & ") + " \\\\\n")
	}
	if len(t.Rows) > maxUnbrokenRows {
		return "{\\small\\begin{longtable}" + head + "\\endhead\n" + body.String() + "\\bottomrule\n\\end{longtable}}\n"
	}
	return "\\fitted{%\n\\begin{tabular}" + head + body.String() + "\\bottomrule\n\\end{tabular}}\n"
}

// latexColumns lets the longest columns of text wrap, until the table fits.
func (t Table) latexColumns() string {
	natural, total := make([]int, len(t.Columns)), 0
	for j, column := range t.Columns {
		natural[j] = columns(column.Head)
		for _, row := range t.Rows {
			natural[j] = max(natural[j], columns(row[j].String()))
		}
		total += natural[j] + 2
	}
	widths := slices.Clone(natural)
	for ; total > tableWidth && slices.Max(widths) > 20; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	var b strings.Builder
	for j, column := range t.Columns {
		switch {
		case widths[j] < natural[j]:
			fmt.Fprintf(&b, `>{\raggedright\arraybackslash}p{%.2f\linewidth}`, float64(widths[j])/tableWidth)
		case column.Right:
			b.WriteString("r")
		default:
			b.WriteString("l")
		}
	}
	return b.String()
}
