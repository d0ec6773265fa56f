package sweep

import (
	"context"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/solver"
)

const (
	probeTime   = 6 * time.Second
	probeRounds = 12
)

// watched tells a probe how many evaluations are done.
type watched struct {
	solver.Objective
	watch func(evals int)
}

func (o *watched) Values(s solver.Samples, out []float64) error {
	defer o.watch(len(out))
	return o.Objective.Values(s, out)
}

// probe times runs of each stratum, in rounds over configurations that are
// spread along the axes, for about probeTime in all. Nothing is stored.
func probe(ctx context.Context, strata []*stratum, workers int) error {
	total := 0.0
	for _, s := range strata {
		total += s.formula * float64(s.pending)
	}
	deadline := time.Now().Add(probeTime)
	type task struct {
		job
		slice time.Duration
	}
	tasks, seconds := make(chan task), make([][]probed, workers)
	// A simulator outlives its runs, so only its worker's end cuts a slow answer short.
	bounded, cancel := context.WithDeadline(ctx, deadline.Add(probeTime/3))
	defer cancel()
	var group errgroup.Group
	for i := range workers {
		group.Go(func() error {
			w := &worker{ctx: bounded}
			defer w.close()
			for t := range tasks {
				if took, ok := w.probe(t.job, min(t.slice, time.Until(deadline)+probeTime/6)); ok {
					seconds[i] = append(seconds[i], probed{t.stratum, took})
				}
			}
			return ctx.Err()
		})
	}
	for round := range probeRounds {
		for i, s := range strata {
			if s.pending == 0 || time.Now().After(deadline) || ctx.Err() != nil {
				continue
			}
			// Half of the time is shared out evenly, and half by expected cost.
			share := (1/float64(len(strata)) + s.formula*float64(s.pending)/total) / 2
			slice := max(time.Duration(share*float64(workers)*float64(probeTime)/1.5), 50*time.Millisecond)
			if s.series.problem == nil { // a program's run cannot be cut short and scaled up
				slice = probeTime
			}
			// Steps of the golden ratio cover every axis evenly.
			_, place := math.Modf(float64(i*probeRounds+round) * math.Phi)
			tasks <- task{job{stratum: s, config: s.configs[int(place*float64(len(s.configs)))], seed: 1}, slice}
		}
	}
	close(tasks)
	err := group.Wait()
	for _, p := range slices.Concat(seconds...) {
		p.measure(p.seconds)
	}
	return err
}

type probed struct {
	*stratum
	seconds float64
}

// probe returns the seconds of a run. If it takes longer than slice, it scales
// up the pace of the slice's second half: by then the set-up is over, and a
// batch has had time to grow.
func (w *worker) probe(j job, slice time.Duration) (float64, bool) {
	ctx, cancel := context.WithTimeout(w.ctx, slice)
	defer cancel()
	type mark struct {
		at    time.Duration
		evals int64
	}
	var half, last mark
	start, unmarked := time.Now(), 0
	j.watch = func(evals int) {
		last.evals += int64(evals)
		if unmarked += evals; unmarked < 256 && !j.series.External { // the clock is not free
			return
		}
		if last.at, unmarked = time.Since(start), 0; last.at < slice/2 {
			half = last
		}
	}
	run, err := w.run(ctx, j)
	if err == nil {
		return run.Seconds, true
	}
	if last.at <= half.at {
		half = mark{}
	}
	if last.evals == half.evals {
		return 0, false
	}
	pace := (last.at - half.at).Seconds() / float64(last.evals-half.evals)
	return last.at.Seconds() + pace*float64(j.series.info.Budget-last.evals), true
}
