package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"

	"github.com/sweep/sweep/internal/study"
)

const intoProposals = " INTO proposals VALUES (?1, ?2, ?3, ?4, checksum(?1, ?2, ?3, ?4))"

// scanProposal reads a row of the table proposals.
func scanProposal(rows *sql.Rows) (search string, number int64, row proposalRow, err error) {
	var sum int64
	if err = rows.Scan(&search, &number, &row.params, &row.seed, &sum); err == nil && sum != checksum(search, number, row.params, row.seed) {
		err = fmt.Errorf("proposal %d of a search does not match its checksum", number)
	}
	return search, number, row, err
}

// PutProposals stores proposals, and the runs that answer them, in one transaction.
func (db *DB) PutProposals(proposals []study.Proposal, runs []Run) error {
	return db.write(func(tx *sql.Tx) error {
		for _, p := range proposals {
			params, err := append(Params{}, p.Params...).MarshalJSON()
			if err != nil {
				return err
			}
			_, err = tx.Exec("INSERT OR REPLACE"+intoProposals, p.Search, p.Number, string(params), p.Seed)
			if err != nil {
				return err
			}
		}
		return putRuns(tx, runs)
	})
}

// DropProposals forgets the proposals of a search from a number on. Their runs stay.
func (db *DB) DropProposals(s *study.Search, from int) error {
	return db.write(func(tx *sql.Tx) error {
		_, err := tx.Exec("DELETE FROM proposals WHERE search = ? AND number >= ?", s.Key, from)
		return err
	})
}

// Proposals returns what the search of a series has asked for, by number.
func (db *DB) Proposals(s *Series) ([]study.Proposal, error) {
	if !s.Sampled() {
		return nil, nil
	}
	var proposals []study.Proposal
	const query = "SELECT search, number, params, seed, checksum FROM proposals WHERE search = ? ORDER BY number"
	err := db.query(query, []any{s.Search.Key}, func(rows *sql.Rows) error {
		search, number, row, err := scanProposal(rows)
		var values map[string]Value
		if err := cmp.Or(err, json.Unmarshal([]byte(row.params), &values)); err != nil {
			return err
		}
		p := study.Proposal{Search: search, Number: int(number), Params: Params{}, Seed: row.seed}
		for _, a := range s.Axes {
			if v, ok := values[a.Name]; ok {
				p.Params = append(p.Params, study.Param{Name: a.Name, Value: v})
			}
		}
		proposals = append(proposals, p)
		return nil
	})
	return proposals, err
}

// Listed returns s or, if it is Sampled, a copy whose List holds the
// configurations that are stored.
func (db *DB) Listed(s *Series) (*Series, error) {
	proposals, err := db.Proposals(s)
	return s.Listing(proposals), err
}

// finishedKey is what the end of a search is recorded under. One that ended by its
// time has not come to its end at other limits.
func finishedKey(s *study.Search) string {
	if s.Time == 0 {
		return s.Key
	}
	return fmt.Sprint(s.Key, " ", s.Time, " ", s.Runs)
}

const finishSearch = "INSERT INTO finished_searches VALUES (?, ?) ON CONFLICT DO UPDATE SET runs = max(runs, excluded.runs)"

// SetFinished records whether a search has come to its end, with all its runs stored.
func (db *DB) SetFinished(s *study.Search, finished bool) error {
	return db.write(func(tx *sql.Tx) (err error) {
		if finished {
			_, err = tx.Exec(finishSearch, finishedKey(s), s.Runs)
		} else {
			_, err = tx.Exec("DELETE FROM finished_searches WHERE search = ?", finishedKey(s))
		}
		return err
	})
}

// Finished reports whether a search has come to its end, at this cap on its runs
// or a larger one.
func (db *DB) Finished(s *study.Search) (finished bool, err error) {
	err = db.query("SELECT 1 FROM finished_searches WHERE search = ? AND runs >= ?", []any{finishedKey(s), s.Runs}, func(*sql.Rows) error {
		finished = true
		return nil
	})
	return finished, err
}
