package engine

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/execute"
)

// mostHeld is how many jobs an order gathers before it hands them over.
const mostHeld = 1024

// longestGathering is how long a worker may wait for more jobs to fill a group.
const longestGathering = 20 * time.Millisecond

// An order is the jobs that one caller waits for. Those that gain from a group go
// through the session's queue, where they meet the jobs of other orders.
type order struct {
	session *session
	alone   sync.WaitGroup // counts the jobs that run alone
	held    []*queuedJob   // not yet in the queue
	started []*queuedJob   // handed over
}

// A queuedJob waits for a worker to take it into a group.
type queuedJob struct {
	job
	points, groupPoints int
	report              func(study.Run, error) error
	taken, ended        chan struct{} // are closed when that has happened
}

// add puts a job in the order. finished, if not nil, is given its run.
func (o *order) add(j job, finished func(study.Run)) {
	s := o.session
	j.KeepLog = true
	report := s.reporter(j, finished)
	points, groupPoints := j.GroupShape()
	if groupPoints == 0 {
		o.handOver()
		s.Start(&o.alone, func(w *execute.Worker) error {
			return s.files.guard(func() error { return report(w.Run(s.Context(), j.Job)) })
		})
		return
	}
	o.held = append(o.held, &queuedJob{j, points, groupPoints, report, make(chan struct{}), make(chan struct{})})
	if len(o.held) == mostHeld {
		o.handOver()
	}
}

// wait returns when the order's jobs have ended. After a stop, it drops those
// that have not started.
func (o *order) wait() error {
	o.handOver()
	for _, j := range o.started {
		if isClosed(j.taken) { // after a stop it may never be
			<-j.ended
		}
	}
	o.alone.Wait()
	return o.session.Context().Err()
}

// handOver queues the held jobs, and calls for workers until all are taken.
func (o *order) handOver() {
	if len(o.held) == 0 {
		return
	}
	s := o.session
	s.queue.add(o.held)
	for _, j := range o.held {
		if !isClosed(j.taken) {
			s.Start(new(sync.WaitGroup), func(w *execute.Worker) error { return s.runGroupOf(w, j) })
			select {
			case <-j.taken:
			case <-s.Context().Done():
			}
		}
	}
	o.started = slices.DeleteFunc(append(o.started, o.held...), func(j *queuedJob) bool { return isClosed(j.ended) })
	o.held = o.held[:0]
}

func isClosed(event <-chan struct{}) bool {
	select {
	case <-event:
		return true
	default:
		return false
	}
}

// runGroupOf does a job with others from the queue, unless a worker has taken it.
func (s *session) runGroupOf(w *execute.Worker, first *queuedJob) (err error) {
	if !isClosed(first.taken) && s.queue.len() < first.groupPoints/first.points {
		// Searches ask for their next runs just after a group has ended, so wait for
		// those, but no longer than a hundredth of a run.
		time.Sleep(time.Duration(min(first.guess/100, longestGathering.Seconds()) * float64(time.Second)))
	}
	// A group leaves work for the workers that are idle now, and for those that
	// will be before the session ends.
	idle := s.Idle()
	taken := s.queue.take(first, idle, (s.meter.undone()+s.Workers()-1)/s.Workers())
	if len(taken) == 0 {
		return nil
	}
	jobs := make([]execute.Job, len(taken))
	for i, j := range taken {
		jobs[i] = j.Job
	}
	w.RunGroup(s.Context(), jobs, func(i int, run study.Run, runErr error) {
		if err = cmp.Or(err, taken[i].report(run, runErr)); err != nil {
			s.Stop(err) // the other runs of the group may have far to go
		}
		close(taken[i].ended)
	})
	return err
}

// undone returns about how many runs are running or still to come.
func (m *meter) undone() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.Total - m.Done
}

// A jobQueue holds the jobs that wait for a group, oldest first.
type jobQueue struct {
	mu   sync.Mutex
	jobs []*queuedJob
}

func (q *jobQueue) add(jobs []*queuedJob) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.jobs = append(q.jobs, jobs...)
}

func (q *jobQueue) len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.jobs)
}

// take removes a group: first, then the jobs of its problem that came after it,
// then the earlier ones. Neighbours in the queue mostly have one seed, and so read
// the same rows. The group has at most limit jobs, and leaves as many for each of
// the idle workers.
func (q *jobQueue) take(first *queuedJob, idle, limit int) []*queuedJob {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := slices.Index(q.jobs, first)
	if at < 0 {
		return nil
	}
	limit = max(min(limit, (len(q.jobs)+idle)/(idle+1)), 1)
	var group []*queuedJob
	room := first.groupPoints
	for i := 0; i < len(q.jobs) && len(group) < limit; i++ {
		j := q.jobs[(at+i)%len(q.jobs)]
		if j.series.Problem == first.series.Problem && j.points <= room {
			group = append(group, j)
			room -= j.points
			close(j.taken)
		}
	}
	q.jobs = slices.DeleteFunc(q.jobs, func(j *queuedJob) bool { return slices.Contains(group, j) })
	return group
}
