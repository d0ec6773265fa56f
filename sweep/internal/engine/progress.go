package engine

import (
	"sync"
	"time"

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
}

// A meter keeps the Progress of a pool.
type meter struct {
	mu sync.Mutex
	Progress
	parts   []*part
	workers int
	report  func(Progress)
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

func (m *meter) stored(results []result) {
	m.mu.Lock()
	for _, r := range results {
		if !r.ran() {
			continue
		}
		m.Done, r.pending = m.Done+1, r.pending-1
		r.measure(r.run.Seconds)
		if r.run.Status == study.Failed {
			m.Failed++
		}
	}
	if m.Done > 0 {
		m.Left = time.Duration(min(newCostModel(m.parts).secondsLeft(m.parts, m.workers), 1e9) * float64(time.Second))
	}
	progress := m.Progress
	m.mu.Unlock()
	if m.report != nil {
		m.report(progress)
	}
}
