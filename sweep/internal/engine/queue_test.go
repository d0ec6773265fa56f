package engine

import (
	"testing"

	"github.com/sweep/sweep/sweep/internal/execute"
)

func TestAGroupLeavesWorkForOtherWorkers(t *testing.T) {
	for _, c := range []struct{ queued, idle, limit, want int }{
		{queued: 100, limit: 100, want: 32}, {queued: 17, limit: 17, want: 17},
		{queued: 17, idle: 3, limit: 17, want: 5}, {queued: 17, limit: 9, want: 9}, {queued: 2, idle: 7, want: 1},
	} {
		var q jobQueue
		p := &part{series: &series{Target: &execute.Target{}}}
		for range c.queued {
			q.add([]*queuedJob{{job: job{part: p}, points: 2, groupPoints: 64, taken: make(chan struct{})}})
		}
		first := q.jobs[1]
		if got := q.take(first, c.idle, c.limit); len(got) != c.want || got[0] != first || len(q.jobs) != c.queued-c.want {
			t.Errorf("%+v: took %d, and left %d", c, len(got), len(q.jobs))
		}
		if again := q.take(first, c.idle, c.limit); again != nil {
			t.Errorf("%+v: a job was taken twice", c)
		}
	}
}
