package problems

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// Stored runs are found by a file's content, so runs made with an id as a feature
// are used again only where `keep` makes it one.
func TestIdentityFollowsTheColumnsThatAreUsed(t *testing.T) {
	const storedWithID = "64d89581659e58a98575894844b06df0" // from a released database
	text := "id,u,v,y\n"
	for i := 1; i <= 200; i++ {
		text += fmt.Sprintf("%d,%d,%d,%d\n", i, i*7%5, i*11%13, i/101)
	}
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	identity := func(keys map[string][]string) string {
		p, err := FromFile(path, keys, Options{})
		if err != nil {
			t.Fatal(err)
		}
		return p.Inputs["t.csv"]
	}
	if kept := identity(map[string][]string{"keep": {"id"}}); kept != storedWithID {
		t.Errorf("with `keep` the identity is %s, want %s", kept, storedWithID)
	}
	if got, want := identity(nil), identity(map[string][]string{"ignore": {"id"}}); got != want || got == storedWithID {
		t.Errorf("by default the identity is %s, want %s", got, want)
	}
}
