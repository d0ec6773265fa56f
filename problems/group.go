package problems

import (
	"context"
	"iter"
	"slices"

	"github.com/sweep/sweep/solver"
)

// A sharer is a family that evaluates many points in one pass faster than a few
// points in each of many passes.
//
// Least squares is none. A third of its time goes to normal variates, but the runs of one
// seed draw very different numbers of them, so keeping them for the next run saves nothing.
type sharer interface {
	// groupPoints is Problem.GroupPoints. Where it is positive, the value at a point
	// must not depend on the other points, nor on whether they are given in full.
	groupPoints(p *Problem, points int) int
}

// GroupPoints returns how many points a Group should have in all, for a run whose
// requests have this many. It is 0 if such a run gains nothing from a Group.
func (p *Problem) GroupPoints(points int) int {
	family, ok := p.family.(sharer)
	if !ok || p.options.Independent {
		return 0
	}
	return family.groupPoints(p, points)
}

// A Group advances several runs in turns, so that one pass over the data serves
// all those that ask for the same rows. Each run gets the values that it would get
// alone. A Group serves one goroutine.
type Group struct {
	problem *Problem
	pass    pass
	members []*member // the runs that have not ended, each waiting at a request
}

// OpenGroup returns a new Group of a loaded problem.
func (p *Problem) OpenGroup(ctx context.Context) *Group {
	return &Group{problem: p, pass: pass{evaluator: p.family.open(ctx, p), dim: p.D}}
}

// Close releases what the Group holds.
func (g *Group) Close() error { return g.pass.evaluator.close() }

// Run calls run for each i below count, and returns when all calls have ended.
// The calls are coroutines: one goes on at a time, until it asks for values.
func (g *Group) Run(count int, run func(i int, in *Instance)) {
	for i := range count {
		m := &member{group: g}
		var stop func()
		m.resume, stop = iter.Pull(func(yield func(struct{}) bool) {
			m.yield = yield
			run(i, g.problem.instance(m))
		})
		defer stop()
		g.members = append(g.members, m)
	}
	for _, m := range slices.Clone(g.members) {
		g.resume(m)
	}
	var readers []*member
	for len(g.members) > 0 {
		readers = g.follow(g.leader().request, readers)
	}
}

// resume lets a run go on to its next request, or to its end.
func (g *Group) resume(m *member) {
	if _, waits := m.resume(); !waits {
		g.members = slices.DeleteFunc(g.members, func(other *member) bool { return other == m })
	}
}

// leader returns the run whose request starts the next pass. Runs that read the
// whole data set wait for the others, which may come to read it too. Among the
// others the one that lags goes first, so that the runs of one seed stay in step.
func (g *Group) leader() *member {
	leader := g.members[0]
	for _, m := range g.members[1:] {
		if !m.request.Whole && (leader.request.Whole || m.streams < leader.streams) {
			leader = m
		}
	}
	return leader
}

// follow goes along some samples for as long as any run asks for the next ones.
// It takes a buffer, and returns it for the next call.
func (g *Group) follow(s solver.Samples, readers []*member) []*member {
	for ; ; s.From = s.To {
		readers = readers[:0]
		for _, m := range g.members {
			if m.waitsAt(s) {
				if len(readers) == 0 || m.request.To < s.To {
					s.To = m.request.To
				}
				readers = append(readers, m)
			}
		}
		if len(readers) == 0 {
			return readers
		}
		err := g.pass.serve(s, readers)
		for _, m := range readers {
			m.request.From = s.To
			m.err = err
			if err != nil || s.To == m.request.To {
				g.resume(m)
			}
		}
	}
}

// A member is the evaluator of one run of a Group.
type member struct {
	group  *Group
	resume func() (struct{}, bool)
	yield  func(struct{}) bool

	points  *solver.Points
	count   int            // of the points
	request solver.Samples // the samples that it still waits for
	out     []float64      // takes their values
	err     error
	streams int // how many it has read, which is one for each iteration
}

func (m *member) SetPoints(p *solver.Points) error {
	m.points = p
	m.count = p.Len()
	m.group.pass.forget()
	return nil
}

func (m *member) Values(s solver.Samples, out []float64) error {
	if s.Stream != m.request.Stream {
		m.streams++
	}
	m.request = s
	m.out = out
	if s.Residuals || m.group.problem.GroupPoints(m.count) == 0 {
		return m.group.pass.serve(s, []*member{m})
	}
	if !m.yield(struct{}{}) { // another run has panicked
		return context.Canceled
	}
	return m.err
}

// waitsAt reports whether the next sample that the run needs is the first of s.
func (m *member) waitsAt(s solver.Samples) bool {
	r := m.request
	return r.From == s.From && r.Whole == s.Whole && (s.Whole || r.Stream == s.Stream)
}

func (m *member) score(points, out []float64) error {
	m.group.pass.forget()
	return m.group.pass.evaluator.(scorer).score(points, out)
}

func (*member) close() error { return nil }
