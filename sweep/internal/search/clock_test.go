package search

import (
	"iter"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sweep/sweep/internal/study"
)

// slow takes a minute for each run, on some workers. It needs the clock of synctest.
type slow struct {
	instant
	busy   chan struct{}
	stored sync.Map // runs, by number
}

func (r *slow) Workers() int { return cap(r.busy) }

func (r *slow) Start(jobs iter.Seq[Job]) func() error {
	var running sync.WaitGroup
	for j := range jobs {
		if run, ok := r.stored.Load(j.Proposal.Number); ok {
			j.Done(run.(study.Run))
			continue
		}
		run := r.answer(*j.Proposal, nil)
		running.Go(func() {
			r.busy <- struct{}{}
			run.Started, run.Seconds = time.Now().UnixMilli(), 60
			time.Sleep(time.Minute)
			<-r.busy
			r.stored.Store(j.Proposal.Number, run)
			j.Done(run)
		})
	}
	return func() error { running.Wait(); return nil }
}

func newSlow(workers int) *slow {
	return &slow{instant: instant{steps: 1, f: func(p study.Params, _, _ int64) float64 { return distance2(p) }}, busy: make(chan struct{}, workers)}
}

// minutes returns how long a search takes, after the runs that r has done.
func (r *slow) minutes(t *testing.T, settings study.Search) float64 {
	table, start := cube(2, settings), time.Now()
	r.series, table.Proposals = table.Series, r.proposals
	if err := (Sampled{}).Run(r, table, nil); err != nil {
		t.Fatal(err)
	}
	return time.Since(start).Minutes()
}

func TestASearchEndsInItsTimeWithAWinner(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, c := range []struct {
			method               string
			workers, limit, runs int
			least, most          float64
		}{
			{"sobol", 1, 60, 0, 57, 60}, {"sobol", 16, 30, 0, 27, 30}, {"bayes", 1, 30, 0, 27, 30}, {"bayes", 8, 12, 0, 10, 12},
			{"bayes", 1, 5, 0, 3, 5}, {"sobol", 1, 600, 20, 20, 20}, {"sobol", 2, 20, 500, 17, 20},
			{"bayes", 1, 1, 0, 3, 3}, // a winner needs its three seeds
		} {
			r := newSlow(c.workers)
			took := r.minutes(t, study.Search{Method: c.method, Time: time.Duration(c.limit) * time.Minute, Runs: c.runs, Lag: 4})
			if took < c.least || took > c.most || len(r.complete()) == 0 {
				t.Errorf("%+v took %v minutes, and had %d contenders", c, took, len(r.complete()))
			}
		}
	})
}

func TestTheTimeOfASearchCountsItsEarlierRunsAndNoPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, settings := newSlow(2), study.Search{Method: "sobol", Time: 20 * time.Minute, Lag: 4}
		first := r.minutes(t, settings)
		time.Sleep(24 * time.Hour)
		settings.Time *= 2
		if all := first + r.minutes(t, settings); all < 37 || all > 40 {
			t.Errorf("it took %v minutes in all", all)
		}
		settings.Time /= 4
		if more := r.minutes(t, settings); more > 0 {
			t.Errorf("less time took %v more minutes", more)
		}
	})
}
