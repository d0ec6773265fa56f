package document

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/sweep/sweep/internal/escape"
)

const lineWidth = 88

// Markdown writes d for a terminal and for GitHub. With figures set, it is meant
// for a viewer, so it links to sections and to the SVG file of each figure.
func (d *Document) Markdown(w io.Writer, figures bool) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = fmt.Fprintf(out, "# %s\n", escape.Markdown(d.Title))
	var to links
	if figures {
		to = d.links()
	}
	for _, block := range d.Blocks {
		if _, gallery := block.(Gallery); figures || !gallery {
			_, _ = out.WriteString("\n" + markdownBlock(block, to))
		}
	}
	return out.Flush()
}

func markdownBlock(block Block, to links) string {
	var parts []string
	switch b := block.(type) {
	case Section:
		return "## " + escape.Markdown(string(b)) + "\n"
	case Subsection:
		return "### " + escape.Markdown(string(b)) + "\n"
	case Paragraph:
		return wrap(Text(b).markdown(to), "", "")
	case Alert:
		return wrap(Text(b).markdown(to), "> ", "> ")
	case List:
		for _, item := range b {
			parts = append(parts, wrap(item.markdown(to), "- ", "  "))
		}
		return strings.Join(parts, "")
	case Listing:
		fence := backticks(string(b), "```")
		return fence + "\n" + strings.Join(b.lines(), "\n") + "\n" + fence + "\n"
	case Table:
		return b.markdown(to)
	case Gallery:
		for _, f := range b {
			parts = append(parts, fmt.Sprintf("![%s](%s.svg)\n\n%s",
				escape.Markdown(f.Plot.Title), f.Name, wrap(f.Caption.markdown(to), "", "")))
		}
	}
	return strings.Join(parts, "\n")
}

// backticks lengthens a fence until s does not hold it.
func backticks(s, fence string) string {
	for strings.Contains(s, fence) {
		fence += "`"
	}
	return fence
}

func (t Text) markdown(to links) string {
	var b strings.Builder
	for len(t) > 0 {
		// Numbers are plain text here, and a run of text is escaped as a whole.
		style, n := t[0].style&^numeric, 1
		link := to[t[0].link]
		for n < len(t) && t[n].style&^numeric == style && to[t[n].link] == link {
			n++
		}
		whole := printable(t[:n].String())
		t = t[n:]
		core := strings.TrimSpace(whole)
		if core == "" {
			b.WriteString(whole)
			continue
		}
		before, after, _ := strings.Cut(whole, core)
		if style&code == 0 {
			core = escape.Markdown(core)
		} else if fence := backticks(core, "`"); fence == "`" {
			core = fence + core + fence
		} else {
			core = fence + " " + core + " " + fence
		}
		if style&strong != 0 {
			core = "**" + core + "**"
		}
		if link != "" {
			core = "[" + core + "](#" + link + ")"
		}
		b.WriteString(before + core + after)
	}
	return b.String()
}

// wrap fills lines, but starts none with a word that could begin a block.
func wrap(s, first, rest string) string {
	var b strings.Builder
	line := first
	for i, word := range strings.Fields(s) {
		marker := strings.ContainsAny(word[:1], "-+=<>#~|:*_") || strings.HasPrefix(word, "```") ||
			strings.Trim(word, "0123456789.)") == "" && strings.ContainsAny(word[len(word)-1:], ".)")
		switch {
		case i == 0:
			line += word
		case columns(line)+1+columns(word) > lineWidth && !marker:
			b.WriteString(line + "\n")
			line = rest + word
		default:
			line += " " + word
		}
	}
	return b.String() + line + "\n"
}

func (t Table) markdown(to links) string {
	rows := make([][]string, 1+len(t.Rows))
	widths := make([]int, len(t.Columns))
	for j, column := range t.Columns {
		rows[0] = append(rows[0], escape.Markdown(column.Head))
		for i, row := range t.Rows {
			// A bar ends a cell even within code.
			cell := strings.NewReplacer(`\\`, `\\`, `\|`, `\|`, "|", `\|`).Replace(row[j].markdown(to))
			rows[i+1] = append(rows[i+1], cell)
		}
		for _, row := range rows {
			widths[j] = max(widths[j], columns(row[j]))
		}
	}
	var b strings.Builder
	for i, row := range rows {
		rule := "|"
		for j, cell := range row {
			padding, dashes := strings.Repeat(" ", widths[j]-columns(cell)), strings.Repeat("-", widths[j]+1)
			if t.Columns[j].Right {
				b.WriteString("| " + padding + cell + " ")
				rule += dashes + ":|"
			} else {
				b.WriteString("| " + cell + padding + " ")
				rule += dashes + "-|"
			}
		}
		b.WriteString("|\n")
		if i == 0 {
			b.WriteString(rule + "\n")
		}
	}
	return b.String()
}
