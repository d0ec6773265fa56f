package grid

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

const (
	defaultLag = 4
	// lagsInSearch is how often its lag should fit into a search that learns.
	lagsInSearch = 4
)

// readSearch reads the key `search`. It returns nil for the full grid.
func (r *resolver) readSearch() (*study.Search, error) {
	n := r.root.Get("search")
	if n == nil {
		return nil, nil
	}
	if n.Kind == gridfile.Scalar { // `search: local`
		method := *n
		method.Key = "method"
		n = n.With(&method)
	}
	if err := n.Only("method", "runs", "time", "start", "seed", "lag", "stop_early"); err != nil {
		return nil, err
	}
	var s study.Search
	var runs, lag int64
	var methodErr, runsErr, timeErr, seedErr, lagErr, stopEarlyErr error
	s.Method, methodErr = n.Get("method").Choice("grid", "local", "random", "sobol", "bayes")
	runs, runsErr = n.Get("runs").Whole(0, 1, study.MostRuns)
	s.Time, timeErr = timeout(n.Get("time"))
	s.Seed, seedErr = n.Get("seed").Whole(1, 0, gridfile.MaxWhole)
	lag, lagErr = n.Get("lag").Whole(defaultLag, 1, 1000)
	s.StopEarly, stopEarlyErr = n.Get("stop_early").Bool(false)
	s.Runs, s.Lag = int(runs), int(lag)
	if err := errors.Join(methodErr, runsErr, timeErr, seedErr, lagErr, stopEarlyErr); err != nil {
		return nil, err
	}
	samples := s.Method != "grid" && s.Method != "local"
	switch seeds := r.Study.Seeds.Tune; {
	case !samples && n.Get("runs") != nil:
		return nil, n.Get("runs").Errorf("runs caps the searches random, sobol and bayes; %s decides for itself how many it needs", s.Method)
	case !samples && (s.Time > 0 || n.Get("start") != nil):
		return nil, n.Errorf("time and start are for the searches random, sobol and bayes")
	case !samples && s.StopEarly:
		return nil, n.Get("stop_early").Errorf("stop_early needs the search random, sobol or bayes; with enough runs, random visits the whole grid")
	case s.Method == "grid":
		return nil, nil
	case !samples:
		return &study.Search{Method: s.Method}, nil
	case !s.Samples():
		return nil, n.Errorf("the search %s needs a cap on its runs or its time, as in `search: {method: %[1]s, runs: 80}`", s.Method)
	case s.Runs > 0 && s.Runs < seeds:
		return nil, n.Get("runs").Errorf("runs counts every seed, and the winner alone needs %d; raise it, or lower `seeds: {tune: …}`", seeds)
	case s.StopEarly && r.root.Get("program") == nil:
		return nil, n.Get("stop_early").Errorf("stop_early is for a grid with `program`")
	}
	if s.Waits() && s.Runs > 0 && s.Lag > max(s.Runs/lagsInSearch, defaultLag) {
		r.note("with a lag of %d, a search of %d runs learns little from its results; lower `lag`, or raise `runs`", s.Lag, s.Runs)
	}
	return &s, nil
}

// addSearch gives a series the grid's search, and returns how many tuning runs it can have.
func (r *resolver) addSearch(s *study.Series) (runs float64, err error) {
	runs = float64(r.Study.Seeds.Tune)
	for _, a := range s.Axes {
		runs *= float64(len(a.Values))
	}
	if r.search == nil {
		return runs, nil
	}
	own := *r.search
	axes, err := json.Marshal(s.Axes)
	// The key leaves out how proposals are chosen: stored ones stand, and are never chosen again.
	own.Key = digest.Of("1", s.Key, string(axes), r.Study.Seeds.Tune, r.Study.Select, r.Study.Maximize,
		own.Method, own.Seed, own.Lag, own.StopEarly)
	if own.Start = r.startsOf(s); own.Start != nil {
		own.Key = digest.Of(own.Key, fmt.Sprint(own.Start))
	}
	if s.Linear != nil {
		own.Key = digest.Of(own.Key, fmt.Sprint(s.Linear))
	}
	s.Search = &own
	if s.Sampled() {
		runs = float64(own.Runs)
	}
	return runs, err
}
