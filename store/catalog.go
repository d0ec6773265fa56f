package store

import (
	"cmp"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/sweep/sweep/internal/study"
)

// PutStudy records a study as the one last tuned.
func (db *DB) PutStudy(s *Study) error {
	text, err := json.Marshal(s.Whole())
	if err != nil {
		return err
	}
	return db.write(func(tx *sql.Tx) error {
		// The clock may have been set back since the last one.
		_, err := tx.Exec(`INSERT OR REPLACE INTO studies
			SELECT ?, max(?, coalesce(max(tuned_at), 0) + 1), ? FROM studies`,
			hashOf(text), time.Now().UnixMicro(), string(text))
		return err
	})
}

// Studies returns the recorded studies, the last tuned first.
func (db *DB) Studies() ([]*Study, error) {
	var studies []*Study
	err := db.query("SELECT hash, study FROM studies ORDER BY tuned_at DESC, hash", nil, func(rows *sql.Rows) error {
		var hash string
		var text []byte
		if err := rows.Scan(&hash, &text); err != nil {
			return err
		}
		study, err := decodeStudy(hash, text)
		studies = append(studies, study)
		return err
	})
	return studies, err
}

func hashOf(text []byte) string {
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

func decodeStudy(hash string, text []byte) (*Study, error) {
	study := new(Study)
	if hashOf(text) != hash {
		return study, fmt.Errorf("the grid stored under %q in the table `studies` does not match that checksum", hash)
	}
	return study, json.Unmarshal(text, study)
}

// PutFacts records the facts of problems, by their keys.
func (db *DB) PutFacts(facts map[string]study.Facts) error {
	return db.write(func(tx *sql.Tx) error {
		for key, f := range facts {
			text, err := json.Marshal(f)
			if err != nil {
				return err
			}
			if _, err := tx.Exec("INSERT OR REPLACE INTO problems VALUES (?1, ?2, checksum(?1, ?2))", key, string(text)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Facts returns the facts of a problem, which are empty before its first run. An
// F* that the grid gives takes the place of the computed one.
func (db *DB) Facts(p *Problem) (study.Facts, error) {
	var facts study.Facts
	err := db.query("SELECT key, facts, checksum FROM problems WHERE key = ?", []any{p.Key}, func(rows *sql.Rows) error {
		_, text, err := scanFacts(rows)
		return cmp.Or(err, json.Unmarshal([]byte(text), &facts))
	})
	if p.FStar != nil {
		facts.FStar, facts.Slack = p.FStar, 0
	}
	return facts, err
}

// scanFacts reads a row of the table problems.
func scanFacts(rows *sql.Rows) (key, text string, err error) {
	var sum int64
	if err = rows.Scan(&key, &text, &sum); err == nil && sum != checksum(key, text) {
		err = errors.New("the start and minimum of a problem do not match their checksum")
	}
	return key, text, err
}
