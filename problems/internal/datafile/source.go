package datafile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ulikunitz/xz"

	"github.com/sweep/sweep/internal/usage"
)

// A source is a file that can be read from its start many times.
type source struct {
	path string
	unit string // what a place in it is called
	file *os.File
	info fs.FileInfo
}

func openSource(path string) (*source, error) {
	s := &source{path: path, unit: "line"}
	// Opening a named pipe would block, so look first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, s.errorf("%w", errors.Unwrap(err))
	case info.IsDir():
		return nil, s.errorf("this is a folder, not a data file")
	case !info.Mode().IsRegular():
		return nil, s.errorf("this is a pipe or a device; save the data to a file")
	}
	if s.file, err = os.Open(path); err != nil {
		return nil, s.errorf("%w", errors.Unwrap(err))
	}
	s.info = info
	return s, nil
}

func (s *source) close() { _ = s.file.Close() } // nothing was written

// errorf reports bad input that concerns the whole file.
func (s *source) errorf(format string, args ...any) error {
	return usage.Errorf("%s: %w", s.path, fmt.Errorf(format, args...))
}

// errorAt reports bad input on a line, or at an item of an IDX file.
func (s *source) errorAt(place int, format string, args ...any) error {
	return s.errorf("%s %d: %w", s.unit, place, fmt.Errorf(format, args...))
}

var errChanged = errors.New("the file changed while it was being read")

func (s *source) changed() error { return s.errorf("%w", errChanged) }

// checksum hashes the file, and makes sure that it is still what was opened.
func (s *source) checksum() (string, error) {
	h := sha256.New()
	if _, err := io.Copy(h, io.NewSectionReader(s.file, 0, s.info.Size())); err != nil {
		return "", s.errorf("%w", err)
	}
	if now, err := s.file.Stat(); err != nil || now.Size() != s.info.Size() || !now.ModTime().Equal(s.info.ModTime()) {
		return "", s.changed()
	}
	return hex.EncodeToString(h.Sum(nil)), nil
}

// open returns the decompressed contents. The reader's errors name the file.
func (s *source) open() (*bufio.Reader, error) {
	raw := io.NewSectionReader(s.file, 0, s.info.Size())
	// The buffer is small so that the position in raw tracks what was used.
	packed := bufio.NewReaderSize(raw, 4096)
	head, _ := packed.Peek(10) // a failure comes back with the next read
	g := &guard{src: s, raw: raw, r: packed}
	var err error
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		g.packing = "gzip"
		g.r, err = gzip.NewReader(packed)
	case len(head) == 10 && string(head[:3]) == "BZh" && (string(head[4:]) == "1AY&SY" || string(head[4:]) == "\x17rE8P\x90"):
		g.packing = "bzip2"
		g.r = bzip2.NewReader(packed)
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		g.packing = "xz"
		g.r, err = xz.ReaderConfig{DictCap: maxDictionaryBytes}.NewReader(packed)
	case s.info.Size() > maxBytes:
		return nil, g.tooLarge()
	}
	if err != nil {
		return nil, g.damaged(err)
	}
	return bufio.NewReaderSize(g, 1<<16), nil
}

// A guard holds a stream to the limits on size. Its first error is final.
type guard struct {
	src     *source
	raw     io.Seeker
	r       io.Reader
	packing string
	out     int64
	err     error
}

func (g *guard) Read(p []byte) (int, error) {
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.r.Read(p)
	g.out += int64(n)
	in, _ := g.raw.Seek(0, io.SeekCurrent) // cannot fail
	switch {
	case g.out > maxBytes:
		err = g.tooLarge()
	case g.out > freeExpansionBytes && g.out > maxExpansion*in:
		err = g.src.errorf("the %s data expands more than %d times, which is the limit; if it is real data, decompress it first", g.packing, maxExpansion)
	case err != nil && !errors.Is(err, io.EOF):
		err = g.damaged(err)
	}
	g.err = err
	return n, err
}

func (g *guard) tooLarge() error {
	return g.src.errorf("the data is larger than the limit of %d GiB", maxBytes>>30)
}

func (g *guard) damaged(err error) error {
	switch {
	case g.packing == "":
		return g.src.errorf("%v", err)
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return g.src.errorf("the %s data is cut short; copy or download it again", g.packing)
	}
	return g.src.errorf("cannot decompress the %s data: %v; if `%[1]s -d` can, use that first", g.packing, err)
}
