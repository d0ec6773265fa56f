package engine

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/execute"
)

const (
	probeTime   = 6 * time.Second
	probeRounds = 12
)

// A timing is the seconds of one run. A cold run also started a user's process.
type timing struct {
	seconds float64
	cold    bool
}

// probe times runs of each part, in rounds over configurations that are spread
// along the axes, for about probeTime in all. Nothing is stored.
func probe(ctx context.Context, parts []*part, capacity execute.Capacity) error {
	total := newCostModel(nil).pendingSeconds(parts)
	deadline := time.Now().Add(probeTime)
	// A simulator outlives its runs, so only its worker's end cuts a slow answer short.
	bounded, cancel := context.WithDeadline(ctx, deadline.Add(probeTime/3))
	defer cancel()
	var mu sync.Mutex
	timings := map[*part][]timing{}
	_ = execute.WithPool(bounded, capacity, nil, func(pool *execute.Pool) error { // a probe that fails only lacks a timing
		var done sync.WaitGroup
		for round := range probeRounds {
			for i, p := range parts {
				if p.pending == 0 || time.Now().After(deadline) || ctx.Err() != nil {
					continue
				}
				// Half of the time is shared out evenly, and half by expected cost.
				share := (1/float64(len(parts)) + p.guess*float64(p.pending)/total) / 2
				slice := max(time.Duration(share*float64(capacity.Workers)*float64(probeTime)/1.5), 50*time.Millisecond)
				// Steps of the golden ratio cover every axis evenly.
				_, place := math.Modf(float64(i*probeRounds+round) * math.Phi)
				j := p.example(place)
				pool.Start(&done, func(w *execute.Worker) error {
					if time.Now().After(deadline) {
						return nil
					}
					if t, ok := timeRun(pool.Context(), w, j, slice, deadline.Add(probeTime/6)); ok {
						mu.Lock()
						defer mu.Unlock()
						timings[p] = append(timings[p], t)
					}
					return nil
				})
			}
		}
		return nil
	})
	for p, all := range timings {
		p.record(all)
	}
	return ctx.Err()
}

// record takes the timings of a part. Where some runs were not cold, what the
// cold ones took beyond those is the start-up, which a worker pays only once.
func (p *part) record(all []timing) {
	warm := slices.DeleteFunc(slices.Clone(all), func(t timing) bool { return t.cold })
	if len(warm) == 0 {
		warm = all
	}
	for _, t := range warm {
		p.measure(t.seconds)
	}
	for _, t := range all {
		if t.cold {
			p.startUp = max(p.startUp, t.seconds-p.seconds/float64(p.samples))
		}
	}
}

// timeRun times a run. Its slice begins at its first evaluation, so that a process
// has time to start, and a program, which makes none, runs to its end. If the run
// takes longer, probe scales up the pace of the slice's second half: by then a
// batch has had time to grow. A run that would be one of a group is timed in a
// group of its copies.
func timeRun(ctx context.Context, w *execute.Worker, j job, slice time.Duration, latest time.Time) (timing, bool) {
	ctx, cancel := context.WithDeadline(ctx, latest)
	defer cancel()
	type mark struct {
		at    time.Duration
		evals int64
	}
	var half, last mark
	var start time.Time
	unmarked, opened := 0, w.Opened()
	j.Watch = func(evals int) {
		if start.IsZero() {
			start = time.Now()
			time.AfterFunc(slice, cancel)
			return
		}
		last.evals, unmarked = last.evals+int64(evals), unmarked+evals
		if unmarked < 256 && !j.series.External { // the clock is not free
			return
		}
		last.at, unmarked = time.Since(start), 0
		if last.at < slice/2 {
			half = last
		}
	}
	copies := min(1+j.companions, j.GroupSize())
	seconds, finished := 0.0, 0
	w.RunGroup(ctx, slices.Repeat([]execute.Job{j.Job}, copies), func(_ int, run study.Run, err error) {
		if err == nil {
			seconds += run.Seconds
			finished++
		}
	})
	if finished == copies {
		return timing{seconds / float64(copies), j.series.External && w.Opened() > opened}, true
	}
	if last.at <= half.at {
		half = mark{}
	}
	if last.evals == half.evals {
		return timing{}, false
	}
	pace := (last.at - half.at).Seconds() / float64(last.evals-half.evals)
	left := float64(copies)*float64(j.series.Problem.Budget) - float64(last.evals)
	return timing{seconds: (last.at.Seconds() + pace*left) / float64(copies)}, true
}
