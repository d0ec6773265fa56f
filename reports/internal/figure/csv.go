package figure

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/sweep/sweep/internal/escape"
)

// CSV writes the figure's numbers, which read back exactly: a row for each
// point (curve, method, x, y, low, high) or for each cell of a map (row, column,
// value, bound, winner). A diverged value is "inf" and a missing one is empty.
func (f *Figure) CSV(w io.Writer) error {
	if f.Map != nil {
		return csv.NewWriter(w).WriteAll(f.Map.records())
	}
	records := [][]string{{"curve", "method", "x", "y", "low", "high"}}
	for _, c := range f.Curves {
		for i, x := range c.X {
			records = append(records, []string{
				escape.CSVText(c.Label), escape.CSVText(c.Method),
				csvNumber(x), csvNumber(at(c.Y, i)), csvNumber(at(c.Low, i)), csvNumber(at(c.High, i)),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (m *Map) records() [][]string {
	records := [][]string{{"row", "column", "value", "bound", "winner"}}
	for i, row := range m.Rows {
		for j, column := range m.Columns {
			c := m.cell(i, j)
			records = append(records, []string{
				escape.CSVText(row), escape.CSVText(column),
				csvNumber(c.Value), strconv.FormatBool(c.Bound), strconv.FormatBool(c.Winner),
			})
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
