package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// createUnnamed makes a file that giveName can later give this name. It reports
// false where the disk cannot do that, as with NFS.
func createUnnamed(name string) (*os.File, bool) {
	if unix.Access("/proc/self/fd", unix.X_OK) != nil {
		return nil, false
	}
	fd, err := unix.Open(filepath.Dir(name), unix.O_TMPFILE|unix.O_WRONLY|unix.O_CLOEXEC, 0o666)
	if err != nil {
		return nil, false
	}
	return os.NewFile(uintptr(fd), name), true
}

func giveName(f *os.File) error {
	err := unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", f.Fd()), unix.AT_FDCWD, f.Name(), unix.AT_SYMLINK_FOLLOW)
	if err != nil {
		return &os.PathError{Op: "link", Path: f.Name(), Err: err}
	}
	return nil
}
