package child

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"
)

// ErrResources is wrapped by the error of a child that could not start because
// this process is short of descriptors, processes or memory. That is no fault of
// the child, and it may start once another has ended.
var ErrResources = errors.New("the system has no room for another process")

const (
	// A living child costs us three pipes, one to its guard, two handles of
	// processes, and perhaps a log.
	descriptorsPerChild = 7
	// spareDescriptors are left to the database, and to the child that is starting.
	spareDescriptors = 40
	// A child costs its guard, itself and the thread that waits for it. The rest
	// is for the processes that it starts, which would fail as if by its own fault.
	processesPerChild = 8
	// spareProcesses are left to our own threads. Go cannot survive without them.
	spareProcesses = 32
	// minCapacity lets one worker run a method on a simulator, whatever the limits.
	minCapacity = 2
)

// capacity returns how many children may live at once, and the limit that says so.
var capacity = sync.OnceValues(func() (int, string) {
	most, reason := 1<<30, ""
	consider := func(limit uint64, spare, each int, name string) {
		if fit := (int(min(limit, 1<<30)) - spare) / each; fit < most {
			most, reason = fit, fmt.Sprintf("%s is %d", name, limit)
		}
	}
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) == nil {
		consider(limit.Cur, spareDescriptors, descriptorsPerChild, "the limit on open files (ulimit -n)")
	}
	if os.Geteuid() != 0 && unix.Getrlimit(unix.RLIMIT_NPROC, &limit) == nil { // it does not bind root
		consider(limit.Cur, spareProcesses, processesPerChild, "the limit on processes (ulimit -u)")
	}
	text, _ := os.ReadFile("/sys/fs/cgroup/pids.max") // only a container has it
	if pids, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
		consider(pids, spareProcesses, processesPerChild, "the container's limit on processes")
	}
	return max(most, minCapacity), reason
})

var (
	living   atomic.Int64 // children that are not yet closed
	starting sync.Mutex
)

// admit calls spawn if there is room for another child. A start needs many
// descriptors for a moment, so children start one at a time once room is short.
func admit(spawn func() error) error {
	most, reason := capacity()
	count := int(living.Add(1))
	if count > most {
		release()
		return fmt.Errorf("%w: %s", ErrResources, reason)
	}
	if count > most/4 {
		starting.Lock()
		defer starting.Unlock()
	}
	err := spawn()
	if err != nil {
		release()
	}
	return blameResources(err)
}

// release gives back the room of a child that has ended.
func release() { living.Add(-1) }

// blameResources wraps ErrResources round an error that tells of a shortage.
func blameResources(err error) error {
	for _, shortage := range []error{syscall.EMFILE, syscall.ENFILE, syscall.EAGAIN, syscall.ENOMEM} {
		if errors.Is(err, shortage) {
			return fmt.Errorf("%w: %w", ErrResources, err)
		}
	}
	return err
}
