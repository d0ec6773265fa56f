package study

import (
	"cmp"
	"slices"
	"time"
)

// MostRuns is the most runs of a search.
const MostRuns = 100_000

// A Search picks the configurations of a series that get runs.
type Search struct {
	// Key identifies the series, its axes and all below but Runs and Time, so that
	// more of those continue the same search.
	Key    string `json:"key"`
	Method string `json:"method"` // local, random, sobol or bayes
	// Runs and Time limit a search that samples, where they are not 0. It has one or both.
	Runs      int           `json:"runs,omitempty"`
	Time      time.Duration `json:"time,omitempty"`
	Seed      int64         `json:"seed,omitempty"`
	Lag       int           `json:"lag,omitempty"` // proposal k sees the results up to k − Lag
	StopEarly bool          `json:"stop_early,omitempty"`
	// Start holds the configurations to try first.
	Start []Params `json:"-"`
}

// Samples reports whether the search draws its configurations. s may be nil.
func (s *Search) Samples() bool { return s != nil && (s.Runs > 0 || s.Time > 0) }

// Waits reports whether a proposal waits for earlier results, so that at most Lag runs
// go on at a time.
func (s *Search) Waits() bool { return s.Method == "bayes" || s.StopEarly }

// A Proposal is a run that a sampling search has asked for.
type Proposal struct {
	Search string // Search.Key
	Number int    // from 1, or below 0 if it is inherited
	Params Params
	Seed   int64
}

// Inherited reports whether the run was stored before the search took it over. It
// does not count against the search's limits.
func (p Proposal) Inherited() bool { return p.Number < 0 }

// Listing returns s or, if it is Sampled, a copy whose List holds the
// configurations of these proposals.
func (s *Series) Listing(proposals []Proposal) *Series {
	if !s.Sampled() {
		return s
	}
	listed, seen := *s, map[string]bool{}
	listed.List = nil
	byNumber := func(a, b Proposal) int { return cmp.Compare(a.Number, b.Number) }
	for _, p := range slices.SortedStableFunc(slices.Values(proposals), byNumber) {
		if id := s.IdentityOf(p.Params); !seen[id] {
			seen[id] = true
			listed.List = append(listed.List, p.Params)
		}
	}
	return &listed
}

// A Behind is told of each loss that a run reports, in the order of its steps, and
// reports whether the run is to stop.
type Behind func(step int64, loss float64) bool

// A Cutoff tells whether a run of a program is to be stopped early.
type Cutoff struct {
	// Follow begins to follow a run. One that is done again calls it again.
	Follow func() Behind
	// Steps is how many a whole run is expected to take.
	Steps int64
}
