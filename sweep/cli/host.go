package cli

import (
	"encoding/json"
	"net"
	"os"
	"path/filepath"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// hostedFlag says that stdin is a socket to sweepkit. No person has a use for it.
func hostedFlag() cli.Flag { return &cli.BoolFlag{Name: "hosted", Hidden: true} }

// A host is the Python process for which a command works.
type host struct {
	*child.Host
	wishes struct {
		Grid     string `json:"grid"`     // if set, the text of GRID, which is then no file
		Iterates bool   `json:"iterates"` // solve is to show each one, and wait for a reply
		// Libraries holds the versions of those that each method's function uses.
		Libraries map[string]map[string]string `json:"libraries"`
	}
	replies chan struct{} // is closed when the host hangs up
}

// connectHost sends notes and progress to the host from here on. If the host hangs up
// or dies, the command ends as at Ctrl-C.
func (c *call) connectHost() error {
	conn, err := net.FileConn(os.Stdin)
	socket, ok := conn.(*net.UnixConn)
	if err != nil || !ok {
		return usage.Errorf("--hosted is for sweepkit, which makes stdin a socket")
	}
	h := &host{Host: child.ConnectHost(socket), replies: make(chan struct{}, 1)}
	messages := json.NewDecoder(socket)
	if err := messages.Decode(&h.wishes); err != nil {
		return err
	}
	go func() {
		for messages.Decode(new(any)) == nil {
			h.replies <- struct{}{}
		}
		c.signals.incoming <- syscall.SIGINT
		close(h.replies)
	}()
	h.Libraries = h.wishes.Libraries
	c.host, c.stderr = h, h
	return nil
}

// Write passes on a note.
func (h *host) Write(text []byte) (int, error) {
	return len(text), h.Send(map[string]any{"event": "note", "text": string(text)})
}

// showProgress passes on progress. due says that a log would get a line of it.
func (h *host) showProgress(text string, done, total int64, due bool) {
	_ = h.Send(map[string]any{"event": "progress", "text": text, "done": done, "total": total, "due": due}) // a host that is gone has hung up
}

// showIterate waits until the host has seen an iterate, so that it can stop the run there.
func (h *host) showIterate(r solver.Result, _ float64) {
	if h.Send(map[string]any{"event": "iterate", "x": r.X, "evals": r.Evals, "iterations": r.Iterations}) == nil {
		<-h.replies
	}
}

// loadGrid resolves a GRID argument.
func (c *call) loadGrid(name string) (*grid.Grid, error) {
	if c.host == nil || c.host.wishes.Grid == "" {
		return grid.Load(name, c.env())
	}
	source, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	return grid.Parse(source, c.host.wishes.Grid, c.env())
}
