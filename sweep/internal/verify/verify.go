// Package verify does stored runs again, and compares their bits.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// Options say which stored runs Verify does again.
type Options struct {
	grid.Env
	// Time bounds the sample, once one run is through. Zero means every run.
	Time time.Duration
	// Seed picks the sample.
	Seed int64
	// Programs lets users' code run. A database names the commands of its study,
	// so set it only for one that you trust.
	Programs bool
	// Workers, Log and Progress are as in engine.Options.
	Workers  int
	Log      func(string)
	Progress func(engine.Progress)
}

// A Verdict is the outcome of Verify.
type Verdict struct {
	Series []SeriesVerdict `json:"series"`
	// Differences names each run or fact that came out otherwise than it is stored.
	Differences []string `json:"differences"`
}

// A SeriesVerdict counts the runs of one method on one problem.
type SeriesVerdict struct {
	Problem   string `json:"problem"`
	Method    string `json:"method"`
	Stored    int    `json:"stored"` // failed runs aside
	Checked   int    `json:"checked"`
	Different int    `json:"different"`
	// Apart is the kind of reason for which none was run, and Why tells it in full.
	Apart Reason `json:"apart,omitempty"`
	Why   string `json:"why,omitempty"`
}

// A Reason keeps a series' runs from being done again.
type Reason string

// The reasons.
const (
	UsersCode   Reason = "program"     // and Options.Programs is not set
	Outdated    Reason = "outdated"    // its numerics, data or code have changed
	Unavailable Reason = "unavailable" // a data set, a program or the memory is missing
)

// Verify does stored runs of a study again, and compares their results and
// traces bit for bit. It writes nothing. After an interruption it returns what it
// had found, beside the error.
func Verify(ctx context.Context, db *store.DB, study *study.Study, o Options) (*Verdict, error) {
	v := &verifier{db: db, study: study, Options: o,
		verdict: Verdict{Differences: []string{}}}
	v.capacity.Workers = cmp.Or(o.Workers, machine.CPUs())
	subjects, err := v.subjects()
	if err != nil {
		return nil, err
	}
	loading, shelf := child.WithShelf(ctx, 1) // one process of a suite serves all its problems
	defer shelf.Clear()
	for _, s := range subjects {
		if err := v.ready(loading, s); err != nil {
			return nil, err
		}
	}
	err = v.repeat(ctx, v.order(subjects))
	for _, s := range subjects {
		v.verdict.Series = append(v.verdict.Series, s.SeriesVerdict)
	}
	slices.Sort(v.verdict.Differences)
	return &v.verdict, err
}

type verifier struct {
	Options
	db       *store.DB
	study    *study.Study
	capacity execute.Capacity
	loaded   []string // the keys of problems

	mu       sync.Mutex
	verdict  Verdict
	progress engine.Progress
}

// ready loads what a subject needs, or sets it apart.
func (v *verifier) ready(ctx context.Context, s *subject) error {
	if s.Apart != "" {
		return nil
	}
	t := s.target
	known, err := engine.KnownFacts(t, v.db)
	if err != nil {
		return err
	}
	largest := execute.Job{Target: t, Params: t.Params(slices.Max(t.Configs()))}
	capacity, err := execute.CapacityFor([]execute.Job{largest}, v.Workers, false, nil)
	var facts study.Facts
	if err == nil {
		facts, err = t.Load(ctx, known, v.Log)
	}
	if err != nil {
		s.Apart, s.Why = Unavailable, err.Error()
		return ctx.Err()
	}
	v.capacity = execute.Capacity{Workers: min(v.capacity.Workers, capacity.Workers), GPUs: capacity.GPUs}
	if slices.Contains(v.loaded, t.Problem.Key) {
		return nil
	}
	v.loaded = append(v.loaded, t.Problem.Key)
	return v.checkFacts(ctx, s, facts)
}

// checkFacts compares F at the start and F*, from which every gap is measured.
func (v *verifier) checkFacts(ctx context.Context, s *subject, now study.Facts) error {
	stored, err := v.db.Facts(&study.Problem{Key: s.target.Problem.Key})
	if err != nil {
		return err
	}
	tolerance := 0.0
	if now.XStar != nil && s.problem.Traits().Data { // the stored x* was taken on trust, so score it
		in, score := s.problem.Open(ctx), make([]float64, 1)
		if err := errors.Join(in.Score(now.XStar, false, score), in.Close()); err != nil {
			return err
		}
		now.FStar, tolerance = &score[0], 1e-11 // the search sums in another order
	}
	compare := func(name string, stored, now *float64, tolerance float64) {
		if stored != nil && now != nil && !(math.Abs(*stored-*now) <= tolerance) {
			v.verdict.Differences = append(v.verdict.Differences,
				fmt.Sprintf("%s of %s, stored against repeated: %v against %v", name, s.Problem, *stored, *now))
		}
	}
	compare("F at the start", stored.F0, now.F0, 0)
	compare("F*", stored.FStar, now.FStar, tolerance)
	return nil
}

const progressInterval = 250 * time.Millisecond

// repeat does runs in order, until there are no more or the time is up.
func (v *verifier) repeat(parent context.Context, runs []candidate) error {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	start, ended := time.Now(), make(chan error)
	v.progress.Total = len(runs)
	go func() {
		err := execute.WithPool(ctx, v.capacity, v.Log, func(p *execute.Pool) error {
			var done sync.WaitGroup
			for i := 0; i < len(runs) && p.Context().Err() == nil; i++ {
				p.Start(&done, func(w *execute.Worker) error { return v.one(p.Context(), w, runs[i]) })
			}
			return nil
		})
		if ctx.Err() != nil { // the time is up
			err = nil
		}
		ended <- err
	}()
	tick := time.NewTicker(progressInterval)
	defer tick.Stop()
	for {
		select {
		case err := <-ended:
			return cmp.Or(parent.Err(), err)
		case <-tick.C:
		}
		v.mu.Lock()
		p := v.progress
		v.mu.Unlock()
		if v.Time > 0 {
			p.Left = max(v.Time-time.Since(start), 0)
			if p.Left == 0 && p.Done > 0 {
				stop()
			}
		}
		if v.Progress != nil {
			v.Progress(p)
		}
	}
}

// one does a run again, and compares.
func (v *verifier) one(ctx context.Context, w *execute.Worker, c candidate) error {
	s := c.target
	j := execute.Job{Target: s, Params: s.Params(c.config), Seed: c.seed}
	runs, err := v.db.Runs(s.Series, c.config, s.Study.Seeds, true)
	if err != nil {
		return fmt.Errorf("%s: %w", j.Describe(), err)
	}
	i := slices.IndexFunc(runs, func(r study.Run) bool { return r.Seed == c.seed })
	if i < 0 {
		return fmt.Errorf("%s, seed %d, has lost its trace", j.Describe(), c.seed)
	}
	j.KeepX = runs[i].X != nil
	again, err := w.Run(ctx, j)
	if err != nil {
		return fmt.Errorf("%s: %w", j.Describe(), err)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	c.Checked, v.progress.Done = c.Checked+1, v.progress.Done+1
	if what := runs[i].Contrast(&again); what != "" {
		c.Different++
		v.verdict.Differences = append(v.verdict.Differences,
			fmt.Sprintf("%s, seed %d, stored against repeated: %s", j.Describe(), c.seed, what))
	}
	return nil
}
