package results

import (
	"slices"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// Walk calls visit with the table of each series of a study, in order, one at a
// time. Only tables from Walk know the winners of a study with Shared set.
func Walk(db *store.DB, study *study.Study, visit func(*Table) error) error {
	picks := map[string]*pick{}
	for i := range study.Problems {
		p := &study.Problems[i]
		facts, err := FactsOf(db, p)
		if err != nil {
			return err
		}
		for j := range p.Series {
			s := &p.Series[j]
			t, err := Load(db, study, p, s)
			if err != nil {
				return err
			}
			if study.Shared && picks[s.Name] == nil {
				if picks[s.Name], err = pickShared(db, study.Whole(), s.Name); err != nil {
					return err
				}
			}
			t.shared, t.Facts = picks[s.Name], facts
			if err := visit(t); err != nil {
				return err
			}
		}
	}
	return nil
}

// FactsOf returns what a database, which may be nil, knows of a problem. With random starts there is no one F0.
func FactsOf(db *store.DB, p *study.Problem) (study.Facts, error) {
	if db == nil {
		return study.Facts{}, nil
	}
	facts, err := db.Facts(p)
	if p.RandomStarts {
		facts.F0 = nil
	}
	return facts, err
}

// Runs returns the stored runs of a configuration, by seed, and none for None. Their
// traces, iterates and notes are filled in only if details is set.
func (t *Table) Runs(config int, seeds study.Seeds, details bool) ([]study.Run, error) {
	if config == None {
		return nil, nil
	}
	if t.Problem.HeldOut {
		seeds.Tune = 0 // another study may have tuned on it
	}
	return t.db.Runs(t.Series, config, seeds, details)
}

// Fresh returns those of some runs that have confirming seeds.
func (t *Table) Fresh(runs []study.Run) []study.Run {
	return slices.DeleteFunc(slices.Clone(runs), func(r study.Run) bool { return !t.Study.Seeds.Fresh(r.Seed) })
}
