package store

import (
	"context"
	"database/sql"
	"errors"
)

// mergeBatch is how many runs share a commit. A commit for each input would
// spend most of the time waiting for the disk.
const mergeBatch = 8192

// Merged tells what a merge found.
type Merged struct {
	Added       int // runs that the database lacked
	Repeated    int // runs that it had already
	Differences []Difference
}

// Mergeable returns why a database cannot be an input of Merge, or nil. It reads
// all that Merge would copy. The error wraps ErrHeld while a process is writing
// the database, and ErrDamaged if no later try can succeed.
func Mergeable(path string) error {
	err := checkInput(path)
	if errors.Is(err, ErrDamaged) {
		// A read that failed once looks like damage, but damage shows again.
		err = checkInput(path)
	}
	return err
}

func checkInput(path string) error {
	in, err := openIdle(path)
	if err != nil {
		return err
	}
	return errors.Join(in.checkReadable(context.Background()), in.Close())
}

// openIdle is Open for a database that has no writer, on this host either.
func openIdle(path string) (*DB, error) {
	db, err := Open(path)
	if err != nil {
		return nil, err
	}
	if err := db.checkIdle(); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// Merge adds the studies, facts and runs of other databases, which it leaves
// unchanged. Neither their order nor a repeat affects what db holds afterwards.
// Check them with Mergeable first: an error leaves db with a part of them.
func (db *DB) Merge(ctx context.Context, paths []string) (Merged, error) {
	m := &merger{db: db, studies: map[string]datedStudy{}, facts: map[string]string{}}
	for _, path := range paths {
		if err := m.read(ctx, path); err != nil {
			return m.Merged, err
		}
	}
	if err := m.commit(); err != nil {
		return m.Merged, err
	}
	return m.Merged, db.nameDifferences(m.Differences)
}

type datedStudy struct {
	tunedAt int64
	text    string
}

// A copied is a run with the name of the database that it came from.
type copied struct {
	Run
	file string
}

// A merger holds what has been read since the last commit.
type merger struct {
	Merged
	db      *DB
	studies map[string]datedStudy
	facts   map[string]string
	runs    []copied
}

func (m *merger) read(ctx context.Context, path string) (err error) {
	in, err := openIdle(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	if err := m.readCatalog(in); err != nil {
		return err
	}
	err = in.allRuns(ctx, func(r Run) error {
		if m.runs = append(m.runs, copied{r, in.name}); len(m.runs) == mergeBatch {
			return m.commit()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return errors.Join(m.db.mergeFolders(in), m.mergeSearches(in))
}

func (m *merger) readCatalog(in *DB) error {
	err := in.query("SELECT hash, tuned_at, study FROM studies", nil, func(rows *sql.Rows) error {
		var hash string
		var s datedStudy
		if err := rows.Scan(&hash, &s.tunedAt, &s.text); err != nil {
			return err
		}
		_, err := decodeStudy(hash, []byte(s.text))
		if old, ok := m.studies[hash]; !ok || s.tunedAt > old.tunedAt {
			m.studies[hash] = s
		}
		return err
	})
	if err != nil {
		return err
	}
	return in.query("SELECT key, facts, checksum FROM problems", nil, func(rows *sql.Rows) error {
		key, text, err := scanFacts(rows)
		m.facts[key] = max(m.facts[key], text) // they should be equal; if not, the order must not decide
		return err
	})
}

func (m *merger) commit() error {
	err := m.db.write(func(tx *sql.Tx) error {
		for hash, s := range m.studies {
			_, err := tx.Exec(`INSERT INTO studies VALUES (?, ?, ?)
				ON CONFLICT DO UPDATE SET tuned_at = excluded.tuned_at WHERE excluded.tuned_at > tuned_at`, hash, s.tunedAt, s.text)
			if err != nil {
				return err
			}
		}
		for key, text := range m.facts {
			_, err := tx.Exec(`INSERT INTO problems VALUES (?1, ?2, checksum(?1, ?2))
				ON CONFLICT DO UPDATE SET facts = excluded.facts, checksum = excluded.checksum WHERE excluded.facts > facts`, key, text)
			if err != nil {
				return err
			}
		}
		runs, err := m.choose(tx)
		if err != nil {
			return err
		}
		return putRuns(tx, runs)
	})
	clear(m.studies)
	clear(m.facts)
	m.runs = m.runs[:0]
	return err
}

// choose returns the runs of the batch that are new, or replace a stored one.
func (m *merger) choose(tx *sql.Tx) ([]Run, error) {
	find, err := tx.Prepare("SELECT " + detailColumns + " FROM " + detailJoin +
		" WHERE series = (SELECT id FROM series WHERE key = ?) AND params = ? AND seed = ?")
	if err != nil {
		return nil, err
	}
	type identity struct {
		series, params string
		seed           int64
	}
	kept := map[identity]*copied{}
	var runs []Run
	for i := range m.runs {
		r := &m.runs[i]
		id := identity{r.Series, r.Params, r.Seed}
		old := kept[id]
		if old == nil {
			if old, err = m.stored(find, r); err != nil {
				return nil, err
			}
		}
		if old == nil {
			m.Added++
		} else if m.Repeated++; !m.replaces(r, old) {
			continue
		}
		kept[id], runs = r, append(runs, r.Run) // putRuns lets the last one win
	}
	return runs, nil
}

// stored returns the database's run with the identity of r, or nil.
func (m *merger) stored(find *sql.Stmt, r *copied) (*copied, error) {
	rows, err := find.Query(r.Series, r.Params, r.Seed)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	if !rows.Next() {
		return nil, rows.Err()
	}
	run, err := scanRun(rows, r.Series, true)
	return &copied{run, m.db.name}, err
}

// replaces reports whether r is to be kept in place of old, and notes a difference.
func (m *merger) replaces(r, old *copied) bool {
	kept, dropped := old, r
	if precedes(&r.Run, &old.Run) {
		kept, dropped = r, old
	}
	if r.Status.Whole() && old.Status.Whole() && !r.SameBits(&old.Run) {
		m.Differences = append(m.Differences, Difference{Params: r.Params, Seed: r.Seed, series: r.Series,
			Kept: kept.file, Dropped: dropped.file, What: kept.Contrast(&dropped.Run)})
	}
	return kept == r
}
