package sweep

import (
	"context"
	"math"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// check finds what is missing or too large before any run starts. It returns
// the number of workers that fit in memory.
func check(parts []*part, o *Options) (int, error) {
	asked, gpus, err := workersFor(parts, o)
	if err != nil {
		return 0, err
	}
	o.gpus = gpus
	workers, memory := asked, float64(machine.Memory())
	seen := map[any]bool{}
	for _, s := range parts {
		if p := s.series.problem; p != nil && !seen[p] {
			if err := p.Check(); err != nil {
				return 0, err
			}
			seen[p] = true
		}
		if m := s.series.method; m.check != nil && !seen[m] {
			if err := m.check(); err != nil {
				return 0, err
			}
			seen[m] = true
		}
		largest := s.example(1)
		need := s.series.memory(largest)
		if memory > 0 && need > 0.8*memory {
			return 0, usage.Errorf("%s needs about %s of memory, and there is room for %s; use a smaller N, or rc",
				s.series.describe(largest), machine.FormatBytes(need), machine.FormatBytes(0.8*memory))
		}
		if fit := int(min(0.8*memory/need, math.MaxInt32)); memory > 0 && fit < workers {
			workers = fit
		}
	}
	if workers < asked {
		o.logf("memory has room for %d of the %d workers", workers, asked)
	}
	return workers, nil
}

// memory estimates the bytes that a run needs.
func (s *series) memory(params study.Params) float64 {
	if s.method.spec == nil {
		return 1
	}
	shape := s.shape(params)
	return 8*shape.Vectors*float64(s.info.D) + s.problem.Memory(shape.Points, shape.Coordinates)
}

// load gives each problem its start, and stores its facts.
func load(ctx context.Context, db *store.DB, parts []*part, o *Options) error {
	facts := map[string]study.Facts{}
	loaded := map[*problems.Problem]bool{nil: true}
	for _, s := range parts {
		p := s.series.problem
		if loaded[p] {
			continue
		}
		if err := loadProblem(ctx, s.series, db, o); err != nil {
			return err
		}
		loaded[p], facts[p.Key] = true, factsOf(p)
	}
	if len(facts) == 0 {
		return nil
	}
	return db.PutFacts(facts)
}

// loadProblem loads a series' problem, with the x* that db holds. db may be nil.
func loadProblem(ctx context.Context, s *series, db *store.DB, o *Options) error {
	if s.problem == nil {
		return nil
	}
	known, err := knownMinimum(s.problem, db, o.From)
	if err != nil {
		return err
	}
	slow := time.AfterFunc(2*time.Second, func() { o.logf("%s: finding the start and F*", s.info.Name) })
	defer slow.Stop()
	return s.problem.Load(ctx, known)
}

func knownMinimum(p *problems.Problem, dbs ...*store.DB) (*problems.Minimum, error) {
	for _, db := range dbs {
		if db == nil || !p.Traits().Data {
			continue
		}
		if f, err := db.Facts(&study.Problem{Key: p.Key}); err != nil {
			return nil, err
		} else if f.XStar != nil && f.FStar != nil {
			return &problems.Minimum{F: *f.FStar, X: f.XStar, Slack: f.Slack, L: f.L, Mu: f.Mu}, nil
		}
	}
	return nil, nil
}

func factsOf(p *problems.Problem) study.Facts {
	var f study.Facts
	if allFinite([]float64{p.F0}) {
		f.F0 = &p.F0
	}
	if m := p.Minimum; m != nil {
		f.FStar, f.XStar, f.Slack, f.L, f.Mu = &m.F, m.X, m.Slack, m.L, m.Mu
	}
	return f
}
