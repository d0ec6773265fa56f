// Package fetch downloads the public data sets of the built-in problems.
package fetch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/usage"
)

const (
	// MaxBytes is the largest download. The largest file in Sets is 10 MB.
	MaxBytes = 64 << 20
	// StallTimeout is how long a server may send nothing.
	StallTimeout = 30 * time.Second
)

// File is one file of a data set.
type File struct {
	Name, SHA256 string
	URLs         []string // tried in order
}

// Sets holds the files of each data set.
var Sets = map[string][]File{
	"mushroom": {{
		Name:   "mushrooms",
		SHA256: "f39a4eb628dc61a7d43760815b061c9e497aa728ce1ad8bde57a09ef6043b538",
		URLs:   []string{"https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary/mushrooms"},
	}},
	"mnist": {
		mnist("train-images-idx3-ubyte.gz", "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609"),
		mnist("train-labels-idx1-ubyte.gz", "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c"),
	},
}

func mnist(name, sum string) File {
	return File{Name: name, SHA256: sum, URLs: []string{
		"https://ossci-datasets.s3.amazonaws.com/mnist/" + name,
		"https://storage.googleapis.com/cvdf-datasets/mnist/" + name,
	}}
}

// Check returns nil if dir holds f with the right checksum. If f is absent, the
// error wraps os.ErrNotExist.
func Check(dir string, f File) error {
	path := filepath.Join(dir, f.Name)
	file, err := os.Open(path)
	if err != nil {
		return usage.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }()
	h := sha256.New()
	if _, err := io.Copy(h, io.LimitReader(file, MaxBytes+1)); err != nil {
		return usage.Wrap(err)
	}
	if sum := hex.EncodeToString(h.Sum(nil)); sum != f.SHA256 {
		return usage.Errorf("%s has the wrong checksum (SHA-256 %s, expected %s); `sweep data fetch` replaces it", path, sum, f.SHA256)
	}
	return nil
}

// Download puts f in dir, unless it is there with the right checksum. It tries
// f.URLs in order or, given a mirror, only mirror/Name. On an error the file in
// dir, if any, is as it was. Progress goes to log, which may be nil.
func Download(ctx context.Context, dir string, f File, mirror string, log io.Writer) error {
	return limits{MaxBytes, StallTimeout}.download(ctx, dir, f, mirror, log)
}

type limits struct {
	bytes int64
	stall time.Duration
}

func (l limits) download(ctx context.Context, dir string, f File, mirror string, log io.Writer) error {
	say := func(format string, args ...any) {
		if log != nil {
			_, _ = fmt.Fprintf(log, format+"\n", args...)
		}
	}
	addresses := f.URLs
	if mirror != "" {
		u, err := url.Parse(mirror)
		if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return usage.Errorf("the mirror %q is not an http:// or https:// address", mirror)
		}
		addresses = []string{u.JoinPath(f.Name).String()}
	}
	path := filepath.Join(dir, f.Name)
	if err := Check(dir, f); err == nil {
		say("%s is already there", path)
		return nil
	} else if !errors.Is(err, fs.ErrNotExist) {
		say("%s is damaged or unreadable", path)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the data folder: %w", err)
	}
	var failures strings.Builder
	for _, address := range addresses {
		u, err := url.Parse(address)
		if err != nil {
			return err
		}
		say("downloading %s", u.Redacted())
		var remote error
		err = atomicfile.Write(path, func(w io.Writer) error {
			remote = l.get(ctx, address, f.SHA256, w)
			return remote
		})
		switch {
		case err == nil:
			say("saved %s", path)
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case remote == nil || errors.As(remote, new(*fs.PathError)): // the fault is in dir
			return err
		}
		fmt.Fprintf(&failures, "\n  %s: %v", u.Redacted(), err)
	}
	return fmt.Errorf("cannot download %s:%s\ntry --mirror URL, or copy the file into %s", f.Name, failures.String(), dir)
}

// get copies what is at an address to w, and checks its checksum.
func (l limits) get(ctx context.Context, address, want string, w io.Writer) (err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := fmt.Errorf("the server sent nothing for %v", l.stall)
	watchdog := time.AfterFunc(l.stall, func() { cancel(stalled) })
	defer watchdog.Stop()
	defer func() {
		if err != nil && errors.Is(context.Cause(ctx), stalled) {
			err = stalled
		}
	}()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	// Some servers label a .gz file as gzip-encoded. Left to ask for gzip itself,
	// net/http would unpack it and so change its checksum.
	request.Header.Set("Accept-Encoding", "identity")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return errors.Unwrap(err) // the wrapper only repeats the address
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	h := sha256.New()
	alive := writerFunc(func() { watchdog.Reset(l.stall) })
	n, err := io.Copy(io.MultiWriter(w, h, alive), io.LimitReader(response.Body, l.bytes+1))
	if err != nil {
		return err
	}
	if n > l.bytes {
		return fmt.Errorf("the server sent more than the limit of %d bytes", l.bytes)
	}
	if sum := hex.EncodeToString(h.Sum(nil)); sum != want {
		return fmt.Errorf("wrong checksum (SHA-256 %s, expected %s)", sum, want)
	}
	return nil
}

// A writerFunc is called on every write, and discards the bytes.
type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}
