// Package study is the model of a study: its problems, its series with their axes,
// and their runs. It knows neither SQL nor YAML. Its JSON is what a database holds,
// so a change of shape needs a migration.
package study

import (
	"iter"
	"strings"

	"github.com/sweep/sweep/internal/secret"
)

// A Study is a resolved grid: all that is needed to find and report its runs
// without the grid file or the data.
type Study struct {
	Name   string `json:"name"`
	Source string `json:"source"` // the grid file's absolute path, or a built-in grid's name
	Text   string `json:"text"`   // the grid as written, but for its secrets
	// Hidden says that Text lacks secrets, so that runs need the grid's file.
	Hidden  bool   `json:"hidden,omitempty"`
	Version string `json:"version"` // of the program that resolved it

	Seeds    Seeds  `json:"seeds"`
	Select   string `json:"select"`             // worst, median or mean
	Maximize bool   `json:"maximize,omitempty"` // larger values are better on every problem
	// Shared asks for one configuration per method, by mean rank over the
	// problems that are not held out.
	Shared   bool      `json:"shared,omitempty"`
	Problems []Problem `json:"problems"`
	// Versions holds that of each suite, and those of the libraries that each user's method imports.
	Versions map[string]string `json:"versions,omitempty"`
	// Program is nil unless the study tunes a user's program.
	Program *Program `json:"program,omitempty"`

	whole *Study
}

// HideSecrets takes the tokens and passwords out of the study, and returns them.
func (s *Study) HideSecrets() secret.Set {
	var env map[string]string
	if s.Program != nil {
		env = s.Program.Env
	}
	secrets := secret.Find(s.Text, env)
	if hidden := secrets.Hide(s.Text); hidden != s.Text {
		s.Text, s.Hidden = hidden, true
	}
	if s.Program != nil {
		s.Program = s.Program.without(secrets)
	}
	return secrets
}

// Seeds says which seeds tune (1 to Tune) and which confirm.
type Seeds struct {
	Tune    int   `json:"tune"`
	Confirm int   `json:"confirm"`
	From    int64 `json:"from"` // the first confirming seed
}

// Tuning reports whether seed is a tuning seed.
func (s Seeds) Tuning(seed int64) bool { return seed >= 1 && seed <= int64(s.Tune) }

// Fresh reports whether seed is a confirming seed.
func (s Seeds) Fresh(seed int64) bool { return seed >= s.From && seed-s.From < int64(s.Confirm) }

// A Problem is one problem of a study, with the methods tuned on it.
type Problem struct {
	Name string `json:"name"`
	Key  string `json:"key"`  // identifies its content and start, and finds its Facts
	Kind string `json:"kind"` // its family, to show: such as least-squares, logistic, simulator or program
	// Builtin names the built-in problem that this is, whatever its Name.
	// Changes lists its settings that differ from the paper's, as "radius=1".
	Builtin string   `json:"builtin,omitempty"`
	Changes []string `json:"changes,omitempty"`
	// Group is shared by problems that are variants of one function. It is empty
	// where Builtin, Checksums or the Inputs of the series tell that already.
	Group string `json:"group,omitempty"`

	D             int               `json:"d"`
	Rows          int               `json:"rows,omitempty"`
	Budget        int64             `json:"budget"` // evaluations; 0 for a program
	DefaultBudget int64             `json:"default_budget"`
	Checksums     map[string]string `json:"checksums,omitempty"` // SHA-256 by data file
	FStar         *float64          `json:"fstar,omitempty"`     // as the grid gives it
	HeldOut       bool              `json:"held_out,omitempty"`  // gets confirming runs only
	// Maximize says that larger values are better here. Use Study.Goal to read it.
	Maximize bool `json:"maximize,omitempty"`
	// RandomStarts says that each seed has a start of its own.
	RandomStarts bool `json:"random_starts,omitempty"`
	// Tags holds the keys of the set or the suite that the problem came from, such as noise
	// and sigma, each with its value here, and the labels that a suite gives it.
	Tags map[string]string `json:"tags,omitempty"`
	// Constraints are as the grid writes them.
	Constraints []string `json:"constraints,omitempty"`
	// Skipped tells why each method that has no series here cannot run on this problem.
	Skipped map[string]string `json:"skipped,omitempty"`
	Series  []Series          `json:"series"`
}

// IsProgram reports whether the runs are those of a user's program, which has
// steps of its own in place of a budget of evaluations.
func (p *Problem) IsProgram() bool { return p.Kind == ProgramKind }

// ProgramKind is the Kind of the one problem in the study of a program.
const ProgramKind = "program"

// SuiteKind is the Kind of the problems of a suite.
const SuiteKind = "suite"

// Variant describes the noise that is laid over a problem of a set or a suite, or is empty.
func (p *Problem) Variant() string {
	var words []string
	for _, key := range []string{"noise", "sigma", "tails", "common_random_numbers"} {
		if value, has := p.Tags[key]; has {
			words = append(words, key+"="+value)
		}
	}
	return strings.TrimPrefix(strings.Join(words, " "), "noise=")
}

// Goal tells which values are better on a problem. Stored values always have the
// problem's own sign.
func (s *Study) Goal(p *Problem) Goal { return Goal(s.Maximize || p.Maximize) }

// Facts are what is computed about a problem once, before its first run.
type Facts struct {
	F0    *float64 `json:"f0,omitempty"`    // F at the start, if known
	FStar *float64 `json:"fstar,omitempty"` // the minimum, if known
	// Slack bounds FStar minus the true minimum where the search for it fell
	// short of its tolerance, and is 0 otherwise.
	Slack float64   `json:"slack,omitempty"`
	XStar []float64 `json:"xstar,omitempty"`
	// L and Mu are the constants of smoothness and strong convexity, or 0.
	L  float64 `json:"L,omitempty"`
	Mu float64 `json:"mu,omitempty"`
}

// AllSeries yields each series with its problem.
func (s *Study) AllSeries() iter.Seq2[*Problem, *Series] {
	return func(yield func(*Problem, *Series) bool) {
		for i := range s.Problems {
			for j := range s.Problems[i].Series {
				if !yield(&s.Problems[i], &s.Problems[i].Series[j]) {
					return
				}
			}
		}
	}
}
