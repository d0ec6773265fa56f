package engine

import (
	"context"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/execute"
)

// capacityFor checks that some parts can run, and returns how many runs go on at a time.
func capacityFor(parts []*part, o *Options) (execute.Capacity, error) {
	var largest []execute.Job
	for _, p := range parts {
		largest = append(largest, p.example(1).Job)
	}
	return execute.CapacityFor(largest, o.Workers, o.Shard.Count > 0, o.Log)
}

// load gives the series of some parts their facts, and stores those.
func load(ctx context.Context, db *store.DB, parts []*part, o *Options) error {
	ctx, shelf := child.WithShelf(ctx, 1) // one process of a suite serves all its problems
	defer shelf.Clear()
	facts := map[string]study.Facts{}
	for _, p := range parts {
		s := p.series
		if s.facts != nil {
			continue
		}
		known, err := KnownFacts(s.Target, db, o.From)
		if err != nil {
			return err
		}
		loaded, err := s.Load(ctx, known, o.Log)
		if err != nil {
			return err
		}
		s.facts, facts[s.Problem.Key] = &loaded, loaded
	}
	if len(facts) == 0 {
		return nil
	}
	return db.PutFacts(facts)
}

// KnownFacts returns the stored facts that spare a target a slow Load. A database may be nil.
func KnownFacts(t *execute.Target, dbs ...*store.DB) (study.Facts, error) {
	for _, db := range dbs {
		if db == nil || !t.Executor.Traits().SlowLoad {
			continue
		}
		// The problem's own FStar would take the place of the computed one.
		if facts, err := db.Facts(&study.Problem{Key: t.Problem.Key}); err != nil || facts.XStar != nil {
			return facts, err
		}
	}
	return study.Facts{}, nil
}
