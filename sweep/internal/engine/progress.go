package engine

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// Progress counts the runs of one call to Tune or Confirm.
type Progress struct {
	Before int // were stored already
	Done   int // have been run, and are on the disk
	Failed int // of those
	// Total is the number to run. A race finds more as it goes.
	Total int
	Left  time.Duration // an estimate; 0 until there is one
	// Best is the best value of any tuning run so far, where one series is being tuned.
	// It is set only in what Options.Progress is given.
	Best *float64
}

// A meter keeps the Progress of a pool.
type meter struct {
	mu sync.Mutex
	Progress
	parts   []*part
	workers int
	report  func(Progress)

	only *results.Table // of the one series that is being tuned, or nil
	best float64        // the lowest loss in it
	end  time.Time      // by which the time of its search is up, if that has a limit
}

// follow makes the meter keep the best value of a study that tunes one series.
func (m *meter) follow() {
	if len(m.parts) == 0 || slices.ContainsFunc(m.parts, func(p *part) bool { return p.table != m.parts[0].table }) {
		return
	}
	m.only, m.best = m.parts[0].table, math.Inf(1)
	for _, c := range m.only.Configs {
		m.best = slices.Min(append(m.only.Losses(c), m.best))
	}
	if s := m.only.Series.Search; s != nil && s.Time > 0 {
		m.end = time.Now().Add(s.Time)
	}
}

// expect adds runs to those that a part has to do.
func (m *meter) expect(s *part, runs int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	s.pending, s.unclaimed, m.Total = s.pending+runs, s.unclaimed+runs, m.Total+runs
}

// claim takes note that a search asks for runs, which may be more than expected.
func (m *meter) claim(s *part, runs int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	more := max(runs-s.unclaimed, 0)
	s.pending, s.unclaimed, m.Total = s.pending+more, s.unclaimed+more-runs, m.Total+more
}

// release drops the runs that a search was expected to need, and did not.
func (m *meter) release(s *part) {
	m.mu.Lock()
	defer m.mu.Unlock()
	s.pending, m.Total, s.unclaimed = s.pending-s.unclaimed, m.Total-s.unclaimed, 0
}

func (m *meter) stored(all []result) {
	m.mu.Lock()
	for _, r := range all {
		if !r.ran() {
			continue
		}
		m.Done, r.pending = m.Done+1, r.pending-1
		r.measure(r.run.Seconds)
		if r.run.Status == study.Failed {
			m.Failed++
		}
		if m.only != nil && r.run.Status == study.OK {
			m.best = min(m.best, m.only.Value(r.run.Value))
		}
	}
	if m.Done > 0 {
		m.Left = time.Duration(min(newCostModel(m.parts).secondsLeft(m.parts, m.workers), 1e9) * float64(time.Second))
	}
	if left := max(time.Until(m.end), time.Second); !m.end.IsZero() && (m.only.Series.Search.Runs == 0 || left < m.Left) {
		m.Left = left
	}
	progress := m.Progress
	if m.only != nil && !math.IsInf(m.best, 1) {
		progress.Best = new(m.only.Value(m.best))
	}
	m.mu.Unlock()
	if m.report != nil {
		m.report(progress)
	}
}
