package execute

import (
	"bufio"
	"bytes"
	"context"
	"encoding/base64"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// A Remote is the Executor that has another process do each run, on any machine. That
// process calls Serve, and so does the run just as a worker here would.
type Remote struct {
	Executor // the one that Serve uses
	Launch   Launcher
	Log      Log
}

// A Launcher returns the command that starts such a process for a worker, and passes its
// stdin and stdout on. done is called when it has ended.
type Launcher func(ctx context.Context, worker int) (command []string, done func())

const (
	// mostLosses is how often in a row a run may be lost before the study stops.
	mostLosses = 4
	// signalLag is how long Serve waits for a signal that may have cut its run short,
	// as all the processes of a machine that is shut down get one.
	signalLag = 300 * time.Millisecond
)

// errLost is wrapped by the error for a run of which no result came back. It says
// nothing about the user's code, so it is no failed run.
var errLost = errors.New("the run was lost")

// Traits has no clash: each run has CPUs and GPUs of its own.
func (Remote) Traits() Traits { return Traits{} }

// MayBeCut trusts every run, since Serve answers with none that was cut.
func (Remote) MayBeCut(*study.Run, int64) bool { return false }

// Execute does a run again if it is lost, as with its machine.
func (r Remote) Execute(ctx context.Context, w *Worker, j Job) (study.Run, error) {
	for losses := 1; ; losses++ {
		run, err := r.attempt(ctx, w, j)
		if err == nil || ctx.Err() != nil {
			return run, err
		} else if losses == mostLosses {
			return run, fmt.Errorf("%w %d times: %w", errLost, losses, err)
		}
		r.Log.Printf("%s, seed %d, was lost, and is done again: %v", j.Describe(), j.Seed, err)
	}
}

func (r Remote) attempt(ctx context.Context, w *Worker, j Job) (study.Run, error) {
	command, done := r.Launch(ctx, w.place.Worker)
	defer done()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return study.Run{}, err
	}
	run, err := link{bufio.NewReader(out), in}.request(j, w.place.Worker)
	_ = in.Close()
	if _ = cmd.Wait(); err != nil { // a run that came back counts, however the process ends
		return run, fmt.Errorf("%s gave no result (%v): %s", command[0], cmd.ProcessState, j.Target.Secrets.Hide(strings.TrimSpace(stderr.String())))
	}
	return run, nil
}

// A request is a job without its target.
type request struct {
	Params  study.Params
	Seed    int64
	Worker  int
	KeepLog bool
	Steps   int64 // of its cutoff, or 0 without one
}

// A reply is a run or, while that goes on, a question to its cutoff.
type reply struct {
	Run    *study.Run
	Values []float64 // of its trace: in a field, gob would turn -0 into 0

	Step int64
	Loss float64
}

// request has a job done at the other end, and answers for its cutoff meanwhile.
func (l link) request(j Job, worker int) (study.Run, error) {
	asked := request{Params: j.Params, Seed: j.Seed, Worker: worker, KeepLog: j.KeepLog}
	var behind study.Behind
	if j.Cutoff != nil {
		asked.Steps, behind = j.Cutoff.Steps, j.Cutoff.Follow()
	}
	err := l.send(asked)
	for err == nil {
		var got reply
		if err = l.receive(&got); err != nil {
			break
		}
		if got.Run != nil {
			for i, v := range got.Values {
				got.Run.Trace[i].Value = v
			}
			return *got.Run, nil
		}
		err = l.send(behind(got.Step, got.Loss))
	}
	return study.Run{}, err
}

// Serve does the one run that a Remote asks for. {gpu} stands for all the GPUs that this
// process was given.
func Serve(ctx context.Context, t *Target, in io.Reader, out io.Writer) error {
	l := link{bufio.NewReader(in), out}
	var asked request
	if err := l.receive(&asked); err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	w := &Worker{ctx: ctx, place: study.Place{Worker: asked.Worker}}
	defer w.Close()
	if t.Study.Program.Uses("gpu") {
		gpus, err := machine.GPUs()
		if err != nil {
			return err
		}
		w.place.GPU = strings.Join(gpus, ",")
	}
	j := Job{Target: t, Params: asked.Params, Seed: asked.Seed, KeepLog: asked.KeepLog}
	if asked.Steps > 0 {
		ask := func(step int64, loss float64) (behind bool) {
			if err := errors.Join(l.send(reply{Step: step, Loss: loss}), l.receive(&behind)); err != nil {
				stop(err)
			}
			return behind
		}
		j.Cutoff = &study.Cutoff{Steps: asked.Steps, Follow: func() study.Behind { return ask }}
	}
	run, err := w.Run(ctx, j)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(signalLag):
	}
	answer := reply{Run: &run}
	for _, p := range run.Trace {
		answer.Values = append(answer.Values, p.Value)
	}
	return l.send(answer)
}

// A link carries values between two copies of this program. Each is a line of text,
// since a launcher such as srun passes whole lines, and may add its own.
type link struct {
	in  *bufio.Reader
	out io.Writer
}

const linkPrefix = "sweep-link "

func (l link) send(value any) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		return err
	}
	_, err := fmt.Fprintln(l.out, linkPrefix+base64.StdEncoding.EncodeToString(data.Bytes()))
	return err
}

func (l link) receive(value any) error {
	for {
		line, err := l.in.ReadString('\n')
		if err != nil {
			return err
		}
		if _, text, ours := strings.Cut(line, linkPrefix); ours {
			return gob.NewDecoder(base64.NewDecoder(base64.StdEncoding, strings.NewReader(text))).Decode(value)
		}
	}
}
