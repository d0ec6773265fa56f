package sweep

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// execute checks and loads what the meter's strata need, records the study, and
// then drives a pool.
func execute(ctx context.Context, db *store.DB, g *Grid, o *Options, m *meter, drive func(*pool) error) (err error) {
	needed := slices.DeleteFunc(slices.Clone(m.strata), func(s *stratum) bool { return !s.incomplete })
	if m.workers, err = check(needed, o); err != nil {
		return err
	}
	if err := db.PutStudy(g.Study); err != nil || len(needed) == 0 {
		return err
	}
	if err := load(ctx, db, needed, o); err != nil {
		return err
	}
	// Timing a few runs first is worth its seconds only before a long sweep.
	if o.Progress != nil && newCostModel(nil).pendingSeconds(needed) > 1800*float64(m.workers) {
		quick := slices.DeleteFunc(needed, func(s *stratum) bool { return s.series.External })
		if err := probe(ctx, quick, m.workers); err != nil {
			return err
		}
	}
	return withPool(ctx, db, m.workers, m, drive)
}

// check finds what is missing or too large before any run starts. It returns
// the number of workers that fit in memory.
func check(strata []*stratum, o *Options) (int, error) {
	workers, memory := o.workers(), float64(machine.Memory())
	seen := map[any]bool{}
	for _, s := range strata {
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
		need, config := s.memory()
		if memory > 0 && need > 0.8*memory {
			return 0, usage.Errorf("%s needs about %.0f GB of memory, and there are %.0f GB; use a smaller N, or rc",
				s.series.describe(config), need/1e9, memory/1e9)
		}
		if fit := int(min(0.8*memory/need, math.MaxInt32)); memory > 0 && fit < workers {
			workers = fit
		}
	}
	if workers < o.workers() {
		o.logf("memory has room for %d of the %d workers", workers, o.workers())
	}
	return workers, nil
}

// memory estimates the bytes that the stratum's largest configuration needs.
func (s *stratum) memory() (float64, int) {
	config := s.configs[len(s.configs)-1]
	b := s.series.method.builtin
	if b == nil {
		return 1, config
	}
	n, d := float64(s.series.directions(config)), float64(s.series.info.D)
	points, vectors := n+1, 64.0
	if i := s.series.Axis("difference"); i >= 0 && slices.Contains(s.series.Axes[i].Values, text("central")) || b.name == "spsa" {
		points = 2 * n
	}
	if !b.coordinates {
		vectors += n + points // the directions and the points
	}
	if !b.coordinates || s.series.info.Kind != "logistic" {
		vectors += points // the objective's copy
	}
	if !b.orthonormal {
		vectors += min(n, 2*d) * n / d // the scatter matrix
	}
	return 8 * (vectors*d + points*(float64(s.series.problem.Terms)+8)), config
}

// load gives each problem its start, and stores its facts.
func load(ctx context.Context, db *store.DB, strata []*stratum, o *Options) error {
	facts := map[string]store.Facts{}
	loaded := map[*problems.Problem]bool{nil: true}
	for _, s := range strata {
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
		if db == nil || p.Kind != "logistic" {
			continue
		}
		if f, err := db.Facts(&store.Problem{Key: p.Key}); err != nil {
			return nil, err
		} else if f.XStar != nil && f.FStar != nil {
			return &problems.Minimum{F: *f.FStar, X: f.XStar, Slack: f.Slack, L: f.L, Mu: f.Mu}, nil
		}
	}
	return nil, nil
}

func factsOf(p *problems.Problem) store.Facts {
	var f store.Facts
	if allFinite([]float64{p.F0}) {
		f.F0 = &p.F0
	}
	if m := p.Minimum; m != nil {
		f.FStar, f.XStar, f.Slack, f.L, f.Mu = &m.F, m.X, m.Slack, m.L, m.Mu
	}
	return f
}
