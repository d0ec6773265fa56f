package document

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/browsertest"
	"github.com/sweep/sweep/internal/testenv"
)

// gridOf returns a table of the given size, whose last cell alone is 7.654321.
func gridOf(rows, columns int) Table {
	table := Table{Columns: []Column{{Head: "problem"}}}
	for j := range columns {
		table.Columns = append(table.Columns, Column{Head: fmt.Sprint("method_", j), Right: true})
	}
	for i := range rows {
		row := []Text{Link(Plain(fmt.Sprint("chebyquad-abs-", i)), "p")}
		for range columns {
			row = append(row, Number("1.23e-10"))
		}
		table.Rows = append(table.Rows, row)
	}
	table.Rows[rows-1][columns] = Number("7.654321")
	return table
}

func awkwardTables() []Table {
	wordy := gridOf(3, 2)
	wordy.Rows[0][0] = Plain(strings.Repeat("nospaces", 30))
	wordy.Rows[1][0] = Fill(strings.Repeat("rate = 2, ", 9)+"α = {}, β = {}", Number("2^-3"), Strong(Number("1e-8")))
	return []Table{gridOf(4, 3), gridOf(53, 8), gridOf(53, 14), gridOf(6, 24), gridOf(90, 2), wordy}
}

// compile returns the text that pdflatex sets on the pages, none of it beyond a margin.
func compile(t *testing.T, source string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.tex"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testenv.Program(t, "pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "a.tex")
	cmd.Dir = dir
	if log, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(log), "Overfull") || strings.Contains(string(log), "too large") {
		t.Fatalf("%v\n%s", err, log)
	}
	text, err := exec.Command(testenv.Program(t, "pdftotext"), filepath.Join(dir, "a.pdf"), "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTablesFitThePage(t *testing.T) {
	tables := awkwardTables()
	d := &Document{Title: "Tables"}
	for _, table := range tables {
		d.Add(Paragraph(Plain("A table follows.")), table)
	}
	var report, article, page strings.Builder
	article.WriteString(`\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\begin{document}`)
	err := errors.Join(d.LaTeX(&report, false), d.HTML(&page, nil))
	for _, table := range tables {
		environment := map[bool]string{false: "table", true: "table*"}[table.wide()]
		fmt.Fprintf(&article, "\\begin{%s}\\centering\\caption{A table.}\n", environment)
		err = errors.Join(err, table.LaTeX(&article))
		fmt.Fprintf(&article, "\\end{%s}\n", environment)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]func(*testing.T) string{
		"report":  func(t *testing.T) string { return compile(t, report.String()) },
		"article": func(t *testing.T) string { return compile(t, article.String()+`\end{document}`) },
		"A4":      func(t *testing.T) string { return browsertest.Open(t, page.String()).Printed() },
	} {
		t.Run(name, func(t *testing.T) {
			if got := strings.Count(text(t), "7.654321"); got != len(tables) {
				t.Errorf("the last cells of %d tables are on the pages, want %d", got, len(tables))
			}
		})
	}
}

func TestALongTableComesInPartsToo(t *testing.T) {
	long := Table{Name: "long", Columns: []Column{{Head: "n"}}, Rows: slices.Repeat([][]Text{{Plain("1")}}, 120)}
	var got []string
	for _, table := range (&Document{Blocks: []Block{long}}).Tables() {
		got = append(got, fmt.Sprint(table.Name, " ", len(table.Rows)))
	}
	if want := []string{"long 120", "long-part-1 40", "long-part-2 40", "long-part-3 40"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
