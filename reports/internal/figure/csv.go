package figure

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/sweep/sweep/internal/escape"
)

// CSV writes the figure's numbers, which read back exactly: a row for each
// point (curve, method, x, y, low, high), for each cell of a map (row, column,
// value, bound, winner) or for each bar (label, value). A diverged value is
// "inf" and a missing one is empty. A map with cells that were not visited has a
// last column, visited. A figure of panels has a first column, panel.
func (f *Figure) CSV(w io.Writer) error { return csv.NewWriter(w).WriteAll(f.records()) }

// records returns the names of the columns, and then the rows.
func (f *Figure) records() [][]string {
	switch {
	case f.Wide():
		return f.panelRecords()
	case f.Map != nil:
		return f.Map.records()
	case len(f.Bars) > 0:
		records := [][]string{{"label", "value"}}
		for _, b := range f.Bars {
			records = append(records, []string{escape.CSVText(b.Label), csvNumber(b.Value)})
		}
		return records
	}
	records := [][]string{{"curve", "method", "x", "y", "low", "high"}}
	for _, c := range f.Curves {
		for i, x := range c.X {
			records = append(records, []string{
				escape.CSVText(c.Label), escape.CSVText(c.Method),
				f.X.csvValue(x), csvNumber(at(c.Y, i)), csvNumber(at(c.Low, i)), csvNumber(at(c.High, i)),
			})
		}
	}
	return records
}

// panelRecords stacks the panels' rows, each behind the title of its panel.
func (f *Figure) panelRecords() [][]string {
	records := [][]string{append([]string{"panel"}, f.Panels[0].records()[0]...)}
	for _, p := range f.Panels {
		for _, row := range p.records()[1:] {
			records = append(records, append([]string{escape.CSVText(p.Title)}, row...))
		}
	}
	return records
}

func (a Axis) csvValue(v float64) string {
	if i := math.Round(v); i >= 0 && i < float64(len(a.Words)) {
		return escape.CSVText(a.Words[int(i)])
	}
	return csvNumber(v)
}

func (m *Map) records() [][]string {
	records := [][]string{{"row", "column", "value", "bound", "winner", "visited"}}
	cells := m.cells()
	for k, c := range cells {
		records = append(records, []string{
			escape.CSVText(m.Rows[k/len(m.Columns)]), escape.CSVText(m.Columns[k%len(m.Columns)]),
			csvNumber(c.Value), strconv.FormatBool(c.Bound), strconv.FormatBool(c.Winner), strconv.FormatBool(!c.Unvisited),
		})
	}
	if !slices.ContainsFunc(cells, func(c Cell) bool { return c.Unvisited }) {
		for i, record := range records {
			records[i] = record[:len(record)-1]
		}
	}
	return records
}

func csvNumber(v float64) string {
	switch {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 1):
		return "inf"
	case math.IsInf(v, -1):
		return "-inf"
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
