package sweep

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/store"
)

// Databases of format 1 hold runs of users' code that were made under other rules.
// Their keys know only the files that a command names, and not those that it
// reaches, such as a script's imports. And their code was given 1 for 1.0, "false"
// for false, and text without some of its tabs and spaces. This file lets such a
// study go on without doing a run again, and warns where a value differed.

// Inherit makes the grid go on with the runs of a user's code that the databases
// hold under those rules, where they are still valid. It changes the keys and axes
// in g.Study. Tune, Confirm and Plan call it. A database may be nil.
func (g *Grid) Inherit(dbs ...*store.DB) error {
	var past []pastSeries
	for _, db := range dbs {
		if db == nil || len(g.codes) == 0 {
			continue
		}
		all, err := pastOf(db)
		if err != nil {
			return err
		}
		past = append(past, all...)
	}
	g.inherit(past)
	return nil
}

// InheritFrom makes the grid keep what a study of the same text has inherited.
func (g *Grid) InheritFrom(study *store.Study) { g.inherit(seriesOf(study, nil)) }

// A pastSeries is a series of a stored study.
type pastSeries struct {
	*store.Series
	problem string
	study   *store.Study
	db      *store.DB // may be nil
}

// pastOf returns all the series that were tuned in a database, the last first.
func pastOf(db *store.DB) ([]pastSeries, error) {
	studies, err := db.Studies()
	var past []pastSeries
	for _, study := range studies {
		past = append(past, seriesOf(study, db)...)
	}
	return past, err
}

func seriesOf(study *store.Study, db *store.DB) []pastSeries {
	var all []pastSeries
	for _, p := range study.Problems {
		for i := range p.Series {
			all = append(all, pastSeries{&p.Series[i], p.Name, study, db})
		}
	}
	return all
}

func (g *Grid) inherit(past []pastSeries) {
	byKey := map[string][]pastSeries{}
	for _, old := range past {
		byKey[plainKey(old.Series)] = append(byKey[plainKey(old.Series)], old)
	}
	// A narrowed study has its own copy of each series.
	for _, study := range slices.Compact([]*store.Study{g.Study, g.Study.Whole()}) {
		for _, s := range seriesOf(study, nil) {
			if candidates := byKey[plainKey(s.Series)]; candidates != nil {
				g.inheritKey(s.Series, candidates)
			} else {
				g.inheritCommand(s, past)
			}
			for _, old := range byKey[plainKey(s.Series)] {
				if old.Key == s.Key && old.Name == s.Name && sameText(old.study, study) {
					inheritAxes(s.Series, old.Series)
					break
				}
			}
		}
	}
}

// sameText compares two grids. Format 1 stored no-break spaces as spaces.
func sameText(a, b *store.Study) bool {
	return a.Text == b.Text || a.Text == strings.ReplaceAll(b.Text, "\u00a0", " ")
}

// plainKey returns the key of a series without the files that its code reaches.
func plainKey(s *store.Series) string {
	if s.Reach == nil {
		return s.Key
	}
	return s.Reach.Without
}

// inheritKey gives a series the key of runs that were stored with no record of
// the files that it reaches, unless one of those has changed. The study then
// becomes that record.
func (g *Grid) inheritKey(s *store.Series, candidates []pastSeries) {
	if s.Reach == nil || len(candidates) == 0 {
		return
	}
	recorded := slices.DeleteFunc(slices.Clone(candidates), func(old pastSeries) bool { return old.Reach == nil })
	same := slices.IndexFunc(recorded, func(old pastSeries) bool { return maps.Equal(old.Reach.Files, s.Reach.Files) })
	switch {
	case same >= 0:
		s.Key, s.FreshKey = recorded[same].Key, recorded[same].FreshKey
	case len(recorded) == 0 && len(g.editedSince(candidates[0], s)) == 0:
		s.Key, s.FreshKey = candidates[0].Key, candidates[0].FreshKey
	}
}

// inheritCommand gives a series the key of runs whose command differs although the
// grid's text is the same. Tabs or spaces in that command were lost.
func (g *Grid) inheritCommand(s pastSeries, past []pastSeries) {
	if !hasCommand(s) {
		return
	}
	latest := slices.IndexFunc(past, func(old pastSeries) bool {
		return old.problem == s.problem && old.Name == s.Name && sameText(old.study, s.study)
	})
	if latest < 0 {
		return
	}
	// A study that has inherited them has the command as it is now, and the warning.
	old := past[latest]
	changes := g.changesSince(old, s.Series)
	if slices.ContainsFunc(changes, func(name string) bool { return !strings.HasPrefix(name, commandInput) }) ||
		len(changes) == 0 && !slices.Contains(old.Caveats, lostSpaces) {
		return
	}
	s.Key, s.FreshKey = old.Key, old.FreshKey
	s.Caveats = append(slices.Clip(s.Caveats), lostSpaces)
	if s.Reach != nil {
		s.Reach = &store.Reach{Files: s.Reach.Files, Without: s.Key}
	}
}

const (
	redoAdvice = "; after any edit to the grid, even to a comment, those runs are done again with what it says"
	lostSpaces = "stored runs were given the command without some of its tabs or spaces" + redoAdvice
)

// editedSince returns the files that s reaches which were written after old was
// last tuned. Where the grid's own file is as new and yet the same, the folder
// was copied or checked out, and the times tell nothing.
func (g *Grid) editedSince(old pastSeries, s *store.Series) []string {
	if old.db == nil {
		return nil
	}
	tuned, err := old.db.LastTuned(old.Key)
	if err != nil {
		tuned = time.Time{} // so every file counts as edited
	}
	isNewer := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && info.ModTime().After(tuned)
	}
	if sameText(old.study, g.Study) && isNewer(g.Study.Source) {
		return nil
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.Reach.Files)), func(name string) bool {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(g.Study.Source), name)
		}
		return !isNewer(name)
	})
}

// inheritAxes gives a series the values that its code was given when a grid of
// the same text was tuned, with a warning for each axis where they differ.
func inheritAxes(s, old *store.Series) {
	for i, axis := range s.Axes {
		was := old.Axis(axis.Name)
		if was < 0 {
			continue
		}
		given := misgiven(axis, old.Axes[was])
		if given == "" && s.UsersMethod && slices.ContainsFunc(axis.Values, func(v store.Value) bool { return v.IsText && !slices.Contains(old.Axes[was].Values, v) }) {
			given = fmt.Sprintf("on the axis %s the stored runs were given text without some of its tabs or spaces", axis.Name)
		}
		if given != "" {
			s.Axes = slices.Clone(s.Axes)
			s.Axes[i] = old.Axes[was]
			s.Caveats = append(slices.Clip(s.Caveats), given+", as further ones will be"+redoAdvice)
		}
	}
}

// misgiven tells how the runs of an old axis were given other values than those
// of an axis that looks the same, or returns "".
func misgiven(axis, old store.Axis) string {
	var differences []string
	for _, v := range axis.Values {
		plain := store.Value{Num: v.Num}
		switch {
		case v.Form == store.Decimal && !isFraction(v.Num) && !slices.Contains(old.Values, v) && slices.Contains(old.Values, plain):
			differences = append(differences, fmt.Sprintf("%v for %v", plain, v))
		case slices.Contains(axis.Booleans, v.Text) && old.Booleans == nil && slices.Contains(old.Values, v):
			differences = append(differences, fmt.Sprintf("the text %q for %s", v.Text, v.Text))
		}
	}
	if differences == nil {
		return ""
	}
	return fmt.Sprintf("on the axis %s the stored runs were given %s", axis.Name, strings.Join(differences, " and "))
}
