package store

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// A descriptor is our own way into a database file, beside SQLite's.
//
// Closing any descriptor of a file drops all of the process's locks on it,
// SQLite's too. So none is closed while another DB has the same file open.
// Until then it waits among the spare ones, and is used again.
type descriptor struct {
	file *os.File
	info fs.FileInfo
	flag int // of os.OpenFile
}

var descriptors struct {
	sync.Mutex
	used, spare []*descriptor
}

func openDescriptor(path string, flag int) (*descriptor, error) {
	descriptors.Lock()
	defer descriptors.Unlock()
	d := &descriptor{flag: flag}
	fits := func(spare *descriptor) bool { return spare.flag == flag && hasName(spare.info, path) }
	if i := slices.IndexFunc(descriptors.spare, fits); i >= 0 {
		*d = *descriptors.spare[i]
		descriptors.spare = slices.Delete(descriptors.spare, i, i+1)
	} else {
		var err error
		if d.file, err = os.OpenFile(path, flag, 0o666); err != nil {
			return nil, errors.Unwrap(err)
		}
		if d.info, err = d.file.Stat(); err != nil {
			return nil, errors.Join(errors.Unwrap(err), d.file.Close())
		}
	}
	descriptors.used = append(descriptors.used, d)
	return d, nil
}

// release gives up the descriptor and its claim. A second call does nothing.
func (d *descriptor) release() {
	descriptors.Lock()
	defer descriptors.Unlock()
	i := slices.Index(descriptors.used, d)
	if i < 0 {
		return
	}
	d.dropClaim()
	descriptors.used = slices.Delete(descriptors.used, i, i+1)
	descriptors.spare = append(descriptors.spare, d)
	sameFile := func(other *descriptor) bool { return os.SameFile(d.info, other.info) }
	if slices.ContainsFunc(descriptors.used, sameFile) {
		return
	}
	for _, spare := range descriptors.spare {
		if sameFile(spare) {
			_ = spare.file.Close() // nothing was written through it
		}
	}
	descriptors.spare = slices.DeleteFunc(descriptors.spare, sameFile)
}
