package store

import (
	"database/sql"
	"maps"
	"slices"
)

// proposalRows holds the stored proposals of one search, by number.
type proposalRows map[int64]proposalRow

type proposalRow struct {
	params string
	seed   int64
}

// proposalRows returns the proposals of all searches, by the key of the search.
func (db *DB) proposalRows() (map[string]proposalRows, error) {
	all := map[string]proposalRows{}
	err := db.query("SELECT search, number, params, seed, checksum FROM proposals", nil, func(rows *sql.Rows) error {
		search, number, row, err := scanProposal(rows)
		if all[search] == nil {
			all[search] = proposalRows{}
		}
		all[search][number] = row
		return err
	})
	return all, err
}

// prevails reports whether these proposals count where they differ from those of
// another copy of the search, as they do if the two had different caps. A mix could
// part a winner from its seeds, so the copy that got further counts throughout. The
// order of merging does not decide.
func (p proposalRows) prevails(other proposalRows) bool {
	if len(other) == 0 {
		return true
	}
	numbers := slices.Sorted(maps.Keys(p))
	if last, otherLast := numbers[len(numbers)-1], slices.Max(slices.Collect(maps.Keys(other))); last != otherLast {
		return last > otherLast
	}
	for _, number := range numbers {
		if theirs, both := other[number]; both && theirs != p[number] {
			own := p[number]
			return own.params < theirs.params || own.params == theirs.params && own.seed < theirs.seed
		}
	}
	return false
}

// mergeSearches copies what the searches of another database have proposed, and
// which of them have ended. It comes after the runs of that database are stored,
// so that no search counts as finished without them.
func (m *merger) mergeSearches(in *DB) error {
	type statement struct {
		text string
		args []any
	}
	var statements []statement
	incoming, err := in.proposalRows()
	if err != nil {
		return err
	}
	stored, err := m.db.proposalRows()
	if err != nil {
		return err
	}
	for _, search := range slices.Sorted(maps.Keys(incoming)) {
		rows, put := incoming[search], "INSERT OR IGNORE"+intoProposals
		if rows.prevails(stored[search]) {
			put = "INSERT OR REPLACE" + intoProposals
		}
		for number, row := range rows {
			statements = append(statements, statement{put, []any{search, number, row.params, row.seed}})
		}
	}
	err = in.query("SELECT search, runs FROM finished_searches", nil, func(rows *sql.Rows) error {
		var search string
		var runs int64
		err := rows.Scan(&search, &runs)
		statements = append(statements, statement{finishSearch, []any{search, runs}})
		return err
	})
	if err != nil || len(statements) == 0 {
		return err
	}
	if err := m.commit(); err != nil {
		return err
	}
	return m.db.write(func(tx *sql.Tx) error {
		for _, s := range statements {
			if _, err := tx.Exec(s.text, s.args...); err != nil {
				return err
			}
		}
		return nil
	})
}
