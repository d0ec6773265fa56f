package execute

import (
	"context"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
)

// GroupShape returns the points in a request of the job's run, and those that a
// group with it should have in all. The runs of a group share their passes over a data
// set. The second is 0 if the job is to run alone.
func (j Job) GroupShape() (points, groupPoints int) {
	o, optimizes := j.Target.Executor.(*optimization)
	if !optimizes || j.Target.External || o.problem.GroupPoints(1) == 0 {
		return 0, 0
	}
	points = o.shape(j).Points
	return points, o.problem.GroupPoints(points)
}

// GroupSize returns how many runs like the job's make a good group.
func (j Job) GroupSize() int {
	points, groupPoints := j.GroupShape()
	if groupPoints == 0 {
		return 1
	}
	return groupPoints / points
}

// groupKey is the key of a worker's group among its resources.
type groupKey struct{ problem *problems.Problem }

// RunGroup does jobs of one problem together, and calls ended as each one ends.
func (w *Worker) RunGroup(ctx context.Context, jobs []Job, ended func(i int, run study.Run, err error)) {
	if len(jobs) == 1 {
		run, err := w.Run(ctx, jobs[0])
		ended(0, run, err)
		return
	}
	p := jobs[0].Target.Executor.(*optimization).problem // GroupShape admits no other
	group := resource(w, groupKey{p}, func() *problems.Group { return p.OpenGroup(w.ctx) })
	shares := timeShares{since: time.Now(), evals: make([]int64, len(jobs)), seconds: make([]float64, len(jobs))}
	group.Run(len(jobs), func(i int, in *problems.Instance) {
		j := jobs[i]
		j.instance = in
		j.Watch = func(evals int) {
			shares.evals[i] += int64(evals)
			if jobs[i].Watch != nil {
				jobs[i].Watch(evals)
			}
		}
		run, err := w.Run(ctx, j)
		run.Seconds = shares.settle(i)
		ended(i, run, err)
	})
}

// timeShares splits the time of a group between its runs, by their evaluations.
type timeShares struct {
	since   time.Time // when a run last ended
	evals   []int64   // by run, since then
	seconds []float64 // by run, until then
}

// settle shares out the time so far, and returns the seconds of a run that has ended.
func (t *timeShares) settle(ended int) float64 {
	now := time.Now()
	t.evals[ended]++ // so that someone pays even if nothing was evaluated
	var total int64
	for _, evals := range t.evals {
		total += evals
	}
	for i, evals := range t.evals {
		t.seconds[i] += now.Sub(t.since).Seconds() * float64(evals) / float64(total)
	}
	t.since = now
	clear(t.evals)
	return t.seconds[ended]
}
