package verify

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// A subject is a stored series under verification.
type subject struct {
	SeriesVerdict
	target  *execute.Target   // nil if it is set apart at once
	problem *problems.Problem // nil for a program
	runs    []candidate
}

// A candidate is a stored run that could be done again.
type candidate struct {
	*subject
	config  int
	seed    int64
	seconds float64 // that it took
	ok      bool    // it did not diverge
}

// subjects returns the series of the study that have runs, and then those that
// the same methods had on the same problems under other keys.
func (v *verifier) subjects() ([]*subject, error) {
	grids, failure := grid.ReloadParts(v.study, v.Env)
	var subjects []*subject
	seen := map[string]bool{}
	current := map[[2]string]*study.Series{}
	add := func(st *study.Study, p *study.Problem, s *study.Series, place func(*subject)) error {
		sub := &subject{SeriesVerdict: SeriesVerdict{Problem: p.Name, Method: s.Name}}
		seen[s.Key] = true
		if err := sub.list(v.db, st, s); err != nil || sub.Stored == 0 {
			return err
		}
		place(sub)
		subjects = append(subjects, sub)
		return nil
	}
	for i := range v.study.Problems {
		p := &v.study.Problems[i]
		for j := range p.Series {
			s, err := v.db.Listed(&p.Series[j])
			if err != nil {
				return nil, err
			}
			current[[2]string{p.Name, s.Name}] = s
			if err := add(v.study, p, s, func(sub *subject) { v.place(sub, p, s, grids, failure) }); err != nil {
				return nil, err
			}
		}
	}
	studies, err := v.db.Studies()
	for _, st := range studies {
		for _, p := range st.Problems {
			for _, s := range p.Series {
				now := current[[2]string{p.Name, s.Name}]
				if now == nil || seen[s.Key] || len(now.ChangedSince(&s)) == 0 {
					continue
				}
				listed, err := v.db.Listed(&s)
				if err != nil {
					return nil, err
				}
				if err := add(st, &p, listed, func(sub *subject) { sub.outdate(&s, now) }); err != nil {
					return nil, err
				}
			}
		}
	}
	return subjects, err
}

// place finds the means to run a stored series, or sets it apart.
func (v *verifier) place(sub *subject, p *study.Problem, s *study.Series, grids []*grid.Grid, failure error) {
	if s.External && !v.Programs {
		sub.Apart, sub.Why = UsersCode, "a user's program takes part"
		return
	}
	var namesake *study.Series
	for _, g := range grids {
		for _, now := range g.Study.Problems {
			for i, m := range now.Series {
				if m.Name == s.Name && m.Key == s.Key {
					// The axes and seeds are the stored ones, and the rest is this program's.
					sub.target, sub.problem = g.Target(&now, s), g.Problem(now.Name)
					sub.target.Study, sub.target.External, now.Name = v.study, m.External, p.Name
					if m.External && !v.Programs {
						sub.Apart, sub.Why = UsersCode, "a user's program takes part"
					}
					return
				} else if m.Name == s.Name && now.Name == p.Name {
					namesake = &now.Series[i]
				}
			}
		}
	}
	if namesake == nil && failure != nil {
		sub.Apart, sub.Why = Unavailable, failure.Error()
	} else {
		sub.outdate(s, cmp.Or(namesake, s))
	}
}

func (s *subject) outdate(stored, now *study.Series) {
	s.Apart, s.Why = Outdated, "the grid now means another computation"
	if what := now.ChangedSince(stored); len(what) > 0 {
		s.Why = strings.Join(what, ", ") + " changed"
	}
}

// list finds the stored runs.
func (s *subject) list(db *store.DB, st *study.Study, series *study.Series) error {
	for _, config := range series.Configs() {
		runs, err := db.Runs(series, config, st.Seeds, false)
		if err != nil {
			return err
		}
		for _, r := range runs {
			if r.Status != study.Failed && r.Status != study.Stopped {
				s.runs = append(s.runs, candidate{s, config, r.Seed, r.Seconds, r.Status == study.OK})
			}
		}
	}
	s.Stored = len(s.runs)
	return nil
}

// order returns the runs in the order in which to do them. The series take turns
// with the runs that fit their share of the time, so that each is met early. The
// other runs follow, shortest first.
func (v *verifier) order(subjects []*subject) []candidate {
	subjects = slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return s.Apart != "" })
	rng := rand.New(rand.NewPCG(uint64(v.Seed), 0))
	share := v.Time.Seconds() * min(float64(v.capacity.Workers)/float64(len(subjects)), 1) / 2
	var turns [][]candidate
	var rest []candidate
	for _, s := range subjects {
		rng.Shuffle(len(s.runs), func(i, j int) { s.runs[i], s.runs[j] = s.runs[j], s.runs[i] })
		limit := max(share, slices.MinFunc(s.runs, bySeconds).seconds)
		var affordable []candidate
		for _, c := range s.runs {
			if c.seconds <= limit || v.Time == 0 {
				affordable = append(affordable, c)
			} else {
				rest = append(rest, c)
			}
		}
		// A report rests most on the confirming runs, and least on those that diverged.
		lead(affordable, func(c candidate) bool { return c.ok })
		lead(affordable, func(c candidate) bool { return c.ok && v.study.Seeds.Fresh(c.seed) })
		for i, c := range affordable {
			if i == len(turns) {
				turns = append(turns, nil)
			}
			turns[i] = append(turns[i], c)
		}
	}
	for _, turn := range turns {
		slices.SortStableFunc(turn, bySeconds)
	}
	slices.SortStableFunc(rest, bySeconds)
	return slices.Concat(append(turns, rest)...)
}

func bySeconds(a, b candidate) int { return cmp.Compare(a.seconds, b.seconds) }

// lead moves the first run that is wanted to the front.
func lead(runs []candidate, wanted func(candidate) bool) {
	if i := slices.IndexFunc(runs, wanted); i > 0 {
		runs[0], runs[i] = runs[i], runs[0]
	}
}
