package sweep

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// noteChanges tells which files or numerics have changed since a series was last
// tuned, and how many of its stored runs must therefore be done again.
func noteChanges(db *store.DB, g *Grid, o *Options) error {
	past, err := pastOf(db)
	if err != nil {
		return err
	}
	latest := map[[2]string]pastSeries{}
	for _, old := range slices.Backward(past) {
		latest[[2]string{old.problem, old.Name}] = old
	}
	cost, notes := map[string]int{}, map[string]bool{}
	for _, p := range g.Study.Problems {
		for _, s := range p.Series {
			old, ok := latest[[2]string{p.Name, s.Name}]
			if !ok || old.Method != s.Method {
				continue
			}
			if old.Key == s.Key {
				g.noteSameKey(old, &s, notes)
				continue
			}
			names := g.changesSince(old, &s)
			if len(names) == 0 && slices.Contains(old.Caveats, lostSpaces) {
				names = []string{"the spacing in the command"}
			} else if len(names) == 0 {
				continue
			}
			runs, err := redone(db, g.Study, &p, s, old.Series)
			if err != nil {
				return err
			}
			cost[strings.Join(names, ", ")] += runs
			if runs > 0 && slices.ContainsFunc(names, g.isNamedFile) {
				notes["if the runs write such a file themselves, as they do a checkpoint, give `version:` beside the command; then no file counts"] = true
			}
		}
	}
	for _, what := range slices.Sorted(maps.Keys(cost)) {
		if cost[what] > 0 {
			o.logf("%s changed, so %d stored tuning runs will be done again; the old runs are kept", what, cost[what])
		}
	}
	for _, note := range slices.Sorted(maps.Keys(notes)) {
		o.logf("%s", note)
	}
	return nil
}

// noteSameKey adds the notes on a series whose stored runs are used, in part or whole.
func (g *Grid) noteSameKey(old pastSeries, s *store.Series, notes map[string]bool) {
	for _, axis := range s.Axes {
		if was := old.Axis(axis.Name); was >= 0 {
			if given := misgiven(axis, old.Axes[was]); given != "" {
				notes[given+", so those are done again; the old runs are kept"] = true
			}
		}
	}
	if s.Reach != nil && old.Reach == nil {
		notes[fmt.Sprintf("the stored runs have no record of %s; they are taken to come from what is there now",
			strings.Join(slices.Sorted(maps.Keys(s.Reach.Files)), ", "))] = true
	}
	if _, err := os.Stat(old.study.Source); err != nil || old.study.Source == g.Study.Source || old.study.Text == g.Study.Text {
		return
	}
	for _, c := range g.codes {
		if _, here := s.Inputs[versionInput+c.name]; here {
			notes[fmt.Sprintf("%s has the same name and version in %s, so the two grids share its runs; if it is other code, give it another `version:`",
				c.name, shortPath(old.study.Source))] = true
		}
	}
}

// isNamedFile reports whether an input is a file of a user's code that is not
// surely a script, so that a run may have written it.
func (g *Grid) isNamedFile(name string) bool {
	return !strings.HasSuffix(name, ".py") && slices.ContainsFunc(g.codes, func(c *code) bool { return c.files[name] != "" || c.reached[name] != "" })
}

// redone counts the runs of a series that are stored under an old key alone.
func redone(db *store.DB, study *store.Study, p *store.Problem, s store.Series, old *store.Series) (int, error) {
	table, err := rank.Load(db, study, p, &s)
	if err != nil {
		return 0, err
	}
	have := table.Counts().Stored
	if s.Sampled() && old.Sampled() { // the search starts anew, unless it has been here before
		before, err := rank.Load(db, study, p, old)
		if err != nil {
			return 0, err
		}
		return before.Counts().Stored - have, nil
	}
	s.Key = old.Key
	err = table.Read(db)
	return table.Counts().Stored - have, err
}

// restoredSimulators returns the complete parts whose simulator was last tuned
// with other files, as after an edit that has been undone. Their runs are stored,
// but the stored value at the start is that of the other files.
func restoredSimulators(db *store.DB, parts []*part) ([]*part, error) {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p *part) bool {
		s := p.series
		return p.incomplete || s.Reach == nil || s.problem == nil || !s.problem.Traits().UsersCode
	})
	if len(parts) == 0 {
		return nil, nil
	}
	past, err := pastOf(db)
	return slices.DeleteFunc(parts, func(p *part) bool {
		last := slices.IndexFunc(past, func(old pastSeries) bool { return plainKey(old.Series) == plainKey(p.series.Series) })
		return last < 0 || past[last].Key == p.series.Key
	}), err
}

// changesSince lists the inputs of a series that are not what they were.
func (g *Grid) changesSince(old pastSeries, s *store.Series) []string {
	names := changed(old.Inputs, s.Inputs)
	if s.Reach == nil || old.Reach != nil {
		return names
	}
	edited := g.editedSince(old, s)
	return slices.DeleteFunc(names, func(name string) bool {
		return s.Reach.Files[name] != "" && old.Inputs[name] == "" && !slices.Contains(edited, name)
	})
}

// changed lists the inputs that differ between two series.
func changed(old, now map[string]string) []string {
	all := maps.Clone(old)
	if all == nil {
		all = map[string]string{}
	}
	maps.Copy(all, now)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return old[name] == now[name] })
}

// Changes lists the files of users' code that are not what they were when a
// stored study was tuned. It also brings the Caveats of its series up to date. It
// finds nothing where the grid's file is gone, as on another machine.
func Changes(db *store.DB, study *store.Study, env Env) ([]string, error) {
	stored := seriesOf(study, db)
	if _, err := os.Stat(study.Source); err != nil || !slices.ContainsFunc(stored, hasCommand) {
		return nil, nil //nolint:nilerr // a report needs the database alone
	}
	g, err := Parse(study.Source, study.Text, env)
	if err == nil {
		err = g.Inherit(db)
	} else if !slices.ContainsFunc(stored, func(s pastSeries) bool { return hasInput(s, commandInput) }) {
		return nil, nil // no file counts, and the grid may name Go code that env lacks
	}
	if err != nil {
		return nil, err
	}
	current := map[[2]string]*store.Series{}
	for _, s := range seriesOf(g.Study, nil) {
		current[[2]string{s.problem, s.Name}] = s.Series
	}
	var names []string
	for _, old := range stored {
		switch s := current[[2]string{old.problem, old.Name}]; {
		case s == nil:
		case s.Key == old.Key:
			old.Caveats = s.Caveats
		default:
			names = append(names, g.changesSince(old, s)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

func hasCommand(s pastSeries) bool { return hasInput(s, commandInput) || hasInput(s, versionInput) }

func hasInput(s pastSeries, prefix string) bool {
	for name := range s.Inputs {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}
