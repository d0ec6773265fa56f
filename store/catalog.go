package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"time"
)

// PutStudy records a study as the one last tuned.
func (db *DB) PutStudy(s *Study) error {
	text, err := json.Marshal(s.Whole())
	if err != nil {
		return err
	}
	hash := sha256.Sum256(text)
	return db.write(func(tx *sql.Tx) error {
		// The clock may have been set back since the last one.
		_, err := tx.Exec(`INSERT OR REPLACE INTO studies
			SELECT ?, max(?, coalesce(max(tuned_at), 0) + 1), ? FROM studies`,
			hex.EncodeToString(hash[:16]), time.Now().UnixMicro(), string(text))
		return err
	})
}

// Studies returns the recorded studies, the last tuned first.
func (db *DB) Studies() ([]*Study, error) {
	var studies []*Study
	err := db.query("SELECT study FROM studies ORDER BY tuned_at DESC, hash", nil, func(rows *sql.Rows) error {
		var text []byte
		if err := rows.Scan(&text); err != nil {
			return err
		}
		studies = append(studies, new(Study))
		return json.Unmarshal(text, studies[len(studies)-1])
	})
	return studies, err
}

// PutFacts records the facts of problems, by their keys.
func (db *DB) PutFacts(facts map[string]Facts) error {
	return db.write(func(tx *sql.Tx) error {
		for key, f := range facts {
			text, err := json.Marshal(f)
			if err != nil {
				return err
			}
			if _, err := tx.Exec("INSERT OR REPLACE INTO problems VALUES (?, ?)", key, string(text)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Facts returns the facts of a problem, which are empty before its first run. An
// F* that the grid gives takes the place of the computed one.
func (db *DB) Facts(p *Problem) (Facts, error) {
	var facts Facts
	var text []byte
	err := db.sql.QueryRow("SELECT facts FROM problems WHERE key = ?", p.Key).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		err = nil
	} else if err == nil {
		err = json.Unmarshal(text, &facts)
	}
	if p.FStar != nil {
		facts.FStar, facts.Slack = p.FStar, 0
	}
	return facts, db.explain(err)
}

// LastTuned returns when a study that holds the series with this key last began a sweep.
func (db *DB) LastTuned(key string) (time.Time, error) {
	var micros int64
	err := db.query("SELECT coalesce(max(tuned_at), 0) FROM studies WHERE instr(study, ?)", []any{`"key":"` + key + `"`},
		func(rows *sql.Rows) error { return rows.Scan(&micros) })
	return time.UnixMicro(micros), err
}
