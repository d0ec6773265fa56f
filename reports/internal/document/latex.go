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
\usepackage{booktabs,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\setlength{\emergencystretch}{3em}
\renewcommand{\labelitemi}{$\bullet$}
\setcounter{secnumdepth}{0}
\raggedbottom
\ifdefined\pdfsuppresswarningpagegroup\pdfsuppresswarningpagegroup=1\fi
\begin{document}
`

// listingWidth is the page's width in characters of a listing.
const listingWidth = 100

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
		return b.latex()
	}
	return s.String()
}

// latex sets two figures in a row, or a wide one alone. They are not floats, of
// which LaTeX holds too few for a large study.
func (g Gallery) latex() string {
	var s strings.Builder
	second := false
	for i, f := range g {
		share := 0.485
		if f.Plot.Wide() {
			share = 1
		}
		fmt.Fprintf(&s, "\\begin{minipage}[t]{%g\\linewidth}\\vspace{0pt}\n"+
			"\\includegraphics[width=\\linewidth]{%s.pdf}\\par\n{\\footnotesize %s\\par}\n\\end{minipage}",
			share, f.Name, f.Caption.latex())
		second = !second && !f.Plot.Wide() && i+1 < len(g) && !g[i+1].Plot.Wide()
		if second {
			s.WriteString("\\hfill\n")
		} else {
			s.WriteString("\\par\n")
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
