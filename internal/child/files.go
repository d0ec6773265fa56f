package child

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/sweep/sweep/internal/digest"
)

// maxFiles is the most files behind one command.
const maxFiles = 10_000

// Files collects the files whose contents identify a child's code.
type Files struct {
	Dir  string // that names are relative to
	Skip string // a path that folders and patterns leave out
	Logs string // a folder whose logs they leave out too, or ""
	// Hashes has a hash for each file, by its name as written or found.
	Hashes map[string]string
}

// AddNamed adds the file that an argument names, whole or after "=", if it names
// one.
func (f *Files) AddNamed(arg string) error {
	_, value, _ := strings.Cut(arg, "=")
	for _, name := range []string{arg, value} {
		path := resolve(f.Dir, name)
		// /dev/stdout can lead to a regular file.
		device := strings.HasPrefix(name, "/dev/std") || strings.HasPrefix(name, "/dev/fd/") || strings.HasPrefix(name, "/proc/")
		if !device && regular(path) {
			return f.add(name, path)
		}
	}
	return nil
}

func regular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// AddSource adds a file, the files in a folder, or those that match a pattern.
func (f *Files) AddSource(source string) error {
	path := resolve(f.Dir, source)
	if regular(path) {
		return f.add(source, path)
	}
	base, pattern := source, "**"
	if _, err := os.Stat(path); err != nil {
		base, pattern = doublestar.SplitPattern(source)
		pattern = "{" + pattern + "," + pattern + "/**}" // a folder that matches counts whole
	}
	found := false
	err := doublestar.GlobWalk(os.DirFS(resolve(f.Dir, base)), pattern, func(match string, _ fs.DirEntry) error {
		name := filepath.Join(base, match)
		path := resolve(f.Dir, name)
		isLog := filepath.Dir(path) == f.Logs && strings.HasSuffix(path, ".log")
		if slices.ContainsFunc(strings.Split(match, "/"), generated) || path == f.Skip || isLog || !regular(path) {
			return nil
		}
		found = true
		return f.add(name, path)
	}, doublestar.WithNoFollow())
	if err == nil && !found {
		return fmt.Errorf("%s matches no file", source)
	}
	return err
}

// generated reports whether a file or folder is hidden, or of a kind that editors,
// Python and studies write.
func generated(name string) bool {
	endings := []string{"__pycache__", ".pyc", "~", ".db", ".db-wal", ".db-shm", ".db-journal", ".db.lock", ".db.slurm"}
	return strings.HasPrefix(name, ".") || slices.ContainsFunc(endings, func(e string) bool { return strings.HasSuffix(name, e) })
}

func (f *Files) add(name, path string) error {
	if name = filepath.Clean(name); f.Hashes[name] != "" {
		return nil
	}
	if len(f.Hashes) == maxFiles {
		return fmt.Errorf("more than %d files, the limit; name fewer, or give `version:`", maxFiles)
	}
	if f.Hashes == nil {
		f.Hashes = map[string]string{}
	}
	var err error
	f.Hashes[name], err = digest.OfFile(path)
	return err
}
