package cli

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/status"
)

const (
	// A watch looks at the database every watchEvery. After a report it rests watchRest
	// times as long as that took, which leaves the CPU to the study.
	watchEvery = time.Second
	watchRest  = 5
)

// A reportWatch keeps a report current.
type reportWatch struct {
	*call
	options reports.Options
	shown   time.Time // when the database was last changed, as the report has it
	note    string    // the last one
}

// watchReport writes the report anew whenever the database changes, until the study is complete.
func (c *call) watchReport(o reports.Options) error {
	if c.String("out") == "" {
		return usage.Errorf("--watch keeps files current, so it needs --out DIR")
	}
	if !c.IsSet("format") {
		o.Format = "html"
	}
	w := &reportWatch{call: c, options: o}
	for {
		start := time.Now()
		if complete, err := w.refresh(); complete || err != nil {
			return err
		}
		select {
		case <-c.ctx.Done():
			return c.ctx.Err()
		case <-time.After(max(watchEvery, watchRest*time.Since(start))):
		}
	}
}

// refresh writes the report if it is out of date, and reports whether it is the last.
func (w *reportWatch) refresh() (complete bool, err error) {
	info, err := os.Stat(w.String("db"))
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		w.say("waiting for a study to begin in " + w.String("db"))
		return false, nil
	} else if err != nil {
		return false, err
	}
	err = w.withStudyIfBegun(func(db *store.DB, st *study.Study) error {
		running := db.HasWriter()
		if running && info.ModTime().Equal(w.shown) {
			return nil
		}
		s, err := status.Of(db, st)
		if err != nil {
			return err
		}
		if complete = s.Complete && !running; !complete && info.ModTime().Equal(w.shown) {
			w.say("the study is unfinished, and nothing runs it here; waiting for more runs")
			return nil
		}
		w.options.Live = !complete
		path, err := w.writeReport(db, st, w.options)
		if err == nil && w.shown.IsZero() {
			err = w.printf("%s\n", path)
		}
		w.shown = info.ModTime()
		return err
	})
	if errors.Is(err, store.ErrHeld) {
		w.say("another host is writing the database, so the report must wait")
		return false, nil
	}
	return complete, err
}

// withStudyIfBegun is call.reading, but does nothing while a new database holds no study.
func (w *reportWatch) withStudyIfBegun(f func(*store.DB, *study.Study) error) error {
	return w.reading(func(db *store.DB, st *study.Study) error {
		if studies, err := db.Studies(); err != nil || len(studies) == 0 {
			return err
		}
		return f(db, st)
	})
}

// say logs a note, unless it was the last.
func (w *reportWatch) say(note string) {
	if note != w.note {
		w.logf("%s", note)
	}
	w.note = note
}
