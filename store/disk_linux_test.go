package store

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A failingCall is a system call whose argument at a place, from 0, has a value.
type failingCall struct{ number, place, value uint32 }

// withFailing runs f on a thread of its own, on which the kernel fails a call as a bad disk would.
func withFailing(call failingCall, errno unix.Errno, f func() error) error {
	const load, jumpIfEqual = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ
	filter := []unix.SockFilter{
		{Code: load},
		{Code: jumpIfEqual, K: call.number, Jf: 3},
		{Code: load, K: 16 + 8*call.place},
		{Code: jumpIfEqual, K: call.value, Jf: 1},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ERRNO | uint32(errno)},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW},
	}
	result := make(chan error)
	go func() {
		runtime.LockOSThread() // for good, so that the thread ends with its filter
		program := &unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
		if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
			result <- err
		} else if _, _, err := unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER, uintptr(unsafe.Pointer(program))); err != 0 {
			result <- err
		} else {
			result <- f()
		}
	}()
	return <-result
}

func TestDiskWithoutLocksIsNamed(t *testing.T) {
	stored, _, _ := todaysFile(t, 1)
	for _, errno := range []unix.Errno{unix.ENOSYS, unix.ENOLCK} {
		fresh := freshPath(t)
		for path, open := range map[string]func(string) (*DB, error){fresh: Create, stored: Open} {
			err := withFailing(failingCall{unix.SYS_FCNTL, 1, unix.F_SETLK}, errno, func() error {
				_, err := open(path)
				return err
			})
			if !errors.Is(err, errno) || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "no file locks") {
				t.Errorf("%v gave %v", errno, err)
			}
		}
		if left, _ := os.ReadDir(filepath.Dir(fresh)); len(left) > 0 {
			t.Errorf("%v left %v", errno, left)
		}
	}
}

func TestFailedReadIsNeitherDamageNorAFullDisk(t *testing.T) {
	path, _, _ := todaysFile(t, 200)
	for _, page := range []uint32{0, 6, 14} {
		err := withFailing(failingCall{unix.SYS_PREAD64, 3, page * pageSize}, unix.EIO, func() error { return Mergeable(path) })
		if !errors.Is(err, unix.EIO) || errors.Is(err, ErrDamaged) || strings.Contains(err.Error(), "make room") {
			t.Errorf("a failed read of page %d gave %v", page, err)
		}
	}
	noError(t, Mergeable(path))
}
