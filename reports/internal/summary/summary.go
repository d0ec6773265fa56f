// Package summary reads a study's runs into one plain value, which holds all
// that a report says and draws. Its JSON form is the JSON report.
//
// Every score in it is a gap where the problem's optimum is known, and the
// objective elsewhere. A lower gap is better under either goal.
// +Inf stands for diverged under either goal, and NaN for
// no value.
package summary

import (
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports/internal/claims"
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
	Seeds    study.Seeds `json:"seeds"`
	Select   string      `json:"select"`
	Maximize bool        `json:"maximize"`
	Shared   bool        `json:"shared"`
	Baseline string      `json:"baseline,omitempty"`

	// Versions holds those of the suites, and of the libraries of users' methods.
	Versions map[string]string `json:"versions,omitempty"`
	// ByGroups says that the problems are too many for a section each.
	ByGroups bool `json:"-"`

	// Unrun names the problems on which every method is skipped.
	Unrun []string `json:"problems_without_methods,omitempty"`

	Problems []*Problem     `json:"problems"`
	Overall  []Standing     `json:"overall"`
	Tests    *Tests         `json:"overall_tests,omitempty"`
	Groups   []GroupRanks   `json:"groups,omitempty"` // where the report goes by them
	Targets  *Targets       `json:"targets,omitempty"`
	Profiles []Profiles     `json:"profiles"`
	Claims   []claims.Claim `json:"claims"`

	Methods     []string `json:"-"` // of the report, in the grid's order
	AllMethods  []string `json:"-"` // of the study before it was narrowed
	AllProblems int      `json:"-"` // how many that study has
	// Field holds the methods and problems that Overall and Profiles are about.
	Field Field `json:"-"`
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

	Kind    string   `json:"kind"`
	Measure string   `json:"measure"` // "gap" or "objective"
	D       int      `json:"d,omitempty"`
	Rows    int      `json:"rows,omitempty"`
	Start   *float64 `json:"start,omitempty"` // the score of the starting point
	// FreshStart is the same on the samples that score the fresh seeds, where scores are sampled.
	FreshStart  *float64          `json:"fresh_start,omitempty"`
	Slack       float64           `json:"slack,omitempty"`
	L           float64           `json:"L,omitempty"`
	Mu          float64           `json:"mu,omitempty"`
	Changes     []string          `json:"changes,omitempty"`
	Checksums   map[string]string `json:"checksums,omitempty"`
	HeldOut     bool              `json:"held_out,omitempty"`
	Maximize    bool              `json:"maximize,omitempty"`
	Tags        map[string]string `json:"tags,omitempty"`
	Skipped     map[string]string `json:"skipped,omitempty"` // the reason, by method
	Constraints []string          `json:"constraints,omitempty"`
	Program     bool              `json:"-"`
	// Group is the same for the problems that rest on one function or data set.
	Group string `json:"group"`
	// CommonRandomNumbers says whether all points get the same noise. It is nil for a program.
	CommonRandomNumbers *bool `json:"common_random_numbers,omitempty"`

	Methods     []*Method    `json:"methods"`
	Ranking     []string     `json:"ranking"` // the methods, best first
	Comparisons []Comparison `json:"comparisons"`
	// Best holds the methods that tie for the best fresh median, and Unbeaten those
	// of the rest that one of them does not beat.
	Best     []string `json:"best,omitempty"`
	Unbeaten []string `json:"unbeaten,omitempty"`
	// BestBeatenBy holds those of the rest that beat one of them, seed by seed.
	BestBeatenBy []string `json:"best_beaten_by,omitempty"`
	// LeadUntested says that there are too few fresh seeds to test the lead of the best.
	LeadUntested bool `json:"lead_untested,omitempty"`
	// SeedsNeeded is how many would do.
	SeedsNeeded int `json:"-"`

	allPairs []Comparison // equals Comparisons, unless a baseline limits those
	scale    scale
	variant  string
}

// HigherIsBetter reports whether the problem's scores are those of an objective
// to maximise.
func (p *Problem) HigherIsBetter() bool { return p.Maximize && !p.HasGap() }

// Method returns the method of some name, or nil if it does not run here.
func (p *Problem) Method(name string) *Method {
	if i := slices.IndexFunc(p.Methods, func(m *Method) bool { return m.Name == name }); i >= 0 {
		return p.Methods[i]
	}
	return nil
}

// HasGap reports whether the problem's scores are gaps.
func (p *Problem) HasGap() bool { return p.FStar != nil }

// Ranked returns the methods, best first.
func (p *Problem) Ranked() []*Method { return p.named(p.Ranking) }

func (p *Problem) named(names []string) []*Method {
	methods := make([]*Method, len(names))
	for i, name := range names {
		methods[i] = p.Method(name)
	}
	return methods
}

// A Method is one method on one problem, with its winner.
type Method struct {
	Name string `json:"method"`
	Result
	Band      Band `json:"band"`
	BatchBand Band `json:"batch_band"`

	Base     string                 `json:"base"`               // the method that it is a variant of, or itself
	Defaults map[string]study.Value `json:"defaults,omitempty"` // the settings that Params leaves out
	Inputs   map[string]string      `json:"inputs,omitempty"`
	Tuning   Tuning                 `json:"tuning"`
	Shared   *Shared                `json:"shared,omitempty"`
	PerN     []Result               `json:"per_n,omitempty"` // the winner at each value of the Group axis
	Nu       *Sensitivity           `json:"nu_sensitivity,omitempty"`
	SafeStep float64                `json:"safe_alpha,omitempty"` // by the paper's analysis
	Warnings []string               `json:"warnings"`
	Failures []Failure              `json:"failures,omitempty"`

	// Feasibility is set on a problem with constraints.
	Feasibility Feasibility `json:"feasibility,omitzero"`

	Label         string `json:"label,omitempty"`
	SeesResiduals bool   `json:"sees_residuals,omitempty"`
	// ErrorUnknown says that the scores are means over samples, and that some run
	// has no standard error stored.
	ErrorUnknown bool       `json:"scoring_error_unknown,omitempty"`
	RunnersUp    []RunnerUp `json:"runners_up"`
	Search       *Search    `json:"search,omitempty"`

	Series      *study.Series `json:"-"`
	UsersMethod bool          `json:"-"`
	Effects     []Effect      `json:"-"`
	Map         *Map          `json:"-"`

	fresh     []run   // of the winner, until its problem is done
	bestFresh float64 // their lowest loss
	chases    []chase
}

// Feasibility counts the winner's runs, or those of tuning if there is none, and those
// among them whose answer meets the constraints.
type Feasibility struct {
	Runs     int `json:"runs"`
	Feasible int `json:"feasible"`
}

// A Result is a configuration with its final scores.
type Result struct {
	// Params is nil where there is no winner. It leaves out the axes that have
	// their default as their only value.
	Params study.Params `json:"params"`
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
	// Interval holds the median with 95% confidence, and allows for StandardError.
	// It is empty for too few runs.
	Interval number.Floats `json:"interval"`
	// StandardError is the scoring error of a typical run, where scores are means
	// over samples.
	StandardError *float64 `json:"standard_error,omitempty"`
}

// A Band follows the percentiles of all the winner's runs. The Evals of a
// program are its steps.
type Band struct {
	Evals  []int64       `json:"evals"`
	P35    number.Floats `json:"p35"`
	Median number.Floats `json:"median"`
	P65    number.Floats `json:"p65"`
}

// Tuning counts a method's configurations and their tuning runs. Configs and Runs
// are what the grid asks for, and Tried and Stored what racing or a search made of it.
type Tuning struct {
	Configs  int  `json:"configs"`
	Tried    int  `json:"tried"`
	Runs     int  `json:"runs"`
	Stored   int  `json:"stored"`
	Diverged int  `json:"diverged"`
	Failed   int  `json:"failed"`
	Stopped  int  `json:"stopped"`
	Finished bool `json:"finished"`
}

// Shared describes a winner that was picked over several problems.
type Shared struct {
	MeanRank   number.Float `json:"mean_rank"`
	Candidates int          `json:"candidates"`
	N          string       `json:"N,omitempty"` // as the grid wrote it
}

// A Sensitivity holds the tuning score at each value of the Radius axis, with the
// rest as tuned.
type Sensitivity struct {
	Axis    string        `json:"axis"`
	Nu      number.Floats `json:"nu"`
	Scores  number.Floats `json:"score"`
	Matters bool          `json:"matters"` // the scores are not alike
}

// A Failure is a run of a user's program that gave no result.
type Failure struct {
	Params study.Params `json:"params"`
	Seed   int64        `json:"seed"`
	Error  string       `json:"error"`
}
