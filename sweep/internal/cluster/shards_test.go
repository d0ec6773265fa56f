package cluster

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/store"
)

func TestOnlyACopyThatIsDamagedProvesDamage(t *testing.T) {
	dir := t.TempDir()
	db, err := store.Create(filepath.Join(dir, "sound"))
	if err != nil {
		t.Fatal(err)
	}
	// A folder opens like a file, and then every read of it fails.
	err = errors.Join(db.Close(), os.Mkdir(filepath.Join(dir, "unreadable"), 0o777),
		os.WriteFile(filepath.Join(dir, "damaged"), []byte("not a database"), 0o666))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{"sound": false, "unreadable": false, "absent": false, "damaged": true} {
		if got := copyIsDamaged(filepath.Join(dir, name)); got != want {
			t.Errorf("copyIsDamaged of the %s file = %v", name, got)
		}
	}
}
