package export

import (
	"bufio"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/study"
)

// rows writes cells in the order of the columns. It appends to one buffer, since
// a large export has 10⁹ cells and encoding/csv wants a string for each.
type rows struct {
	out     *bufio.Writer
	json    bool
	columns []string
	err     error

	line   []byte
	column int
	count  int
	quoted map[string]string
}

func (r *rows) begin() {
	r.quoted = map[string]string{}
	if r.json {
		_, r.err = r.out.WriteString("[")
		return
	}
	for _, name := range r.columns {
		r.text(name)
	}
	r.endRow()
}

func (r *rows) end() error {
	if r.json {
		_, _ = r.out.WriteString("\n]\n") // Flush repeats the error
	}
	return r.out.Flush()
}

func (r *rows) quote(s string) string {
	q, ok := r.quoted[s]
	if ok {
		return q
	}
	if r.json {
		text, _ := json.Marshal(s)
		q = string(text)
	} else if q = escape.CSVText(s); strings.ContainsAny(q, "\",\r\n") || strings.TrimSpace(q) != q {
		q = `"` + strings.ReplaceAll(q, `"`, `""`) + `"`
	}
	r.quoted[s] = q
	return q
}

func (r *rows) key(name string) {
	if len(r.line) > 0 {
		r.line = append(r.line, ',')
	}
	r.line = append(append(r.line, r.quote(name)...), ':')
}

// cell starts the next cell.
func (r *rows) cell() {
	if r.json {
		r.key(r.columns[r.column])
	} else if r.column > 0 {
		r.line = append(r.line, ',')
	}
	r.column++
}

func (r *rows) absent() {
	if r.json {
		r.column++
	} else {
		r.cell()
	}
}

func (r *rows) text(s string) {
	r.cell()
	r.line = append(r.line, r.quote(s)...)
}

func (r *rows) whole(n int64) {
	r.cell()
	r.line = strconv.AppendInt(r.line, n, 10)
}

func (r *rows) number(v float64) {
	r.cell()
	switch {
	case !math.IsInf(v, 0):
		r.line = append(r.line, study.Value{Num: v}.String()...)
	case r.json:
		r.line = append(r.line, "null"...)
	default:
		r.line = append(r.line, "inf"...)
	}
}

// extra adds a field that only JSON has.
func (r *rows) extra(name string, value any) {
	if text, err := json.Marshal(value); err == nil {
		r.key(name)
		r.line = append(r.line, text...)
	}
}

func (r *rows) endRow() {
	end := byte('\n')
	if r.json {
		if r.count > 0 {
			_ = r.out.WriteByte(',')
		}
		_, _ = r.out.WriteString("\n{")
		end = '}'
	}
	r.line = append(r.line, end)
	_, r.err = r.out.Write(r.line) // a bufio.Writer keeps its first error
	r.line, r.column, r.count = r.line[:0], 0, r.count+1
}
