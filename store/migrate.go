package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"sync"
)

//go:embed migrations/*.sql
var migrationFiles embed.FS

// applicationID marks a SQLite file as ours. It spells "SWEP".
const applicationID = 0x53574550

// migrations returns the scripts in order. A database's format version is the
// number of them that it has been through. A released script never changes.
//
// To add a format, write the next script, add its checksum to
// TestReleasedMigrationsNeverChange, and run testdata/add-format for its sample.
var migrations = sync.OnceValue(func() []string {
	names, _ := fs.Glob(migrationFiles, "migrations/*.sql")
	scripts := make([]string, len(names))
	for i, name := range names {
		text, _ := migrationFiles.ReadFile(name)
		scripts[i] = string(text)
	}
	return scripts
})

// migrate runs the scripts that the database lacks, each in a transaction.
func (db *DB) migrate(scripts []string) error {
	var version int
	if err := db.sql.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
		return db.explain(err)
	}
	if version == 0 {
		// A page of 4096 bytes would waste a quarter of itself on traces.
		if _, err := db.sql.Exec("PRAGMA page_size = 16384"); err != nil {
			return db.explain(err)
		}
	}
	if version > 0 && version < len(scripts) {
		// Rewriting a damaged table would make what is left of it look whole.
		if err := db.checkPages(context.Background()); err != nil {
			return err
		}
	}
	heldSecrets := version > 0 && version < 3
	for ; version < len(scripts); version++ {
		err := db.write(func(tx *sql.Tx) error {
			if version+1 == 3 {
				if err := db.rewriteStudies(tx); err != nil {
					return err
				}
			}
			_, err := tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d;\n%s",
				applicationID, version+1, scripts[version]))
			return err
		})
		if err != nil {
			return err
		}
	}
	if heldSecrets && db.lock != nil { // free pages may still hold them
		_, err := db.sql.Exec("VACUUM")
		return db.explain(err)
	}
	return nil
}
