package child

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// maxScript is how much of a script is searched for the files that it uses.
const maxScript = 1 << 20

var (
	// Scripts in these languages name the files that they run, as in source("model.R").
	scriptEndings = []string{".sh", ".bash", ".r", ".jl", ".js", ".mjs", ".rb", ".pl", ".lua", ".m", ".awk"}
	// Other files that a script names, JSON too, are as often its output as its input.
	settingsEndings = []string{".yaml", ".yml", ".toml", ".ini", ".cfg", ".gin"}
	// The word after one of these names a file that is written.
	writers = []string{">", "-o", "tee"}

	scriptWord = regexp.MustCompile("[^\\s\"'`;&|()<>=,]+|>")
	// moduleFlag matches Python's -m, also after other flags, as in -um, and with
	// the module in the same word, as in -mtrain.
	moduleFlag  = regexp.MustCompile(`^-[bBEOsuq]*m(.*)`)
	commentLine = regexp.MustCompile(`(?m)^\s*(#|//).*`)
)

// Reached returns a hash of each file that a command runs and f lacks: a module
// after -m, the scripts in a line for a shell, and what those and the files among
// the arguments import or run in turn. It reads their text and runs nothing, so
// it cannot see a name that a script computes. spellings gives the texts that an
// argument can stand for.
func (f *Files) Reached(args []string, spellings func(arg string) []string) (map[string]string, error) {
	s := &codeSearch{found: Files{Dir: f.Dir, Skip: f.Skip}, seen: map[string]bool{}}
	previous := ""
	for _, template := range args {
		for _, arg := range spellings(template) {
			_, value, _ := strings.Cut(arg, "=")
			for _, name := range []string{arg, value} {
				if _, named := f.Hashes[filepath.Clean(name)]; named {
					s.follow(resolve(f.Dir, name), "")
				}
			}
			if name := moduleName(previous, arg); name != "" {
				s.mainModule(name, f.Dir)
			} else if previous == "-c" || previous == "-lc" || strings.ContainsAny(arg, " \t\n") {
				s.script(arg, f.Dir)
				s.imports(arg, f.Dir, f.Dir)
			}
		}
		previous = template
	}
	for name := range f.Hashes {
		delete(s.found.Hashes, name)
	}
	return s.found.Hashes, s.err
}

// moduleName returns the module that a word of a command tells Python to run, or "".
func moduleName(previous, word string) string {
	if m := moduleFlag.FindStringSubmatch(previous); m != nil && m[1] == "" {
		return word
	}
	if m := moduleFlag.FindStringSubmatch(word); m != nil && !strings.ContainsAny(word, "= ") {
		return m[1]
	}
	return ""
}

// A codeSearch follows scripts to the files that they use.
type codeSearch struct {
	found Files
	seen  map[string]bool // paths that were searched
	err   error
}

// add takes a file, if it is there, and follows it. It reports whether it was there.
func (s *codeSearch) add(path, root string) bool {
	if !regular(path) || path == s.found.Skip {
		return false
	}
	name, err := filepath.Rel(s.found.Dir, path)
	if err != nil || strings.HasPrefix(name, "../../../") { // so it will not move with the grid
		name = path
	}
	s.err = cmp.Or(s.err, s.found.add(name, path))
	s.follow(path, root)
	return true
}

// follow searches a file, if it is a script. root is the folder in which Python
// looks for its imports, or empty for the file's own.
func (s *codeSearch) follow(path, root string) {
	if s.seen[path] || s.err != nil {
		return
	}
	s.seen[path] = true
	file, err := os.Open(path)
	if err != nil {
		s.err = err
		return
	}
	data, err := io.ReadAll(io.LimitReader(file, maxScript))
	s.err = cmp.Or(err, file.Close())
	text, ending := string(data), strings.ToLower(filepath.Ext(path))
	first, _, _ := strings.Cut(text, "\n")
	hasInterpreter := strings.HasPrefix(first, "#!")
	switch folder := filepath.Dir(path); {
	case ending == ".py" || hasInterpreter && strings.Contains(first, "python"):
		if target, err := os.Readlink(path); err == nil && root == "" { // Python looks beside a link's target
			root = filepath.Dir(resolve(folder, target))
		}
		s.imports(text, folder, cmp.Or(root, folder))
	case hasInterpreter || slices.Contains(scriptEndings, ending):
		s.script(text, folder)
	}
}

// script adds the code and the settings that a script in a folder names.
func (s *codeSearch) script(text, folder string) {
	words := scriptWord.FindAllString(commentLine.ReplaceAllString(text, ""), -1)
	written := map[string]bool{}
	for i := 1; i < len(words); i++ {
		if slices.Contains(writers, words[i-1]) {
			written[filepath.Base(words[i])] = true
		}
	}
	working, previous := s.found.Dir, ""
	for _, word := range words {
		switch {
		case previous == "cd":
			if info, err := os.Stat(resolve(working, word)); err == nil && info.IsDir() {
				working = resolve(working, word)
			}
		case moduleName(previous, word) != "":
			s.mainModule(moduleName(previous, word), working)
		case !written[filepath.Base(word)]:
			s.word(word, working, folder)
		}
		previous = word
	}
}

// word adds the file that a word names from the working folder, or else from the
// script's own, as in "$HERE/train.py".
func (s *codeSearch) word(word, working, folder string) {
	ending := strings.ToLower(filepath.Ext(word))
	known := ending == ".py" || slices.Contains(scriptEndings, ending) || slices.Contains(settingsEndings, ending)
	if !known {
		if info, err := os.Stat(resolve(working, word)); strings.HasPrefix(word, "./") && err == nil && info.Mode()&0o111 != 0 {
			s.add(resolve(working, word), "")
		}
		return
	}
	if s.add(resolve(working, word), "") {
		return
	}
	if strings.HasPrefix(word, "$") {
		_, word, _ = strings.Cut(word, "/")
	}
	s.add(filepath.Join(folder, word), "")
}
