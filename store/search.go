package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
)

// A Search picks the configurations of a series that get runs.
type Search struct {
	// Key identifies the series, its axes and all below but Runs, so that a
	// larger Runs continues the same search.
	Key    string `json:"key"`
	Method string `json:"method"` // local, random, sobol or bayes
	// Runs caps the tuning runs of a search that samples. It is 0 for local.
	Runs      int   `json:"runs,omitempty"`
	Seed      int64 `json:"seed,omitempty"`
	Lag       int   `json:"lag,omitempty"` // proposal k sees the results up to k − Lag
	StopEarly bool  `json:"stop_early,omitempty"`
}

// A Proposal is a run that a sampling search has asked for.
type Proposal struct {
	Search string // Search.Key
	Number int    // from 1
	Params Params
	Seed   int64
}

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
func (db *DB) PutProposals(proposals []Proposal, runs []Run) error {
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
func (db *DB) DropProposals(s *Search, from int) error {
	return db.write(func(tx *sql.Tx) error {
		_, err := tx.Exec("DELETE FROM proposals WHERE search = ? AND number >= ?", s.Key, from)
		return err
	})
}

// Proposals returns what the search of a series has asked for, by number.
func (db *DB) Proposals(s *Series) ([]Proposal, error) {
	if !s.Sampled() {
		return nil, nil
	}
	var proposals []Proposal
	const query = "SELECT search, number, params, seed, checksum FROM proposals WHERE search = ? ORDER BY number"
	err := db.query(query, []any{s.Search.Key}, func(rows *sql.Rows) error {
		search, number, row, err := scanProposal(rows)
		var values map[string]Value
		if err := cmp.Or(err, json.Unmarshal([]byte(row.params), &values)); err != nil {
			return err
		}
		p := Proposal{Search: search, Number: int(number), Params: Params{}, Seed: row.seed}
		for _, a := range s.Axes {
			if v, ok := values[a.Name]; ok {
				p.Params = append(p.Params, Param{a.Name, v})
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

// Listing returns s or, if it is Sampled, a copy whose List holds the
// configurations of these proposals.
func (s *Series) Listing(proposals []Proposal) *Series {
	if !s.Sampled() {
		return s
	}
	listed, seen := *s, map[string]bool{}
	listed.List = nil
	byNumber := func(a, b Proposal) int { return cmp.Compare(a.Number, b.Number) }
	for _, p := range slices.SortedStableFunc(slices.Values(proposals), byNumber) {
		if id := s.IdentityOf(p.Params); !seen[id] {
			seen[id] = true
			listed.List = append(listed.List, p.Params)
		}
	}
	return &listed
}

const finishSearch = "INSERT INTO finished_searches VALUES (?, ?) ON CONFLICT DO UPDATE SET runs = max(runs, excluded.runs)"

// SetFinished records whether a search has come to its end, with all its runs stored.
func (db *DB) SetFinished(s *Search, finished bool) error {
	return db.write(func(tx *sql.Tx) (err error) {
		if finished {
			_, err = tx.Exec(finishSearch, s.Key, s.Runs)
		} else {
			_, err = tx.Exec("DELETE FROM finished_searches WHERE search = ?", s.Key)
		}
		return err
	})
}

// Finished reports whether a search has come to its end, at this cap on its runs
// or a larger one.
func (db *DB) Finished(s *Search) (finished bool, err error) {
	err = db.query("SELECT 1 FROM finished_searches WHERE search = ? AND runs >= ?", []any{s.Key, s.Runs}, func(*sql.Rows) error {
		finished = true
		return nil
	})
	return finished, err
}
