package child

import (
	"path/filepath"
	"regexp"
	"strings"
)

var (
	// importStatement matches Python's "import a.b, c" and "from .a import (b, c)".
	importStatement = regexp.MustCompile(`(?m)(?:^|[;:"'])[ \t]*(?:from[ \t]+([\pL\w.]+)[ \t]+)?import\b[ \t]*(\([^)]*|[^\n;#]*)`)
	pythonComment   = regexp.MustCompile(`#.*`)
)

// imports adds the modules that Python code in a folder imports from root.
// Installed libraries are not there, so they are left out.
func (s *codeSearch) imports(code, folder, root string) {
	code = strings.NewReplacer("\ufeff", "", "\\\r\n", " ", "\\\n", " ").Replace(commentLine.ReplaceAllString(code, ""))
	for _, statement := range importStatement.FindAllStringSubmatch(code, -1) {
		from, base := statement[1], root
		if relative := strings.TrimLeft(from, "."); relative != from {
			base = filepath.Join(folder, strings.Repeat("../", len(from)-len(relative)-1))
			from = relative
			s.add(filepath.Join(base, "__init__.py"), root)
		}
		// What comes from a package can be a module of it.
		for item := range strings.SplitSeq(pythonComment.ReplaceAllString(statement[2], ""), ",") {
			if words := strings.Fields(strings.Trim(item, `("'`)); len(words) > 0 {
				s.module(from+"."+words[0], base, root)
			}
		}
	}
}

// mainModule adds what `python3 -m name` runs in a folder.
func (s *codeSearch) mainModule(name, folder string) { s.module(name+".__main__", folder, folder) }

// module adds the files that lead from the folder base to a dotted name.
func (s *codeSearch) module(name, base, root string) {
	path := base
	for part := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '.' }) {
		if part == "sweepkit" { // a copy of ours changes no result
			return
		}
		path = filepath.Join(path, part)
		if !s.add(filepath.Join(path, "__init__.py"), root) && s.add(path+".py", root) {
			return
		}
	}
}
