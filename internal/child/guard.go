package child

import (
	"fmt"
	"io"
	"os/exec"
	"syscall"
)

// guardScript reads a child's id and waits for its input to close. It then kills
// the child's tree, which on Linux includes descendants in sessions of their own,
// and last its own process group, which holds the orphans.
const guardScript = `trap '' HUP INT QUIT TERM
end() {
	kill -s STOP "$1"
	for list in /proc/"$1"/task/*/children; do
		pids=
		read -r pids <"$list"
		for pid in $pids; do end "$pid"; done
	done
	kill -s KILL -- "-$1" "$1"
}
child=
while read -r line; do child=$line; done
[ -z "$child" ] || end "$child"
kill -s KILL 0`

// A guard is a shell that leads a child's process group. The kernel closes its
// input however this process dies. It starts first, so the child is never
// unguarded; and it is no copy of this program, so it works in any program that
// imports this package and survives a kill by our name.
type guard struct {
	cmd   *exec.Cmd
	input io.WriteCloser
}

func startGuard() (*guard, error) {
	cmd := exec.Command("/bin/sh", "-c", guardScript)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = "/", []string{}, &syscall.SysProcAttr{Setpgid: true}
	input, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &guard{cmd, input}, cmd.Start()
}

// group returns the attributes that put a child in the guard's group.
func (g *guard) group() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pgid: g.cmd.Process.Pid}
}

// watch names the child. Without that the guard still kills the group.
func (g *guard) watch(pid int) { _, _ = fmt.Fprintln(g.input, pid) }

// forget tells the guard that the child has exited, so that its id may be another's.
func (g *guard) forget() { _, _ = fmt.Fprintln(g.input) }

// trigger makes the guard kill.
func (g *guard) trigger() { _ = g.input.Close() }

// dismiss kills the group, the guard included.
func (g *guard) dismiss() {
	killGroup(g.cmd.Process.Pid)
	_ = g.cmd.Wait() // it was killed
}

func killGroup(leader int) { _ = syscall.Kill(-leader, syscall.SIGKILL) } // it may be gone
