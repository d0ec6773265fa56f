package cli

import (
	"fmt"
	"math"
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
	X          any           `json:"x"` // a list, or an object where the variables have names
	Method     string        `json:"method"`
	Params     study.Params  `json:"params"`

	StandardError      number.Float `json:"standard_error"`
	StartValue         number.Float `json:"start_value"`
	StartStandardError number.Float `json:"start_standard_error"`
	Stop               string       `json:"stop"`
	Calls              solve.Calls  `json:"calls,omitzero"`
	Warnings           []string     `json:"warnings"`
	Constraints        []verdict    `json:"constraints,omitempty"`
	Failures           []failure    `json:"failures"`
	History            []visit      `json:"history"`

	xText string
}

type verdict struct {
	Text          string       `json:"text"`
	Mean          number.Float `json:"mean"`
	StandardError number.Float `json:"standard_error"`
	Met           bool         `json:"met"`
}

func (v verdict) String() string {
	text := fmt.Sprintf("%s is not met, at %.6g", v.Text, v.Mean)
	if v.Met {
		text = fmt.Sprintf("%s is met, at %.6g", v.Text, v.Mean)
	}
	if v.StandardError > 0 {
		text += fmt.Sprintf(", with a standard error of %.3g", v.StandardError)
	}
	return text
}

type visit struct {
	Calls int64        `json:"calls"`
	X     any          `json:"x"`
	Value number.Float `json:"value"`
}

type failure struct {
	X     any    `json:"x"`
	Seed  uint64 `json:"seed"`
	Cause string `json:"cause"` // crash or timeout
	Error string `json:"error,omitempty"`
}

// named returns a point as its user knows it.
func named(x []float64, variables study.Variables) any {
	if variables == nil {
		return x
	}
	return variables.At(x)
}

// newSolution describes what a run of a series found. best may be nil.
func newSolution(s *solve.Solution, series *study.Series, variables study.Variables, best *problems.Minimum) solution {
	out := solution{Status: s.Status, Value: number.Float(s.Value), Evals: s.Evals, Iterations: s.Iterations, Batch: s.Batch,
		Seconds: s.Seconds, X: named(s.X, variables), Method: series.Name, Params: series.Params(0), StandardError: number.Float(s.StandardError),
		StartValue: number.Float(s.StartValue), StartStandardError: number.Float(s.StartStandardError),
		Stop: s.Stop, Calls: s.Calls, Warnings: append([]string{}, s.Warnings...), History: []visit{}, Failures: []failure{}}
	if best != nil {
		out.Gap = new(number.Float(s.Value - best.F))
	}
	for _, v := range s.Constraints {
		out.Constraints = append(out.Constraints, verdict{v.Text, number.Float(v.Mean), number.Float(v.StandardError), v.Met})
	}
	for _, v := range s.History {
		out.History = append(out.History, visit{v.Calls, named(v.X, variables), number.Float(v.Value)})
	}
	for _, f := range s.Failures {
		cause := "crash"
		if f.TimedOut {
			cause = "timeout"
		}
		out.Failures = append(out.Failures, failure{named(f.X, variables), f.Seed, cause, f.Message})
	}
	const shown = 50
	if out.xText = pointText(s.X, variables, shown); len(s.X) > shown {
		out.xText += fmt.Sprintf(" (--format json has all %d)", len(s.X))
	}
	return out
}

// rows returns what people read of a solution, as names and values.
func (s solution) rows() (rows [][]string) {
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
		} else if !cutShort && math.IsNaN(float64(s.StartValue)) { // it crashed, or the budget had no room
			add("start value", "not known")
		} else if !cutShort {
			add("start value", s.StartValue)
		}
	}
	for _, v := range s.Constraints {
		add("constraint", v)
	}
	add("stop", s.Stop)
	add("evaluations", s.Evals)
	if s.Calls.Total > 0 {
		add("calls", callsText(s.Calls))
	}
	add("iterations", s.Iterations)
	add("last batch", s.Batch)
	add("time", duration(s.Seconds))
	add("x", s.xText)
	return rows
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

// pointText writes the first few coordinates of x, with their names if they have any.
func pointText(x []float64, variables study.Variables, most int) string {
	var words []string
	for i, v := range x[:min(len(x), most)] {
		word := fmt.Sprintf("%.8g", v)
		if variables != nil {
			value := variables[i].At(v)
			if word = value.String(); variables[i].Range != nil && !variables[i].Whole {
				word = fmt.Sprintf("%.8g", value.Num)
			}
			word = variables[i].Name + "=" + word
		}
		words = append(words, word)
	}
	if len(x) > most {
		words = append(words, "…")
	}
	return strings.Join(words, " ")
}
