package store

import "database/sql"

// mergeSearches copies what the searches of another database have proposed, and
// which of them have ended. It comes after the runs of that database are stored,
// so that no search counts as finished without them.
func (m *merger) mergeSearches(in *DB) error {
	// Two copies of a proposal should be equal; if not, the order must not decide.
	const putProposal = `INSERT INTO proposals VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE
		SET params = excluded.params, seed = excluded.seed WHERE (excluded.params, excluded.seed) < (params, seed)`
	type statement struct {
		text string
		args []any
	}
	var statements []statement
	err := in.query("SELECT search, number, params, seed FROM proposals", nil, func(rows *sql.Rows) error {
		var search, params string
		var number, seed int64
		err := rows.Scan(&search, &number, &params, &seed)
		statements = append(statements, statement{putProposal, []any{search, number, params, seed}})
		return err
	})
	if err != nil {
		return err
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
