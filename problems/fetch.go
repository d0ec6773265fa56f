package problems

import (
	"cmp"
	"context"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/fetch"
)

// Fetch downloads built-in data sets into dir, or into DefaultDataDir if dir is
// empty. With a mirror, it takes each file from under that URL and not from its
// public home. Progress goes to log, which may be nil.
func Fetch(ctx context.Context, names []string, dir, mirror string, log io.Writer) error {
	known := slices.Sorted(maps.Keys(fetch.Sets))
	var files []fetch.File
	for _, name := range names {
		if fetch.Sets[name] == nil {
			return usage.Errorf("there is no data set %q%s; there are %s", name, usage.Near(name, known), strings.Join(known, " and "))
		}
		files = append(files, fetch.Sets[name]...)
	}
	dir = cmp.Or(dir, DefaultDataDir())
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return usage.Wrap(err)
	}
	for _, f := range files {
		if err := fetch.Download(ctx, dir, f, mirror, log); err != nil {
			return err
		}
	}
	return nil
}
