package cli

import (
	"fmt"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/solve"
	"github.com/sweep/sweep/sweep/internal/status"
)

// A solution is the output of solve.
type solution struct {
	Status     study.Status  `json:"status"`
	Gap        *number.Float `json:"gap,omitempty"`
	Value      number.Float  `json:"value"`
	Evals      int64         `json:"evals"`
	Iterations int64         `json:"iterations"`
	Batch      int64         `json:"batch"`
	Seconds    float64       `json:"seconds"`
	X          []float64     `json:"x"`
	Method     string        `json:"method"`
	Params     study.Params  `json:"params"`

	StandardError      number.Float `json:"standard_error"`
	StartValue         number.Float `json:"start_value"`
	StartStandardError number.Float `json:"start_standard_error"`
	Stop               string       `json:"stop"`
	Calls              solve.Calls  `json:"calls,omitzero"`
	Warnings           []string     `json:"warnings"`
}

// newSolution describes what a run of a series found. best may be nil.
func newSolution(s *solve.Solution, series *study.Series, best *problems.Minimum) solution {
	out := solution{Status: s.Status, Value: number.Float(s.Value), Evals: s.Evals, Iterations: s.Iterations, Batch: s.Batch,
		Seconds: s.Seconds, X: s.X, Method: series.Name, Params: series.Params(0), StandardError: number.Float(s.StandardError),
		StartValue: number.Float(s.StartValue), StartStandardError: number.Float(s.StartStandardError),
		Stop: s.Stop, Calls: s.Calls, Warnings: append([]string{}, s.Warnings...)}
	if best != nil {
		out.Gap = new(number.Float(s.Value - best.F))
	}
	return out
}

func (s solution) text() string {
	var rows [][]string
	add := func(name string, value any) { rows = append(rows, []string{name, fmt.Sprint(value)}) }
	add("method", strings.TrimSuffix(s.Method+" ("+status.Params(s.Params)+")", " ()"))
	add("status", s.Status)
	if cutShort := s.Status == solve.Interrupted || s.Status == study.Failed; !cutShort || number.Finite(s.Value) {
		if s.Gap != nil {
			add("gap", fmt.Sprintf("%.6g", *s.Gap))
		}
		add("objective", s.Value)
		if s.StandardError > 0 {
			add("standard error", fmt.Sprintf("%.3g", s.StandardError))
		}
		if s.StartStandardError > 0 {
			add("start value", fmt.Sprintf("%v, with a standard error of %.3g", s.StartValue, s.StartStandardError))
		} else if !cutShort {
			add("start value", s.StartValue)
		}
	}
	add("stop", s.Stop)
	add("evaluations", s.Evals)
	if s.Calls.Total > 0 {
		add("calls", callsText(s.Calls))
	}
	add("iterations", s.Iterations)
	add("last batch", s.Batch)
	add("time", duration(s.Seconds))
	const shown = 50
	if len(s.X) > shown {
		add("x", fmt.Sprintf("%s (--format json has all %d)", coordinates(s.X, shown), len(s.X)))
	} else {
		add("x", coordinates(s.X, shown))
	}
	return table(rows)
}

func callsText(c solve.Calls) string {
	text := fmt.Sprintf("%d: %d by the method, %d for scoring", c.Total, c.Method, c.Scoring)
	if c.Checks > 0 {
		text += fmt.Sprintf(", %d to check the simulator", c.Checks)
	}
	if c.Replayed > 0 {
		text += fmt.Sprintf("; %d of them came from the journal", c.Replayed)
	}
	return text
}

// coordinates writes the first few of x.
func coordinates(x []float64, most int) string {
	text := strings.Trim(fmt.Sprintf("%.8g", x[:min(len(x), most)]), "[]")
	if len(x) > most {
		text += " …"
	}
	return text
}
