package document

import "slices"

// Sizes of tables, in characters and lines of small type.
const (
	columnWidth  = 62  // of one column of a two-column article, with a little shrinking
	pageWidth    = 104 // of a whole page
	widestPart   = 125 // a wider table would shrink too much, so its columns are split
	narrowestCut = 20  // text is not wrapped to less
	pageLines    = 56
	pageRows     = 54 // of a table that fits a page at full size, below its head
	headLines    = 4  // that the head and the rules of a table take
	cellPadding  = 2
)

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
		part := Table{Columns: slices.Concat(t.Columns[:1], t.Columns[from:to])}
		for _, row := range t.Rows {
			part.Rows = append(part.Rows, slices.Concat(row[:1], row[from:to]))
		}
		parts, from = append(parts, part), to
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
