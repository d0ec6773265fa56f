package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
)

// Status says how a run ended.
type Status string

// A diverged run is a result. A failed run is a user's program that crashed,
// hung or broke the protocol. A stopped run is a program that a search ended
// early, because it was clearly behind: it cannot win, and is no failure. An idle
// run is a method that made no iteration, so it has no answer.
const (
	OK       Status = "ok"
	Diverged Status = "diverged"
	Failed   Status = "failed"
	Stopped  Status = "stopped"
	Idle     Status = "idle"
)

// A Run is one seed of one configuration.
type Run struct {
	Series string // Series.Key or Series.FreshKey
	Params string // Series.Identity
	Seed   int64

	Status     Status
	Value      float64 // the objective at the last iterate; +Inf unless it is OK or Stopped
	Evals      int64
	Iterations int64
	Batch      int64
	Seconds    float64

	Trace []Point
	X     []float64 // the last iterate, where it is kept
	Error string    // why it failed, with the end of the program's stderr
	Notes
}

// SameBits reports whether two runs have the same result and trace, and the
// same last iterate if both kept it.
func (r *Run) SameBits(other *Run) bool {
	return r.Status == other.Status && canonical(r.Value) == canonical(other.Value) &&
		r.Evals == other.Evals && r.Iterations == other.Iterations && r.Batch == other.Batch &&
		bytes.Equal(encodeTrace(r.Trace), encodeTrace(other.Trace)) &&
		(r.X == nil || other.X == nil || bytes.Equal(encodeVector(r.X), encodeVector(other.X)))
}

// Put stores runs in one transaction. A run takes the place of a stored one
// with the same identity.
func (db *DB) Put(runs []Run) error {
	return db.write(func(tx *sql.Tx) error { return putRuns(tx, runs) })
}

func putRuns(tx *sql.Tx, runs []Run) error {
	drop, err1 := tx.Prepare(`DELETE FROM details
		WHERE id = (SELECT detail FROM runs WHERE series = ? AND params = ? AND seed = ?)`)
	detail, err2 := tx.Prepare("INSERT INTO details (trace, x, error, notes, details_sum) VALUES (?, ?, ?, ?, ?)")
	insert, err3 := tx.Prepare("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, last_insert_rowid(), ?, ?)")
	if err := errors.Join(err1, err2, err3); err != nil {
		return err
	}
	ids := map[string]int64{}
	for i := range runs {
		r := &runs[i]
		id, ok := ids[r.Series]
		if !ok {
			err := tx.QueryRow(`INSERT INTO series (key) VALUES (?)
				ON CONFLICT DO UPDATE SET key = key RETURNING id`, r.Series).Scan(&id)
			if err != nil {
				return err
			}
			ids[r.Series] = id
		}
		value := r.Value
		if r.Status != OK && r.Status != Stopped {
			value = math.Inf(1)
		}
		if _, err := drop.Exec(id, r.Params, r.Seed); err != nil {
			return err
		}
		notes, err := r.encode()
		if err != nil {
			return err
		}
		sum, trace, x := outcomeSum(r.Series, Outcome{r.Params, r.Seed, r.Status, value}), encodeTrace(r.Trace), encodeVector(r.X)
		if _, err := detail.Exec(trace, x, r.Error, notes, checksum(sum, trace, x, r.Error, notes)); err != nil {
			return err
		}
		_, err = insert.Exec(id, r.Params, r.Seed, string(r.Status), value, r.Evals, r.Iterations, r.Batch, r.Seconds, sum, countsSum(sum, r))
		if err != nil {
			return err
		}
	}
	return nil
}

// An Outcome is the little of a run that ranking needs.
type Outcome struct {
	Params string
	Seed   int64
	Status Status
	Value  float64
}

// Outcomes calls visit for every run of a series.
func (db *DB) Outcomes(series string, visit func(Outcome)) error {
	const pageSize = 20000
	last := Outcome{Seed: math.MinInt64}
	var page []Outcome
	for {
		page = page[:0]
		err := db.query(`SELECT params, seed, status, value, outcome_sum FROM runs
			WHERE series = (SELECT id FROM series WHERE key = ?) AND (params, seed) > (?, ?)
			ORDER BY params, seed LIMIT ?`, []any{series, last.Params, last.Seed, pageSize},
			func(rows *sql.Rows) error {
				var sum int64
				err := rows.Scan(&last.Params, &last.Seed, (*string)(&last.Status), &last.Value, &sum)
				if err == nil && sum != outcomeSum(series, last) {
					err = mismatchedRun(last.Params, last.Seed)
				}
				page = append(page, last)
				return err
			})
		if err != nil {
			return err
		}
		for _, o := range page {
			visit(o)
		}
		if len(page) < pageSize {
			return nil
		}
	}
}

// Runs returns the stored tuning and confirming runs of one configuration, by
// seed. Trace, X, Error and Notes are filled in only if details is set.
func (db *DB) Runs(s *Series, config int, seeds Seeds, details bool) ([]Run, error) {
	params := s.Identity(config)
	keys := []string{s.Key}
	if s.FreshKey != s.Key {
		keys = append(keys, s.FreshKey)
	}
	var runs []Run
	for _, key := range keys {
		all, err := db.runsOf(key, params, details)
		if err != nil {
			return nil, err
		}
		for _, r := range all {
			if key == s.Key && seeds.Tuning(r.Seed) || key == s.FreshKey && seeds.Fresh(r.Seed) {
				runs = append(runs, r)
			}
		}
	}
	return runs, nil
}

const (
	runColumns    = "params, seed, status, value, evals, iterations, batch, seconds, outcome_sum, counts_sum"
	detailColumns = runColumns + ", trace, x, error, notes, details_sum"
	detailJoin    = "runs JOIN details ON details.id = detail"
)

func (db *DB) runsOf(series, params string, details bool) ([]Run, error) {
	const where = " WHERE series = (SELECT id FROM series WHERE key = ?) AND params = ? ORDER BY seed"
	text := "SELECT " + runColumns + " FROM runs" + where
	if details {
		text = "SELECT " + detailColumns + " FROM " + detailJoin + where
	}
	var runs []Run
	err := db.query(text, []any{series, params}, func(rows *sql.Rows) error {
		r, err := scanRun(rows, series, details)
		runs = append(runs, r)
		return err
	})
	return runs, err
}

// scanRun reads a row of runColumns, or with details of detailColumns.
func scanRun(rows *sql.Rows, series string, details bool) (Run, error) {
	r := Run{Series: series}
	var trace, x, notes []byte
	var outcome, counts, rest int64 // checksums
	fields := []any{&r.Params, &r.Seed, (*string)(&r.Status), &r.Value, &r.Evals, &r.Iterations, &r.Batch, &r.Seconds, &outcome, &counts}
	if details {
		fields = append(fields, &trace, &x, &r.Error, &notes, &rest)
	}
	switch err := rows.Scan(fields...); {
	case err != nil:
		return r, err
	case outcome != outcomeSum(series, Outcome{r.Params, r.Seed, r.Status, r.Value}), counts != countsSum(outcome, &r),
		details && rest != checksum(outcome, trace, x, r.Error, notes):
		return r, mismatchedRun(r.Params, r.Seed)
	case details:
		return r, r.decodeDetails(trace, x, notes)
	}
	return r, nil
}

// eachRun calls visit with every run of a series and its details, between reads.
func (db *DB) eachRun(ctx context.Context, series string, visit func(Run) error) error {
	const pageSize = 4096
	for last := (Run{Seed: math.MinInt64}); ctx.Err() == nil; {
		var page []Run
		err := db.query("SELECT "+detailColumns+" FROM "+detailJoin+`
			WHERE series = (SELECT id FROM series WHERE key = ?) AND (params, seed) > (?, ?)
			ORDER BY params, seed LIMIT ?`, []any{series, last.Params, last.Seed, pageSize},
			func(rows *sql.Rows) (err error) {
				last, err = scanRun(rows, series, true)
				page = append(page, last)
				return err
			})
		for i := 0; i < len(page) && err == nil; i++ {
			err = visit(page[i])
		}
		if err != nil || len(page) < pageSize {
			return err
		}
	}
	return ctx.Err()
}

// allRuns is eachRun for every series.
func (db *DB) allRuns(ctx context.Context, visit func(Run) error) error {
	var keys []string
	err := db.query("SELECT key FROM series ORDER BY key", nil, func(rows *sql.Rows) error {
		keys = append(keys, "")
		return rows.Scan(&keys[len(keys)-1])
	})
	for i := 0; i < len(keys) && err == nil; i++ {
		err = db.eachRun(ctx, keys[i], visit)
	}
	return err
}

func (r *Run) decodeDetails(trace, x, notes []byte) (err error) {
	r.X = decodeVector(x)
	r.Trace, err = decodeTrace(trace)
	if err == nil && notes != nil {
		err = json.Unmarshal(notes, &r.Notes)
	}
	return err
}
