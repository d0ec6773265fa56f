package sweep

import (
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/store"
)

func mustParse(t testing.TB, text string, methods map[string]Method) *Grid {
	t.Helper()
	g, err := Parse("grid.yaml", text, Env{Methods: methods})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func tempDB(t *testing.T) *store.DB {
	t.Helper()
	db, err := store.Create(filepath.Join(t.TempDir(), "test.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}
