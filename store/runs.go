package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
)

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
		notes, err := encodeNotes(r.Notes)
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

// Each read is one short query, so what is read during a study is no snapshot of one
// moment. Each run in it is whole.

// Runs returns the stored tuning and confirming runs of one configuration, by
// seed. Trace, X, Error and Notes are filled in only if details is set.
func (db *DB) Runs(s *Series, config int, seeds Seeds, details bool) ([]Run, error) {
	return db.RunsOf(s, s.Params(config), seeds, details)
}

// RunsOf is Runs for a configuration that is given by its values.
func (db *DB) RunsOf(s *Series, params Params, seeds Seeds, details bool) ([]Run, error) {
	identity := s.IdentityOf(params)
	keys := []string{s.Key}
	if s.FreshKey != s.Key {
		keys = append(keys, s.FreshKey)
	}
	var runs []Run
	for _, key := range keys {
		all, err := db.runsUnder(key, identity, details)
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

func (db *DB) runsUnder(series, params string, details bool) ([]Run, error) {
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
		return r, decodeDetails(&r, trace, x, notes)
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

func decodeDetails(r *Run, trace, x, notes []byte) (err error) {
	r.X = decodeVector(x)
	r.Trace, err = decodeTrace(trace)
	if err == nil && notes != nil {
		err = json.Unmarshal(notes, &r.Notes)
	}
	return err
}
