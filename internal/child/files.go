package child

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
// In a pattern, "**/" stands for any folders before the file's name.
func (f *Files) AddSource(source string) error {
	path := resolve(f.Dir, source)
	if regular(path) {
		return f.add(source, path)
	}
	roots, base := []string{path}, "*"
	if _, err := os.Stat(path); err != nil {
		pattern, rest, deep := strings.Cut(source, "**")
		if rest = strings.TrimPrefix(rest, "/"); deep && rest != "" {
			base = rest
		}
		literal := strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)
		if roots, err = filepath.Glob(resolve(literal.Replace(f.Dir), pattern)); err != nil {
			return err
		}
		if !deep {
			roots = slices.DeleteFunc(roots, func(root string) bool { return generated(filepath.Base(root)) })
		}
	}
	found := false
	visit := func(path string) error {
		isLog := filepath.Dir(path) == f.Logs && strings.HasSuffix(path, ".log")
		if ok, err := filepath.Match(base, filepath.Base(path)); !ok || path == f.Skip || isLog || !regular(path) {
			return err
		}
		name, err := filepath.Rel(f.Dir, path)
		if found = true; err != nil || filepath.IsAbs(source) {
			name = path
		}
		return f.add(name, path)
	}
	for _, root := range roots {
		if err := walk(root, visit); err != nil {
			return err
		}
	}
	if !found {
		return fmt.Errorf("%s matches no file", source)
	}
	return nil
}

// walk visits a file, or those under a folder, which may be a link to one.
func walk(root string, visit func(path string) error) error {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return visit(root)
	}
	return fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == ".":
			return err
		case entry.IsDir() && generated(entry.Name()):
			return fs.SkipDir
		case entry.IsDir() || generated(entry.Name()):
			return nil
		}
		return visit(filepath.Join(root, path))
	})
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
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	h := sha256.New()
	if _, err := io.Copy(h, file); err != nil {
		return err
	}
	if f.Hashes == nil {
		f.Hashes = map[string]string{}
	}
	f.Hashes[name] = hex.EncodeToString(h.Sum(nil)[:16])
	return nil
}
