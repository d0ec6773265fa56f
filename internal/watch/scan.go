package watch

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/digest"
	"golang.org/x/sys/unix"
)

const (
	// MaxFiles is the most files that are watched. Those nearest the top come first.
	MaxFiles = 500_000
	// Files are hashed up to these sizes, each and in all.
	maxHashed      = 4 << 20
	maxHashedInAll = 64 << 20
)

var (
	scriptEndings = strings.Fields(".py .pyx .sh .bash .r .jl .js .mjs .ts .rb .pl .lua .m .awk .c .cc .cpp .h .hpp .cu .f .f90 .go .rs .java .so")
	// No result depends on the files that editors, Python, Slurm and sweep leave, or on those written for people.
	ignoredEndings = strings.Fields("~ .pyc .swp .log .ipynb -journal -wal -shm .lock .slurm")
	ignoredStarts  = strings.Fields(". # slurm-")
	ignoredNames   = regexp.MustCompile(`^((readme|license|changelog)(\..*)?|log|nohup\.out|__pycache__|node_modules)$`)

	settingsEndings = strings.Fields(".yaml .yml .toml .ini .cfg .conf .gin .env")
	inputName       = regexp.MustCompile(`(?i)^(conf|configs?|settings|data|datasets?)[./]|^(train|test|val|valid)\.(csv|tsv|parquet|np[yz]|jsonl)$`)
)

func isScript(name string) bool {
	return slices.Contains(scriptEndings, strings.ToLower(filepath.Ext(name)))
}

func isSettings(name string) bool {
	return slices.Contains(settingsEndings, strings.ToLower(filepath.Ext(name)))
}

// isPlainlyInput recognises the files that people edit, and programs seldom rewrite.
func isPlainlyInput(name string) bool {
	return isScript(name) || isSettings(name) || inputName.MatchString(name)
}

func ignored(name string) bool {
	name = strings.ToLower(name)
	if name == ".env" || isScript(name) && name[0] != '.' {
		return false
	}
	return ignoredNames.MatchString(name) ||
		slices.ContainsFunc(ignoredStarts, func(start string) bool { return strings.HasPrefix(name, start) }) ||
		slices.ContainsFunc(ignoredEndings, func(end string) bool { return strings.HasSuffix(name, end) })
}

// A Folder is where a user's code runs.
type Folder struct {
	Dir string
	// Named lists the files that the commands name. They are watched wherever they
	// lie, and so are the plain inputs near those that are scripts.
	Named []string
	// Outside lists further files and folders that the code may read.
	Outside []string
	// Words lists the texts that the names of the runs' files may hold, beside numbers.
	Words []string
	// Skip, which may be nil, tells whether a changed file is surely no input.
	Skip func(path string) bool
}

func (f *Folder) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(f.Dir, name)
}

func (f *Folder) stat(name string) (file File, info unix.Stat_t, err error) {
	err = unix.Stat(f.path(name), &info)
	return File{Size: info.Size, Time: info.Mtim.Nano(), read: info.Atim.Nano(), inode: info.Ino}, info, err
}

// scan returns the files of the folder, without hashes.
func (f *Folder) scan() map[string]File {
	files, visited := map[string]File{}, map[[2]uint64]bool{}
	f.walk(".", files, visited, func(string) bool { return true })
	for _, name := range f.Named {
		if file, _, err := f.stat(name); err == nil {
			files[name] = file
		}
		if isScript(name) {
			f.walk(filepath.Dir(name), files, visited, func(near string) bool {
				inside, _ := filepath.Rel(filepath.Dir(name), near)
				return isPlainlyInput(inside)
			})
		}
	}
	for _, name := range f.Outside {
		if file, info, err := f.stat(name); err == nil && info.Mode&unix.S_IFMT == unix.S_IFREG {
			files[name] = file
		} else {
			f.walk(name, files, visited, func(string) bool { return true })
		}
	}
	return files
}

// walk adds the wanted files under a folder, level by level. It follows links,
// and leaves out what it cannot read, as the user's code cannot read it either.
func (f *Folder) walk(top string, files map[string]File, visited map[[2]uint64]bool, wanted func(name string) bool) {
	for queue, seen := []string{top}, 0; len(queue) > 0; queue = queue[1:] {
		_, info, err := f.stat(queue[0])
		id := [2]uint64{uint64(info.Dev), info.Ino} //nolint:unconvert // Dev has 32 bits on macOS
		if err != nil || visited[id] {
			continue
		}
		visited[id] = true
		entries, _ := os.ReadDir(f.path(queue[0]))
		if queue[0] != top && slices.ContainsFunc(entries, marksEnvironment) {
			continue
		}
		for _, entry := range entries {
			if seen++; seen > MaxFiles {
				return
			} else if ignored(entry.Name()) {
				continue
			}
			name := filepath.Join(queue[0], entry.Name())
			switch file, info, err := f.stat(name); {
			case err != nil:
			case info.Mode&unix.S_IFMT == unix.S_IFDIR:
				queue = append(queue, name)
			case info.Mode&unix.S_IFMT == unix.S_IFREG && wanted(name):
				files[name] = file
			}
		}
	}
}

// marksEnvironment recognises a folder of installed Python libraries.
func marksEnvironment(entry os.DirEntry) bool {
	return entry.Name() == "pyvenv.cfg" || entry.Name() == "conda-meta"
}

// likeliestInputs returns the names of the files that are most often edited:
// scripts first, and then those nearest the top.
func likeliestInputs(files map[string]File) []string {
	const most = 1000
	depths := make(map[string]int, len(files))
	for name, file := range files {
		if isScript(name) {
			depths[name] = -1
		} else if !file.Output {
			depths[name] = strings.Count(name, "/")
		}
	}
	names := slices.SortedFunc(maps.Keys(depths), func(a, b string) int { return cmp.Or(depths[a]-depths[b], strings.Compare(a, b)) })
	return names[:min(len(names), most)]
}

// hashSmall gives hashes to the likeliest inputs, as far as they are small.
func (f *Folder) hashSmall(files map[string]File) {
	room := int64(maxHashedInAll)
	for _, name := range likeliestInputs(files) {
		if file := files[name]; file.Size <= min(maxHashed, room) {
			file.Hash, _ = digest.OfFile(f.path(name)) // without one, it goes by its time
			files[name], room = file, room-file.Size
		}
	}
}

// ownMark is the extended attribute that sweep gives to the files that it writes.
const ownMark = "user.sweep.output"

// MarkOwn marks a file as written by sweep, where the disk allows that. It then
// counts as no input, whichever command comes across it.
func MarkOwn(file *os.File) {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		_ = unix.Fsetxattr(int(file.Fd()), ownMark, []byte("1"), 0)
	}
}

// MarkWritten marks the files in a folder that have been written since a time.
func MarkWritten(dir string, since time.Time) {
	const coarseness = 20 * time.Millisecond // of the times of files
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.ModTime().After(since.Add(-coarseness)) {
			_ = unix.Setxattr(filepath.Join(dir, entry.Name()), ownMark, []byte("1"), 0)
		}
	}
}

// skips reports whether a file that has changed is surely no input.
func (f *Folder) skips(name string) bool {
	if slices.Contains(f.Named, name) {
		return false
	}
	_, err := unix.Getxattr(f.path(name), ownMark, nil)
	return err == nil || f.Skip != nil && f.Skip(f.path(name))
}
