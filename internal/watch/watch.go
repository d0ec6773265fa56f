package watch

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/digest"
)

// ErrNamed is wrapped by the error of a change to one of Folder.Named.
var ErrNamed = errors.New("the grid names that file, so unless you undo the change, all runs are done again")

// A Watch follows a folder while runs go on. One goroutine may use it.
type Watch struct {
	Folder
	// Record holds the inputs as they were at the start, and the outputs as last seen.
	Record
	// Trusting makes it take changes for the work of the runs. Where there are earlier
	// records, what is plainly an input must have stopped their runs to be so taken.
	Trusting bool
	// ScriptsOnly overlooks changes to all but scripts, before the Start too.
	ScriptsOnly bool
	// SideBySide says that several copies of the code run at a time.
	SideBySide bool

	// unproven holds the files that no run has yet been seen to leave alone.
	unproven map[string]bool
	// touched holds the unproven files that were written again with the same bytes.
	touched map[string]bool
	// excused holds the patterns of the files that stopped earlier runs. It is nil if there were no runs.
	excused map[string]bool
	// rewritten holds the files that the runs have written since the start.
	rewritten map[string]bool
	likeliest []string
	nextScan  time.Time
}

// Start looks at a folder. earlier holds the records of runs that were made there.
func Start(f Folder, earlier ...*Record) *Watch {
	w := &Watch{Folder: f, Record: Record{Files: f.scan()}, unproven: map[string]bool{}, touched: map[string]bool{}, rewritten: map[string]bool{}}
	if len(earlier) > 0 {
		w.excused = map[string]bool{}
	}
	for _, r := range earlier {
		for _, name := range r.Stopped {
			w.excused[w.pattern(name)] = true
		}
	}
	for name, file := range w.Files {
		known := false
		for _, r := range earlier {
			was, there := r.Files[name]
			known = known || there
			file.Output = file.Output || was.Output && (!isScript(name) || was.sameStamp(file))
		}
		file.Output = file.Output && (!isScript(name) || !slices.Contains(f.Named, name))
		w.Files[name], w.unproven[name] = file, !known
	}
	for _, name := range likeliestInputs(w.Files) {
		if file := w.Files[name]; w.skips(name) {
			file.Output = true
			w.Files[name] = file
		}
	}
	w.hashSmall(w.Files)
	w.likeliest = likeliestInputs(w.Files)
	return w
}

// Since tells why runs that were made under an earlier record may not hold for the
// folder as it was at the Start, or returns "". It also returns the changed files.
func (w *Watch) Since(earlier *Record) (why string, changed []string) {
	changed = slices.DeleteFunc(earlier.changes(w.Files), func(name string) bool { return w.ScriptsOnly && !isScript(name) || w.skips(name) })
	if len(changed) > 0 {
		return list(changed) + " changed since the stored runs were made", changed
	}
	return earlier.Doubt, nil
}

// Check looks for changes since the last call, and reports whether the Record is
// other than it was. After an error, runs that had not ended by the last call may
// be wrong. A large folder is scanned whole only now and then, or if all is set.
func (w *Watch) Check(all bool) (updated bool, err error) {
	began, now := time.Now(), map[string]File{}
	if all = all || began.After(w.nextScan); all {
		now = w.scan()
		// Scans take at most a twentieth of the time.
		defer func() { w.nextScan = time.Now().Add(20 * time.Since(began)) }()
	}
	for i := 0; !all && i < len(w.likeliest); i++ {
		if file, _, err := w.stat(w.likeliest[i]); err == nil {
			now[w.likeliest[i]] = file
		}
	}
	var edited []string
	inputsLike := sync.OnceValue(w.countInputs)
	for name, is := range now {
		was, known := w.Files[name]
		switch {
		case known && was.sameStamp(is):
		case known && !was.Output && was.Hash != "" && was.Hash == w.hash(name): // it was only touched
			is.Hash = was.Hash
			w.Files[name], w.touched[name] = is, w.unproven[name]
		case known && !was.Output && !w.skips(name),
			!known && inputName.MatchString(name) && inputsLike()[w.pattern(name)] > 1 && !w.skips(name): // more data
			edited = append(edited, name)
		default:
			if w.isScratch(name, was, is) {
				w.Doubt = fmt.Sprintf("runs that went on side by side all wrote and read %s, so they may have swapped results (use --workers 1, or give each copy a file of its own)", name)
			}
			is.Output = true
			w.Files[name], w.rewritten[name] = is, true
			updated = updated || !was.Output || isScript(name)
		}
	}
	for name, was := range w.Files {
		if _, there := now[name]; all && !there && !was.Output && !isScript(name) { // the runs may clear up
			w.Files[name], updated = File{Output: true}, true
		}
	}
	if len(edited) > 0 {
		return true, w.judge(edited, now)
	} else if w.Doubt != "" {
		return true, errors.New(w.Doubt)
	}
	return updated, nil
}

// countInputs returns how many inputs each pattern has.
func (w *Watch) countInputs() map[string]int {
	counts := map[string]int{}
	for name, file := range w.Files {
		if !file.Output {
			counts[w.pattern(name)]++
		}
	}
	return counts
}

// Settle tells the watch that a whole run has ended before the last Check. What
// the runs have not written by now is taken for an input.
func (w *Watch) Settle() { w.unproven = w.touched }

func (w *Watch) hash(name string) string {
	hash, _ := digest.OfFile(w.path(name))
	return hash
}

// judge fails unless the runs themselves are likely to have written all of some
// files. An earlier study may have left such files, each of another run.
func (w *Watch) judge(changed []string, now map[string]File) error {
	adopt := func(name string) {
		file := now[name]
		file.Output = true
		w.Files[name], w.rewritten[name] = file, true
	}
	for _, name := range changed {
		if w.unproven[name] && !isPlainlyInput(name) || w.ScriptsOnly && !slices.Contains(w.Named, name) && !isScript(name) {
			adopt(name)
		}
	}
	written, writtenIn := map[string]bool{}, map[string]bool{}
	for name, file := range w.Files {
		if file.Output {
			written[w.pattern(name)] = true
		}
	}
	for name := range w.rewritten {
		writtenIn[path.Dir(name)] = path.Dir(name) != "." && !inputName.MatchString(name)
	}
	var edited []string
	for _, name := range changed {
		switch {
		case w.Files[name].Output:
		case w.unproven[name] && writtenIn[path.Dir(name)] && !isScript(name): // a run saves its settings beside its results
			adopt(name)
		case slices.Contains(w.Named, name):
			return fmt.Errorf("%s changed while the runs went on; %w", name, ErrNamed)
		case w.trusts(name), written[w.pattern(name)] && !isScript(name):
			adopt(name)
		default:
			edited = append(edited, name)
		}
	}
	if slices.Sort(edited); len(edited) > 0 {
		w.Stopped = edited
		return fmt.Errorf("%s changed while the runs went on", list(edited))
	}
	return nil
}

func (w *Watch) trusts(name string) bool {
	return w.Trusting && (!isPlainlyInput(name) || w.excused == nil || w.excused[w.pattern(name)])
}

// pattern returns a name without the parts that may differ from run to run.
func (w *Watch) pattern(name string) string {
	for _, word := range w.Words {
		name = strings.ReplaceAll(name, word, "0")
	}
	return numbers.ReplaceAllString(name, "#")
}

// isScratch reports whether copies of the code share a file that they write anew
// and read back. A file that only grows is a log, or is being written once.
func (w *Watch) isScratch(name string, was, is File) bool {
	return w.SideBySide && !w.Trusting && was.Output && was.Size > 0 && is.Size <= was.Size &&
		w.rewritten[name] && is.read > was.read && is.inode == was.inode && !w.skips(name)
}

// list names the first few of some files.
func list(names []string) string {
	const shown = 5
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more files", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
