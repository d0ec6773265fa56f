// Package summary reads a study's runs into one plain value, which holds all
// that a report says and draws. Its JSON form is the JSON report.
//
// Every score in it is a gap where the problem's minimum is known, and the
// objective elsewhere. +Inf stands for diverged under either goal, and NaN for
// no value.
package summary

import (
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/reports/internal/claims"
	"github.com/sweep/sweep/store"
)

// A Summary is all that a report holds.
type Summary struct {
	Complete bool    `json:"complete"`
	Missing  Missing `json:"missing"`
	Warning  string  `json:"warning,omitempty"` // the caller's
	Command  string  `json:"command,omitempty"` // of a program's winner

	Name     string      `json:"name"`
	Version  string      `json:"version"`
	Grid     string      `json:"grid"`
	Seeds    store.Seeds `json:"seeds"`
	Select   string      `json:"select"`
	Maximize bool        `json:"maximize"`
	Shared   bool        `json:"shared"`

	Problems []*Problem     `json:"problems"`
	Profiles []Profiles     `json:"profiles"`
	Claims   []claims.Claim `json:"claims"`

	Methods    []string `json:"-"` // of the report, in the grid's order
	AllMethods []string `json:"-"` // of the study before it was narrowed
}

// Missing counts the runs that a study still needs.
type Missing struct {
	Tuning     int    `json:"tuning"`
	Confirming int    `json:"confirming"`
	Command    string `json:"command,omitempty"` // that makes them
}

// A Problem is one problem with its methods, in the grid's order.
type Problem struct {
	Name   string   `json:"name"`
	FStar  *float64 `json:"fstar,omitempty"`
	Budget int64    `json:"budget"`

	Kind      string            `json:"kind"`
	Measure   string            `json:"measure"` // "gap" or "objective"
	D         int               `json:"d,omitempty"`
	Rows      int               `json:"rows,omitempty"`
	Start     *float64          `json:"start,omitempty"` // the score of the starting point
	Slack     float64           `json:"slack,omitempty"`
	L         float64           `json:"L,omitempty"`
	Mu        float64           `json:"mu,omitempty"`
	Changes   []string          `json:"changes,omitempty"`
	Checksums map[string]string `json:"checksums,omitempty"`
	HeldOut   bool              `json:"held_out,omitempty"`

	Methods     []*Method    `json:"methods"`
	Ranking     []string     `json:"ranking"` // the methods, best first
	Comparisons []Comparison `json:"comparisons"`
}

// HasGap reports whether the problem's scores are gaps.
func (p *Problem) HasGap() bool { return p.FStar != nil }

// Ranked returns the methods, best first.
func (p *Problem) Ranked() []*Method {
	var ranked []*Method
	for _, name := range p.Ranking {
		for _, m := range p.Methods {
			if m.Name == name {
				ranked = append(ranked, m)
			}
		}
	}
	return ranked
}

// A Method is one method on one problem, with its winner.
type Method struct {
	Name string `json:"method"`
	Result
	Band      Band `json:"band"`
	BatchBand Band `json:"batch_band"`

	Base     string            `json:"base"` // the method that it is a variant of, or itself
	Inputs   map[string]string `json:"inputs,omitempty"`
	Tuning   Tuning            `json:"tuning"`
	Shared   *Shared           `json:"shared,omitempty"`
	PerN     []Result          `json:"per_n,omitempty"` // the best at each N
	Nu       *Sensitivity      `json:"nu_sensitivity,omitempty"`
	SafeStep float64           `json:"safe_alpha,omitempty"` // by the paper's analysis
	Warnings []string          `json:"warnings"`
	Failures []Failure         `json:"failures,omitempty"`

	Effects []Effect `json:"-"`
	Map     *Map     `json:"-"`

	runs []run // of the winner, until its problem is done
}

// A Result is a configuration with its final scores.
type Result struct {
	// Params is nil where there is no winner. It leaves out the axes that have
	// their default as their only value.
	Params store.Params `json:"params"`
	Worst  number.Float `json:"worst"` // over the tuning seeds
	Score  number.Float `json:"score"` // over the tuning seeds, by the study's rule
	All    Spread       `json:"all"`
	Fresh  Spread       `json:"fresh"`
}

// A Spread describes final scores. Diverged and failed runs rank last.
type Spread struct {
	Runs     int          `json:"runs"`
	Diverged int          `json:"diverged"`
	P35      number.Float `json:"p35"`
	Median   number.Float `json:"median"`
	P65      number.Float `json:"p65"`
	Failed   int          `json:"failed"`
	// Interval holds the median with 95% confidence. It is empty for too few runs.
	Interval number.Floats `json:"interval"`
}

// A Band follows the percentiles of all the winner's runs. The Evals of a
// program are its steps.
type Band struct {
	Evals  []int64       `json:"evals"`
	P35    number.Floats `json:"p35"`
	Median number.Floats `json:"median"`
	P65    number.Floats `json:"p65"`
}

// Tuning counts a method's configurations and their tuning runs.
type Tuning struct {
	Configs  int  `json:"configs"`
	Runs     int  `json:"runs"`
	Stored   int  `json:"stored"`
	Diverged int  `json:"diverged"`
	Failed   int  `json:"failed"`
	Finished bool `json:"finished"`
}

// Shared describes a winner that was picked over several problems.
type Shared struct {
	MeanRank   number.Float `json:"mean_rank"`
	Candidates int          `json:"candidates"`
	N          string       `json:"N,omitempty"` // as the grid wrote it
}

// A Sensitivity holds the tuning score at each ν, with the rest as tuned.
type Sensitivity struct {
	Nu      number.Floats `json:"nu"`
	Scores  number.Floats `json:"score"`
	Matters bool          `json:"matters"` // the scores do not agree within 1%
}

// A Failure is a run of a user's program that gave no result.
type Failure struct {
	Params store.Params `json:"params"`
	Seed   int64        `json:"seed"`
	Error  string       `json:"error"`
}

// An Effect follows the tuning seeds of one configuration for each value of an
// axis.
type Effect struct {
	Axis    string
	Retuned bool // the other axes are tuned for each value, not held at the winner's
	Thinned bool // some values are left out
	Partial bool // some configurations lack seeds
	Courses []Course
}

// A Course is the progress of one configuration's tuning seeds.
type Course struct {
	Value       store.Value
	Winner      bool
	ByEvals     Range
	ByIteration Range // along the axis N only
}

// A Range is the mean, least and greatest score at each X.
type Range struct{ X, Mean, Min, Max []float64 }

// A Map holds the best tuning score at each pair of values of two axes.
type Map struct {
	Rows, Columns store.Axis // Rows has no name where only one axis varies
	Retuned       bool       // further axes vary, and a cell is the best over them
	Thinned       bool       // some values are left out
	Cells         [][]Cell
}

// A Cell is one score of a Map.
type Cell struct {
	Value  float64
	Bound  bool // seeds are missing, so the true score is this or worse
	Winner bool
}

// A Comparison sets two methods' fresh seeds side by side. A is the one that
// won more of them.
type Comparison struct {
	A      string `json:"a"`
	B      string `json:"b"`
	Wins   int    `json:"wins"`
	Losses int    `json:"losses"`
	Ties   int    `json:"ties"`

	P     float64 `json:"p"`      // of the exact sign test
	HolmP float64 `json:"p_holm"` // corrected within the problem
	// Ratio is the median of B's gap over A's. Difference, which takes its place
	// where there are no gaps, is the median by which A's objective is better.
	Ratio      *number.Float `json:"ratio,omitempty"`
	Difference *number.Float `json:"difference,omitempty"`
	Interval   number.Floats `json:"interval"` // 95%; empty for too few seeds
	Beats      bool          `json:"beats"`
}

// Profiles are Moré and Wild's profiles at one tolerance. An instance is a
// problem with a fresh seed.
type Profiles struct {
	Tolerance float64   `json:"tolerance"`
	Instances int       `json:"instances"`
	Methods   []Profile `json:"methods"`
}

// A Profile is one method's share of the instances solved.
type Profile struct {
	Method  string  `json:"method"`
	Solved  float64 `json:"solved"`  // within the budget
	Fastest float64 `json:"fastest"` // with the fewest evaluations

	Data, Performance Steps `json:"-"`
}

// Steps is a staircase that has the height Share[i] from X[i] on.
type Steps struct{ X, Share []float64 }
