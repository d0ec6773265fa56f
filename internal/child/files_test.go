package child

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a [b]*")
	for _, name := range strings.Fields("m.py grid.yaml sweep.db .hidden lib/a.py lib/a.txt lib/deep/b.py lib/__pycache__/a.pyc lib/.git/HEAD") {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte("abc"), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink("lib/deep", filepath.Join(dir, "link")); err != nil {
		t.Fatal(err)
	}
	check := func(add func(*Files, string) error, cases map[string]string) {
		for text, want := range cases {
			f := &Files{Dir: dir, Skip: filepath.Join(dir, "grid.yaml")}
			err := add(f, text)
			got := strings.Join(slices.Sorted(maps.Keys(f.Hashes)), " ")
			if err != nil {
				got = "error"
			}
			if got != want {
				t.Errorf("%s gives %q, %v; want %q", text, got, err, want)
			}
			for name, hash := range f.Hashes {
				if hash != "ba7816bf8f01cfea414140de5dae2223" { // SHA-256 of "abc", from FIPS 180
					t.Errorf("%s has the hash %s", name, hash)
				}
			}
		}
	}
	check((*Files).AddNamed, map[string]string{"./m.py": "m.py", "--model=lib/a.py": "lib/a.py", "lib": "", "-v": "", "/dev/zero": ""})
	check((*Files).AddSource, map[string]string{
		"sweep.db": "sweep.db", "lib": "lib/a.py lib/a.txt lib/deep/b.py", "link": "link/b.py", "*.*": "m.py",
		".": "lib/a.py lib/a.txt lib/deep/b.py m.py", "lib/*.py": "lib/a.py", "lib/**/*.py": "lib/a.py lib/deep/b.py",
		"**/*.py": "lib/a.py lib/deep/b.py m.py", "absent": "error", "*.c": "error", "[": "error"})
}
