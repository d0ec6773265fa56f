package study

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/sweep/sweep/internal/digest"
)

// maxLogStem is the most bytes of the parameters in the name of a log.
const maxLogStem = 100

var unfitForName = regexp.MustCompile(`[^\w.=+-]+`)

// LogPath returns the file that keeps the output of a program's run, or "" if the
// study keeps none. The hash in its name tells apart the versions of the program.
func (s *Study) LogPath(series *Series, params Params, seed int64) string {
	if s.Program == nil || s.Program.Logs == "" {
		return ""
	}
	folder := s.Program.Logs
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(filepath.Dir(s.Source), folder)
	}
	identity := series.IdentityOf(params)
	stem := unfitForName.ReplaceAllString(strings.ReplaceAll(identity, `"`, "")+" ", "_")
	return filepath.Join(folder, fmt.Sprintf("seed=%d_%s%.12s.log", seed, stem[:min(len(stem), maxLogStem)], digest.Of(series.Key, identity)))
}
