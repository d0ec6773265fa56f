package study

import (
	"fmt"
	"math"
	"slices"
)

// Status says how a run ended.
type Status string

// A diverged run is a result. A failed run is a user's program that crashed,
// hung or broke the protocol. A stopped run is a program that a search ended
// early, because it was clearly behind: it cannot win, and is no failure. An idle
// run is a method that made no iteration, so it has no answer.
const (
	OK       Status = "ok"
	Diverged Status = "diverged"
	Failed   Status = "failed"
	Stopped  Status = "stopped"
	Idle     Status = "idle"
	// Infeasible is a run whose answer breaks a constraint. It ranks behind every other answer.
	Infeasible Status = "infeasible"
)

// A Run is one seed of one configuration.
type Run struct {
	Series string // Series.Key or Series.FreshKey
	Params string // Series.Identity
	Seed   int64

	Status     Status
	Value      float64 // the objective at the last iterate; +Inf unless it is OK or Stopped
	Evals      int64
	Iterations int64
	Batch      int64
	Seconds    float64

	Trace []Point
	X     []float64 // the last iterate, where it is kept
	Error string    // why it failed, with the end of the program's stderr
	Notes
}

// Whole reports whether a run went on to its own end, so that a repeat must agree with it.
func (s Status) Whole() bool { return s == OK || s == Diverged || s == Idle || s == Infeasible }

// A Point is one checkpoint of a run. It shows the last iterate that was paid
// for by Evals evaluations. Value is +Inf once the run has diverged.
type Point struct {
	Evals     int64
	Iteration int64
	Batch     int64
	Value     float64
}

// Notes are what is known of a run beside its result. Only Bests takes part in
// SameBits, and runs from a database of format 1 have none. All numbers are finite.
type Notes struct {
	// Started is when the run began, in milliseconds since 1970, or 0 if that is not known.
	Started int64 `json:"started,omitempty"`
	// Stop says why a method ended, such as "budget" or "converged".
	Stop string `json:"stop,omitempty"`
	// StandardError is that of Value, where Value is a mean over samples. It is
	// nil where Value is exact or the error is not known.
	StandardError *float64 `json:"standard_error,omitempty"`
	// Blocks holds the means of consecutive, nearly equal blocks of those samples.
	// All confirming runs on a problem share the samples, so two runs can be
	// compared block by block. Only confirming runs have them.
	Blocks []float64 `json:"blocks,omitempty"`
	// Excesses tells, for a program's infeasible run, by how much it passed each limit on an output.
	Excesses []float64 `json:"excesses,omitempty"`
	// Bests follows the evaluations of a run on a suite's problem with a known minimum.
	Bests Bests `json:"bests,omitempty"`
	// Metrics holds the other numbers on the last line of a program.
	Metrics map[string]float64 `json:"metrics,omitempty"`
}

// SameBits reports whether two runs have the same result and trace, and the
// same last iterate if both kept it.
func (r *Run) SameBits(other *Run) bool { return r.Contrast(other) == "" }

// Contrast tells the first thing in which two runs lack the same bits, as
// "value 0.5 against 0.25". It is empty if there is none.
func (r *Run) Contrast(other *Run) string {
	against := func(what string, a, b any) string { return fmt.Sprintf("%s %v against %v", what, a, b) }
	switch {
	case r.Status != other.Status:
		return against("status", r.Status, other.Status)
	case !sameBits(r.Value, other.Value):
		return against("value", r.Value, other.Value)
	case r.Evals != other.Evals:
		return against("evaluations", r.Evals, other.Evals)
	case r.Iterations != other.Iterations:
		return against("iterations", r.Iterations, other.Iterations)
	case r.Batch != other.Batch:
		return against("batch", r.Batch, other.Batch)
	case !slices.Equal(r.Bests, other.Bests):
		return "the evaluations that reached the targets"
	case len(r.Trace) != len(other.Trace):
		return against("checkpoints in the trace", len(r.Trace), len(other.Trace))
	}
	for i, p := range r.Trace {
		if !samePoint(p, other.Trace[i]) {
			return against(fmt.Sprintf("checkpoint %d of the trace", i+1), fmt.Sprintf("%+v", p), fmt.Sprintf("%+v", other.Trace[i]))
		}
	}
	if r.X != nil && other.X != nil && !slices.EqualFunc(r.X, other.X, sameBits) {
		return "the last iterate"
	}
	return ""
}

// sameBits takes any NaN for another, since its sign differs between processors.
func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func samePoint(a, b Point) bool {
	return a.Evals == b.Evals && a.Iteration == b.Iteration && a.Batch == b.Batch && sameBits(a.Value, b.Value)
}
