package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/secret"
	"github.com/sweep/sweep/internal/study"
)

// rewriteStudies comes before the script of format 3. It takes the secrets out of
// the stored studies, and out of the messages of their failed runs.
func (db *DB) rewriteStudies(tx *sql.Tx) error {
	rows, err := tx.Query("SELECT hash, study FROM studies")
	if err != nil {
		return err
	}
	texts := map[string][]byte{}
	for rows.Next() && err == nil {
		var hash string
		var text []byte
		err = rows.Scan(&hash, &text)
		texts[hash] = text
	}
	if err = errors.Join(err, rows.Err(), rows.Close()); err != nil {
		return err
	}
	for hash, text := range texts {
		study, err := decodeStudy(hash, text)
		if err != nil {
			return db.damaged("%w", err)
		}
		markUsersMethods(study)
		markRepeatedLists(study.Program)
		if err := errors.Join(quoteBooleans(tx, text), hideInErrors(tx, study.HideSecrets())); err != nil {
			return err
		}
		if text, err = json.Marshal(study); err != nil {
			return err
		}
		if _, err := tx.Exec("UPDATE OR REPLACE studies SET hash = ?, study = ? WHERE hash = ?", hashOf(text), string(text), hash); err != nil {
			return err
		}
	}
	return nil
}

// markUsersMethods states what format 1 did not. There only a built-in method has
// its numerics among its inputs.
func markUsersMethods(study *Study) {
	for _, p := range study.Problems {
		for i, s := range p.Series {
			p.Series[i].UsersMethod = s.UsersMethod || s.External && s.Inputs["the numerics of "+s.Method] == ""
		}
	}
}

// markRepeatedLists keeps a program's winning command what it was. In format 2, an
// argument with one placeholder was repeated for each item of a list.
func markRepeatedLists(p *study.Program) {
	for i := 0; p != nil && i < len(p.Args); i++ {
		pieces := p.Split(p.Args[i])
		names := slices.DeleteFunc(slices.Clone(pieces), func(piece study.Piece) bool { return piece.Name == "" })
		if len(names) == 1 && len(pieces) > 1 && !study.IsScript(pieces) && slices.Contains(p.Params, names[0].Name) {
			p.Args[i] = strings.Replace(p.Args[i], "{"+names[0].Name+"}", "{"+names[0].Name+"...}", 1)
		}
	}
}

// quoteBooleans renames the runs of users' methods that format 2 gave a text such
// as false, but stored without quotes. They are then found as runs of that text.
func quoteBooleans(tx *sql.Tx, text []byte) error {
	var study struct {
		Problems []struct {
			Series []struct {
				Key      string
				FreshKey string `json:"fresh_key"`
				Axes     []struct {
					Name     string
					Booleans []string
				}
			}
		}
	}
	err := json.Unmarshal(text, &study)
	// Where format 1 has stored the same run already, this one stays as it is.
	const rename = `UPDATE OR IGNORE runs SET params = trim(replace(' ' || params || ' ', ?1, ?2), ' ')
		WHERE series IN (SELECT id FROM series WHERE key IN (?3, ?4))`
	for _, p := range study.Problems {
		for _, s := range p.Series {
			for _, a := range s.Axes {
				for i := 0; i < len(a.Booleans) && err == nil; i++ {
					name := " " + a.Name + "="
					_, err = tx.Exec(rename, name+a.Booleans[i]+" ", name+strconv.Quote(a.Booleans[i])+" ", s.Key, s.FreshKey)
				}
			}
		}
	}
	return err
}

func hideInErrors(tx *sql.Tx, secrets secret.Set) error {
	var all []byte
	if err := tx.QueryRow("SELECT json_group_object(id, error) FROM details WHERE error != ''").Scan(&all); err != nil {
		return err
	}
	var messages map[int64]string
	err := json.Unmarshal(all, &messages)
	for id, message := range messages {
		if hidden := secrets.Hide(message); hidden != message && err == nil {
			_, err = tx.Exec("UPDATE details SET error = ? WHERE id = ?", hidden, id)
		}
	}
	return err
}
