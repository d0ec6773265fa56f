package watch

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	// outsidePath matches ../conf.cfg and /home/ada/data, but no URL, and not /tmp or .. alone.
	outsidePath   = regexp.MustCompile(`(?:^|[\s"'=<>(,])((?:\.\./)+\w[\w./+-]*|/\w[\w.+-]*/\w[\w./+-]*)`)
	systemFolders = strings.Fields("/bin/ /dev/ /etc/ /lib/ /proc/ /run/ /sbin/ /sys/ /usr/ /var/")
)

// AddMentioned adds to Outside the paths beyond the folder that some arguments spell out,
// or the scripts and settings among the Named files do.
func (f *Folder) AddMentioned(args []string) {
	texts := slices.Clone(args)
	for _, name := range f.Named {
		if file, _, err := f.stat(name); err == nil && file.Size <= maxHashed && (isScript(name) || isSettings(name)) {
			text, _ := os.ReadFile(f.path(name)) // the code cannot read it either
			texts = append(texts, string(text))
		}
	}
	for _, match := range outsidePath.FindAllStringSubmatch(strings.Join(texts, "\n"), -1) {
		name := filepath.Clean(match[1])
		fromFolder, _ := filepath.Rel(f.Dir, f.path(name))
		holdsFolder := strings.HasPrefix(f.Dir+"/", f.path(name)+"/")
		isSystem := slices.ContainsFunc(systemFolders, func(folder string) bool { return strings.HasPrefix(name, folder) })
		if !filepath.IsLocal(fromFolder) && !holdsFolder && !isSystem && !slices.Contains(f.Outside, name) {
			f.Outside = append(f.Outside, name)
		}
	}
}
