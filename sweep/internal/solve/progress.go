package solve

import (
	"sync"
	"time"

	"github.com/sweep/sweep/problems"
)

// A Stage is a part of Solve's work.
type Stage int

// The stages, in their order.
const (
	Checking   Stage = iota // finding the start, and checking a simulator's use of its seeds
	Optimising              // running the method
	Scoring                 // scoring the answer and the start
)

// Progress tells how far Solve has come.
type Progress struct {
	Stage Stage
	// Done and Total count the stage's evaluations. Total is 0 while Checking.
	Done, Total int64
	// Left estimates the time to the end of the last stage, if the method uses its
	// whole budget. It is 0 until there is an estimate.
	Left time.Duration
	// Best is what an interruption would leave. It is nil while Checking.
	Best *Solution
}

const progressInterval = 200 * time.Millisecond

func (s *solving) calls() problems.Calls {
	if s.dispatcher == nil {
		return problems.Calls{}
	}
	return s.dispatcher.Calls()
}

func (s *solving) enter(stage Stage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stage, s.began[stage], s.before[stage] = stage, time.Now(), s.calls()
}

// countCalls shares the calls out among the stages. It needs s.mu.
func (s *solving) countCalls() Calls {
	now := s.calls()
	before := func(stage Stage) int64 {
		if stage > s.stage {
			return now.Total
		}
		return s.before[stage].Total
	}
	return Calls{Total: now.Total, Replayed: now.Replayed,
		Checks: before(Optimising), Method: before(Scoring) - before(Optimising), Scoring: now.Total - before(Scoring)}
}

// reportProgress reports until the function that it returns is called.
func (s *solving) reportProgress() (stop func()) {
	if s.options.Progress == nil {
		return func() {}
	}
	stopped := make(chan struct{})
	var reporting sync.WaitGroup
	reporting.Go(func() {
		ticker := time.NewTicker(progressInterval)
		defer ticker.Stop()
		var last Progress
		var end time.Time
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
			}
			p := s.progress()
			// While a call takes its hour there is nothing to learn, so the estimate counts down.
			if p.Stage != last.Stage || p.Done != last.Done {
				end, last = time.Now().Add(p.Left), p
			}
			if p.Left > 0 {
				p.Left = max(time.Until(end), time.Second)
			}
			s.options.Progress(p)
		}
	})
	return func() {
		close(stopped)
		reporting.Wait()
	}
}

func (s *solving) progress() Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, before := s.calls(), s.before[s.stage]
	p := Progress{Stage: s.stage, Done: now.Total - before.Total}
	budget, toScore := s.job.Target.Problem.Budget, 2*int64(max(s.problem.ScoreSamples(), 1))
	if s.problem.Traits().UsersCode {
		toScore = min(toScore, s.budget-budget)
	}
	// Scoring keeps all workers busy. A method's requests may be too small for that.
	perScore := now.Each.Seconds() / float64(max(s.options.Workers, 1))
	perEval := perScore
	switch s.stage {
	case Checking:
	case Optimising:
		p.Done, p.Total, p.Best = max(p.Done, s.result.Evals), budget, s.soFar()
		made := p.Done - (now.Replayed - before.Replayed)
		if made > 0 {
			perEval = time.Since(s.began[Optimising]).Seconds() / float64(made)
		}
		budget -= p.Done
	case Scoring:
		p.Total, p.Best = max(toScore, p.Done), s.soFar()
		budget, toScore = 0, p.Total-p.Done
	}
	seconds := float64(budget)*perEval + float64(toScore)*perScore
	p.Left = time.Duration(min(seconds, 1e9) * float64(time.Second))
	return p
}
