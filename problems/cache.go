package problems

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/digest"
)

// DefaultDataDir returns SWEEP_DATA_DIR or, without it, the folder "sweep" in
// the user's cache.
func DefaultDataDir() string {
	if dir := os.Getenv("SWEEP_DATA_DIR"); dir != "" {
		return dir
	}
	return cacheDir()
}

func cacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = ".cache"
	}
	return filepath.Join(dir, "sweep")
}

// The cache of minima only saves time: a file that cannot be read or written,
// or does not match its checksum, is passed over.
type cacheEntry struct {
	Minimum  Minimum
	Checksum string
}

func cachePath(content string) string {
	return filepath.Join(cacheDir(), "minima", digest.Of(logisticVersion, content)+".json")
}

func cachedMinimum(content string, d int) *Minimum {
	var entry cacheEntry
	text, err := os.ReadFile(cachePath(content))
	if err != nil || json.Unmarshal(text, &entry) != nil ||
		entry.Checksum != digest.Of(content, entry.Minimum) || len(entry.Minimum.X) != d {
		return nil
	}
	return &entry.Minimum
}

func cacheMinimum(content string, m *Minimum) {
	text, err := json.Marshal(cacheEntry{*m, digest.Of(content, *m)})
	if path := cachePath(content); err == nil && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
		_ = atomicfile.WriteBytes(path, text)
	}
}
