package study

import (
	"cmp"
	"slices"
)

// A Search picks the configurations of a series that get runs.
type Search struct {
	// Key identifies the series, its axes and all below but Runs, so that a
	// larger Runs continues the same search.
	Key    string `json:"key"`
	Method string `json:"method"` // local, random, sobol or bayes
	// Runs caps the tuning runs of a search that samples. It is 0 for local.
	Runs      int   `json:"runs,omitempty"`
	Seed      int64 `json:"seed,omitempty"`
	Lag       int   `json:"lag,omitempty"` // proposal k sees the results up to k − Lag
	StopEarly bool  `json:"stop_early,omitempty"`
}

// A Proposal is a run that a sampling search has asked for.
type Proposal struct {
	Search string // Search.Key
	Number int    // from 1
	Params Params
	Seed   int64
}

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

// A Cutoff tells whether a run of a program is to be stopped early.
type Cutoff struct {
	// Behind is told of each loss that the run reports, in the order of its steps.
	Behind func(step int64, loss float64) bool
	// Steps is how many a whole run is expected to take.
	Steps int64
}
