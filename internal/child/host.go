package child

import (
	"encoding/json"
	"errors"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/sweep/sweep/internal/usage"
)

// functionPrefix marks a command, such as [python:train], that names a function of the Host.
const functionPrefix = "python:"

// Function returns the name of the host's function that the command stands for, or "".
func (c Command) Function() string {
	if name, ok := strings.CutPrefix(c.Args[0], functionPrefix); ok {
		return name
	}
	return ""
}

// A Host is the Python process that started this one. It holds functions, with their
// data, which no command line could name. docs/protocol.md describes its messages.
type Host struct {
	// Libraries holds, for the name of a function, the versions of the libraries that it uses.
	Libraries map[string]map[string]string

	mu     sync.Mutex
	socket *net.UnixConn
}

// host is nil unless this process has one.
var host atomic.Pointer[Host]

// ConnectHost makes the other end of a socket the host of this process.
func ConnectHost(socket *net.UnixConn) *Host {
	h := &Host{socket: socket}
	host.Store(h)
	return h
}

// Send writes a line of JSON to the host, which gets its own copies of the files.
func (h *Host) Send(message map[string]any, files ...*os.File) error {
	line, err := json.Marshal(message)
	if err != nil {
		return err
	}
	line = append(line, '\n')
	var descriptors []int
	for _, file := range files {
		descriptors = append(descriptors, int(file.Fd()))
	}
	var rights []byte
	if len(files) > 0 {
		rights = syscall.UnixRights(descriptors...)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	written, _, err := h.socket.WriteMsgUnix(line, rights, nil)
	if err == nil && written < len(line) {
		_, err = h.socket.Write(line[written:])
	}
	return err
}

// HostLibraries returns the versions of the libraries that a function of the host uses.
func HostLibraries(function string) map[string]string {
	if h := host.Load(); h != nil {
		return h.Libraries[function]
	}
	return nil
}

// checkHost fails if there is no host to call a function.
func checkHost(function string) error {
	if host.Load() == nil {
		return usage.Errorf("%s is a function in Python, so only sweepkit.run can call it", function)
	}
	return nil
}

// standInScript exits with the status that it reads.
const standInScript = `read -r status; exit "${status:-1}"`

// startFunction gives the host the pipes of a child, on which it serves a function.
// A shell stands in for the child's process, and the host tells it how the function ended.
func (p *Process) startFunction(pipes [3]*os.File) error {
	name := p.command.Function()
	if err := checkHost(name); err != nil {
		return err
	}
	statusIn, statusOut, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _, _ = statusIn.Close(), statusOut.Close() }()
	p.cmd = exec.Command("/bin/sh", "-c", standInScript)
	p.cmd.Stdin, p.cmd.SysProcAttr = statusIn, p.guard.group()
	if err := p.cmd.Start(); err != nil {
		return err
	}
	request := map[string]any{"event": "start", "function": name, "group": p.guard.cmd.Process.Pid,
		"env": append(defaults(p.command.Env), p.command.Env...), "log": p.log != nil}
	if err := host.Load().Send(request, pipes[0], pipes[1], pipes[2], statusOut); err != nil {
		return errors.Join(err, p.cmd.Process.Kill(), p.cmd.Wait())
	}
	return nil
}
