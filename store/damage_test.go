package store

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/usage"
)

const pageSize = 16384

// everyFormat runs a test on the bytes of each format's fixture.
func everyFormat(t *testing.T, test func(t *testing.T, file []byte)) {
	for format := 1; format <= len(migrations()); format++ {
		t.Run(fmt.Sprint("format ", format), func(t *testing.T) {
			packed, err := os.ReadFile(fmt.Sprintf("testdata/format-%d/sweep.db.gz", format))
			noError(t, err)
			r, err := gzip.NewReader(bytes.NewReader(packed))
			noError(t, err)
			file, err := io.ReadAll(r)
			noError(t, err)
			test(t, file)
		})
	}
}

// checked returns the first error of opening and checking a file.
func checked(t *testing.T, open func(string) (*DB, error), file []byte) error {
	path := freshPath(t)
	noError(t, os.WriteFile(path, file, 0o666))
	db, err := open(path)
	if err != nil {
		return err
	}
	return errors.Join(db.Check(t.Context()), db.Close())
}

func TestEveryCutIsDamage(t *testing.T) {
	everyFormat(t, func(t *testing.T, file []byte) {
		for _, open := range []func(string) (*DB, error){Open, Create} {
			noError(t, checked(t, open, file))
			for _, length := range []int{1, 50, 100, pageSize - 1, pageSize, len(file) - pageSize, len(file) - 2720, len(file) - 1} {
				path := freshPath(t)
				noError(t, os.WriteFile(path, file[:length], 0o666))
				if _, err := open(path); !errors.Is(err, ErrDamaged) || !usage.Is(err) {
					t.Errorf("the first %d of %d bytes gave %v", length, len(file), err)
				}
			}
		}
	})
}

// A page that holds rows starts with 10 or 13, and its byte 4 is the low byte of their count.
func TestRowLostFromAnyPageIsDamage(t *testing.T) {
	everyFormat(t, func(t *testing.T, file []byte) {
		tried := 0
		for start := pageSize; start < len(file); start += pageSize {
			if kind := file[start]; kind != 10 && kind != 13 || file[start+4] == 0 {
				continue
			}
			tried++
			damaged := slices.Clone(file)
			damaged[start+4]--
			for _, open := range []func(string) (*DB, error){Open, Create} {
				if err := checked(t, open, damaged); !errors.Is(err, ErrDamaged) {
					t.Errorf("page %d without its last row gave %v", start/pageSize, err)
				}
			}
		}
		if tried < 8 {
			t.Errorf("only %d pages hold rows", tried)
		}
	})
}

func TestDamagedHeaderIsDamage(t *testing.T) {
	everyFormat(t, func(t *testing.T, file []byte) {
		for _, place := range []int{0, 17, 18, 19, 21, 47, 68} {
			damaged := slices.Clone(file)
			damaged[place] ^= 8
			if err := checked(t, Open, damaged); !errors.Is(err, ErrDamaged) {
				t.Errorf("a change to byte %d gave %v", place, err)
			}
		}
	})
}

func TestDamagedSchemaIsDamage(t *testing.T) {
	everyFormat(t, func(t *testing.T, file []byte) {
		for _, column := range []string{"tuned_at", "facts ", "trace "} {
			path := freshPath(t)
			noError(t, os.WriteFile(path, bytes.ReplaceAll(file, []byte(column), []byte("x"+column[1:])), 0o666))
			if err := Mergeable(path); !errors.Is(err, ErrDamaged) {
				t.Errorf("another name for %q gave %v", column, err)
			}
		}
	})
}
