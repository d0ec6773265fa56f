package engine

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

const changeAdvice = "\nIf that changes no result, add --keep-runs to keep the runs. If it does, add --redo-runs to do them again"

// unsureKey is the series under which runs wait that overlapped a change of a file.
// KeepRuns takes them in, and without it they are set aside.
func unsureKey(series string) string { return "unsure " + series }

func asideKey(series string) string {
	return fmt.Sprint("set aside at ", time.Now().UnixMicro(), " ", series)
}

// inputs watches the files beside the users' codes of a study. A nil one watches nothing.
type inputs struct {
	db    *store.DB
	codes []string
	// running is held, for reading, by each run of such a code.
	running sync.RWMutex

	mu      sync.Mutex
	watch   *watch.Watch
	changed error
}

// watchedCodes returns the codes of a study whose folder is watched.
func watchedCodes(study *study.Study) []string {
	var codes []string
	for _, s := range study.AllSeries() {
		codes = append(codes, s.Codes...)
	}
	return slices.Compact(slices.Sorted(slices.Values(codes)))
}

// A verdict tells how the folder differs from that of some codes' stored runs.
type verdict struct {
	why   string
	files []string
	codes []string // whose runs are in question
}

// lookAtFolder compares the grid's folder with the records of its codes. The first
// database that has a record of a code counts. Any may be nil.
func lookAtFolder(g *grid.Grid, scriptsOnly bool, dbs ...*store.DB) (*watch.Watch, verdict, error) {
	records := map[string]*watch.Record{}
	var all []*watch.Record
	for _, db := range slices.Backward(dbs) {
		if db != nil {
			own, err := db.Folders()
			if err != nil {
				return nil, verdict{}, err
			}
			maps.Copy(records, own)
		}
	}
	for _, r := range records {
		if !slices.Contains(all, r) {
			all = append(all, r)
		}
	}
	w, v := watch.Start(g.Folder(), all...), verdict{}
	w.ScriptsOnly = scriptsOnly
	for _, r := range all {
		codes := slices.DeleteFunc(watchedCodes(g.Study), func(code string) bool { return records[code] != r })
		if len(codes) == 0 {
			continue
		}
		if why, files := w.Since(r); why != "" {
			v.why, v.files, v.codes = max(v.why, why), append(v.files, files...), append(v.codes, codes...)
		}
	}
	return w, v, nil
}

// watchInputs makes sure that the stored runs of users' codes hold for the files
// that are there now, and starts to watch those.
func watchInputs(db *store.DB, g *grid.Grid, o *Options) (*inputs, error) {
	codes := watchedCodes(g.Study)
	if len(codes) == 0 {
		return nil, nil
	}
	// Other shards write files too, and this one cannot tell which.
	w, v, err := lookAtFolder(g, o.Shard.Count > 0, db, o.From)
	if err != nil {
		return nil, err
	}
	if err := settleStoredRuns(db, codes, v, o); err != nil {
		return nil, err
	}
	if len(w.Files) >= watch.MaxFiles {
		o.logf("the grid's folder has over %d files, and changes to the rest go unnoticed", watch.MaxFiles)
	}
	w.Trusting = o.OnChange == grid.KeepRuns
	return &inputs{db: db, codes: codes, watch: w}, db.PutFolder(codes, &w.Record)
}

// settleStoredRuns keeps, sets aside or refuses the runs that a verdict calls into question.
func settleStoredRuns(db *store.DB, codes []string, v verdict, o *Options) error {
	past, err := pastOf(db, o.From)
	if err != nil {
		return err
	}
	uses := func(s pastSeries, codes []string) bool {
		return slices.ContainsFunc(s.Codes, func(code string) bool { return slices.Contains(codes, code) })
	}
	for _, s := range past {
		if !uses(s, v.codes) || o.OnChange == grid.KeepRuns || o.OnChange == grid.RedoRuns && s.db == db {
			continue
		}
		for _, key := range []string{s.Key, unsureKey(s.Key)} {
			if stored, err := s.db.HasResults(key); err != nil {
				return err
			} else if stored {
				return usage.Errorf("%s.%s", v.why, changeAdvice)
			}
		}
	}
	for _, s := range past {
		if s.db != db || !uses(s, codes) {
			continue
		}
		redo := o.OnChange == grid.RedoRuns && uses(s, v.codes)
		for _, key := range slices.Compact([]string{s.Key, s.FreshKey}) {
			if redo {
				err = errors.Join(err, db.MoveRuns(key, asideKey(key)))
			}
			if o.OnChange == grid.KeepRuns {
				err = errors.Join(err, db.MoveRuns(unsureKey(key), key))
			} else {
				err = errors.Join(err, db.MoveRuns(unsureKey(key), asideKey(key)))
			}
		}
		if redo && s.Search != nil {
			err = errors.Join(err, db.DropProposals(s.Search, 1), db.SetFinished(s.Search, false))
		}
	}
	if v.why != "" && o.OnChange == grid.RedoRuns {
		o.logf("%s, so those will be done again; the old runs are set aside", v.why)
	}
	return err
}

// check looks at the files, and reports whether all runs that have ended by now are
// sure to have seen them as they were. settled says that there is such a run.
func (in *inputs) check(all, settled bool) (sure bool, err error) {
	if in == nil {
		return true, nil
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	updated, changed := in.watch.Check(all)
	if settled {
		in.watch.Settle()
	}
	if in.changed == nil && errors.Is(changed, watch.ErrNamed) {
		in.changed = usage.Wrap(changed)
	} else if in.changed == nil && changed != nil {
		in.changed = usage.Errorf("%w, so the study has stopped.%s", changed, changeAdvice)
	}
	if updated {
		err = in.db.PutFolder(in.codes, &in.watch.Record)
	}
	return in.changed == nil, err
}

// err returns the error of a change that check has found.
func (in *inputs) err() error {
	if in == nil {
		return nil
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.changed
}

// guard does a run, unless a file has changed. It then lets the other runs end,
// since they may have taken hours and the change may not matter.
func (in *inputs) guard(run func() error) error {
	if in == nil {
		return run()
	}
	if err := in.err(); err != nil {
		in.running.Lock()
		defer in.running.Unlock()
		return err
	}
	in.running.RLock()
	defer in.running.RUnlock()
	return run()
}
