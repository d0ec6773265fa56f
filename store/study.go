package store

import (
	"slices"

	"github.com/sweep/sweep/internal/secret"
	"github.com/sweep/sweep/internal/usage"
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
	// Maximize says that larger values are better here. Use Study.Maximizes to read it.
	Maximize bool `json:"maximize,omitempty"`
	// Tags holds the keys of the set that the problem came from, such as noise
	// and sigma, each with its value here.
	Tags map[string]string `json:"tags,omitempty"`
	// Skipped tells why each method that has no series here cannot run on this problem.
	Skipped map[string]string `json:"skipped,omitempty"`
	Series  []Series          `json:"series"`
}

// IsProgram reports whether the runs are those of a user's program, which has
// steps of its own in place of a budget of evaluations.
func (p *Problem) IsProgram() bool { return p.Kind == ProgramKind }

// ProgramKind is the Kind of the one problem in the study of a program.
const ProgramKind = "program"

// Maximizes reports whether larger values are better on a problem. Stored
// values always have the problem's own sign.
func (s *Study) Maximizes(p *Problem) bool { return s.Maximize || p.Maximize }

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

// Narrow returns the part of s with the named problems and methods. An empty
// list keeps all. A name that the study lacks may be a pattern, such as cube-*.
func (s *Study) Narrow(problems, methods []string) (*Study, error) {
	var problemNames, methodNames []string
	for _, p := range s.Problems {
		problemNames = append(problemNames, p.Name)
		for _, m := range p.Series {
			if !slices.Contains(methodNames, m.Name) {
				methodNames = append(methodNames, m.Name)
			}
		}
	}
	problems, err := s.pick("problem", problemNames, problems)
	if err != nil {
		return nil, err
	}
	if methods, err = s.pick("method", methodNames, methods); err != nil {
		return nil, err
	}
	part := *s
	part.Problems, part.whole = nil, s.Whole()
	for _, p := range s.Problems {
		p.Series = slices.DeleteFunc(slices.Clone(p.Series), func(m Series) bool {
			return len(methods) > 0 && !slices.Contains(methods, m.Name)
		})
		if (len(p.Series) > 0 || len(methods) == 0) && (len(problems) == 0 || slices.Contains(problems, p.Name)) {
			part.Problems = append(part.Problems, p)
		}
	}
	if len(part.Problems) == 0 && len(methods) > 0 {
		return nil, usage.Errorf("grid %s runs none of these methods on these problems", s.Name)
	}
	return &part, nil
}

// Whole returns the study that s was narrowed from, or s.
func (s *Study) Whole() *Study {
	if s.whole != nil {
		return s.whole
	}
	return s
}
