package grid

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// inOrder returns each name with its hash, sorted by name.
func inOrder(hashes map[string]string) []any {
	var parts []any
	for _, name := range slices.Sorted(maps.Keys(hashes)) {
		parts = append(parts, name, hashes[name])
	}
	return parts
}

// hashFiles finds the files that a code's arguments, variables and sources name.
func (r *resolver) hashFiles(c *code, variables []string, sourceList *gridfile.Node, spell func(string) []string) error {
	if spell == nil {
		spell = func(arg string) []string { return []string{arg} }
	}
	files := &child.Files{Dir: r.dir, Skip: r.Study.Source}
	if log := r.Study.LogPath(&study.Series{}, nil, 0); log != "" {
		files.Logs = filepath.Dir(log)
	}
	args := slices.Concat(c.Args, variables)
	if !strings.Contains(args[0], "/") { // it is looked up on the PATH
		args = args[1:]
	}
	for _, arg := range args {
		for _, name := range spell(arg) {
			if err := files.AddNamed(name); err != nil {
				return c.node.Wrap(err)
			}
		}
	}
	sources, err := sourceList.Scalars()
	if err != nil {
		return err
	}
	for _, source := range sources {
		if _, err := source.Word(""); err != nil {
			return err
		}
		if err := files.AddSource(source.Text); err != nil {
			return source.Errorf("sources: %w", err)
		}
	}
	c.files = files.Hashes
	return nil
}

// addCodes notes which users' codes take part in a series. It refuses a simulator
// that would share its runs, or its value at the start, with another.
func (r *resolver) addCodes(s *study.Series, info *study.Problem, method *code) error {
	simulator := r.codeOf[r.problems[info.Name]]
	for _, c := range []*code{method, simulator} {
		if c != nil && c.watched {
			s.Codes = append(s.Codes, c.identity)
		}
	}
	if simulator == nil {
		return nil
	}
	twin := r.simulatorOf[info.Key]
	if other := r.codeOf[r.problems[twin]]; other != nil && !slices.Equal(other.Args, simulator.Args) {
		return simulator.node.Errorf("%s (`%s`) has the same `name` and `version` as %s (`%s`, line %d), so the two would share their runs; give each a `name` of its own",
			info.Name, simulator.Command, twin, other.Command, other.node.Line)
	}
	r.simulatorOf[info.Key] = info.Name
	return nil
}

// Folder describes where the watched codes of the grid run.
func (g *Grid) Folder() watch.Folder {
	var f watch.Folder
	var args []string
	for _, c := range g.codes {
		if c.watched {
			args = append(args, c.Args...)
			f.Dir, f.Named = c.Dir, slices.AppendSeq(f.Named, maps.Keys(c.files))
		}
	}
	f.Named = slices.Compact(slices.Sorted(slices.Values(f.Named)))
	f.AddMentioned(args)
	for _, s := range g.Study.AllSeries() {
		for _, axis := range s.Axes {
			for _, v := range axis.Values {
				if s.UsersMethod && len(v.Text) > 1 && !slices.Contains(f.Words, v.Text) {
					f.Words = append(f.Words, v.Text)
				}
			}
		}
	}
	slices.SortFunc(f.Words, func(a, b string) int { return len(b) - len(a) }) // so adamw goes before adam
	f.Skip = func(path string) bool {
		return path == g.Study.Source || isGrid(path) || store.IsDatabase(path) || problems.IsJournal(path)
	}
	return f
}

// isGrid recognises the grid of another study.
func isGrid(path string) bool {
	if ending := filepath.Ext(path); ending != ".yaml" && ending != ".yml" {
		return false
	}
	text, err := gridfile.ReadFile(path)
	if err != nil {
		return false
	}
	root, err := gridfile.Parse(path, text)
	return err == nil && (root.Get("problems") != nil || root.Get("program") != nil) &&
		root.Only(slices.Concat(commonKeys, studyKeys, programKeys, axisNames())...) == nil
}
