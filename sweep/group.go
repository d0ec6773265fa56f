package sweep

import (
	"context"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
)

// groupShape returns the points in a request of the job's run, and those that a
// group with it should have in all. The second is 0 if it is to run alone.
func (j job) groupShape() (points, groupPoints int) {
	s := j.series
	if s.External || s.problem == nil || s.problem.GroupPoints(1) == 0 {
		return 0, 0
	}
	points = s.shape(j.params).Points
	return points, s.problem.GroupPoints(points)
}

// groupSize returns how many runs like the job's make a good group.
func (j job) groupSize() int {
	points, groupPoints := j.groupShape()
	if groupPoints == 0 {
		return 1
	}
	return groupPoints / points
}

// formsGroups reports whether the part's runs at its smallest N gain from a group.
func (p *part) formsGroups() bool {
	return p.incomplete && job{part: p, params: p.example(0)}.groupSize() > 1
}

// expectGroups notes how large each part's groups will be, if this many workers
// share its pending runs.
func expectGroups(parts []*part, workers int) {
	for _, p := range parts {
		size := job{part: p, params: p.example(1)}.groupSize() // its largest N
		p.company = min(size-1, max(p.pending-1, 0)/workers)
	}
}

// groupKey is the key of a worker's group among its resources.
type groupKey struct{ problem *problems.Problem }

// runGroup does jobs of one problem together, and calls ended as each one ends.
func (w *worker) runGroup(ctx context.Context, jobs []job, ended func(i int, run study.Run, err error)) {
	if len(jobs) == 1 {
		run, err := w.run(ctx, jobs[0])
		ended(0, run, err)
		return
	}
	p := jobs[0].series.problem
	group := resource(w, groupKey{p}, func() *problems.Group { return p.OpenGroup(w.ctx) })
	shares := timeShares{since: time.Now(), evals: make([]int64, len(jobs)), seconds: make([]float64, len(jobs))}
	group.Run(len(jobs), func(i int, in *problems.Instance) {
		j := jobs[i]
		j.instance = in
		j.watch = func(evals int) {
			shares.evals[i] += int64(evals)
			if jobs[i].watch != nil {
				jobs[i].watch(evals)
			}
		}
		run, err := w.run(ctx, j)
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
