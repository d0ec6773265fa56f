package child

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func shell(t *testing.T, script string) Command {
	return Command{Args: []string{"sh", "-c", script}, Dir: t.TempDir()}
}

func started(t *testing.T, c Command) *Process {
	t.Helper()
	p, err := Start(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func TestFaultsAreExplained(t *testing.T) {
	for script, want := range map[string]string{
		`echo first >&2; echo last >&2; exit 3`: "exited with status 3\nthe end of its stderr:\nfirst\nlast",
		`echo 1.5`:                              "exited without an answer\nthe end of its stdout:\n1.5",
		`kill -s SEGV $$`:                       "died of signal: segmentation fault",
		`printf '\033[31mred\a' >&2; exit 1`:    "stderr:\nred",
		`echo '{"v": [1,'; sleep 600`:           `not valid JSON: {"v": [1,`,
		`yes`:                                   "more than 64 MB without a message",
		`yes >&2`:                               "more than 64 MB without a message",
		`printf '{"v":"'; cat /dev/zero`:        "a line of more than 32 MB",
		`sleep 600 & exit 4`:                    "status 4", // the orphan holds the pipes
	} {
		_, err := started(t, shell(t, script)).Receive(hasValue)
		if !errors.As(err, new(Error)) || !strings.Contains(err.Error(), want) || len(err.Error()) > 5000 {
			t.Errorf("%s gives %.300v, want %q", script, err, want)
		}
	}
}

// A scheduler may signal the child first, and sweep a while later.
func TestASignalledChildFailsOnlyIfNoStopFollows(t *testing.T) {
	for script, want := range map[string]string{
		`kill -s TERM $$`: "died of signal: terminated",
		`exit 130`:        "exited with status 130",
	} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			alone := started(t, shell(t, script))
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			p, err := Start(ctx, shell(t, script))
			if err != nil {
				t.Fatal(err)
			}
			defer p.Close()
			<-p.done
			time.AfterFunc(100*time.Millisecond, stop)
			if _, err := p.Receive(hasValue); !errors.Is(err, context.Canceled) {
				t.Errorf("with a stop: got %v", err)
			}
			if _, err := alone.Receive(hasValue); !errors.As(err, new(Error)) || !strings.Contains(err.Error(), want) {
				t.Errorf("without a stop: got %v, want %q", err, want)
			}
		})
	}
}

func TestChatterDoesNotResetTheTimeout(t *testing.T) {
	c := shell(t, `while :; do echo '{"other": 1}'; echo busy >&2; sleep 0.01; done`)
	c.Timeout = 100 * time.Millisecond
	p := started(t, c)
	p.Send([]byte("\n"))
	if _, err := p.Receive(hasValue); err == nil || !strings.Contains(err.Error(), "no answer within its timeout of 100ms") {
		t.Errorf("got %v", err)
	}
}

// Both sides write more than a pipe holds before either reads.
func TestLargeLinesCross(t *testing.T) {
	p := started(t, shell(t, `yes | head -c 3000000; yes | head -c 3000000 >&2; head -n 1`))
	b := Builder{Packed: true}
	b.Array("v", 0, make([]float64, 100_000))
	p.Send(b.Line())
	m, err := p.Receive(hasValue)
	if err != nil {
		t.Fatal(err)
	}
	if values, err := m.Array("v", 0, nil); len(values) != 100_000 {
		t.Errorf("%d values came back, %v", len(values), err)
	}
}

func TestAChildThatNeverReadsFails(t *testing.T) {
	p := started(t, shell(t, `yes '{"v":1}'`))
	var err error
	for ; err == nil; _, err = p.Receive(hasValue) {
		p.Send(bytes.Repeat([]byte("x"), 1000))
	}
	if !strings.Contains(err.Error(), "does not read") {
		t.Errorf("got %v", err)
	}
}

func TestAnInterruptionIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p, err := Run(ctx, shell(t, `trap '' TERM INT; sleep 600`))
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	cancel()
	if _, err := p.Receive(hasValue); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestThreadsAreTheUsersIfSet(t *testing.T) {
	for _, c := range []struct{ omp, mkl, want string }{{"", "", "1/1/1"}, {"", "3", "1/1/3"}, {"4", "", "4//"}} {
		t.Setenv("OMP_NUM_THREADS", c.omp)
		t.Setenv("OPENBLAS_NUM_THREADS", "")
		t.Setenv("MKL_NUM_THREADS", c.mkl)
		m, err := started(t, shell(t, `echo "{\"v\":$OMP_NUM_THREADS/$OPENBLAS_NUM_THREADS/$MKL_NUM_THREADS}"`)).Receive(hasValue)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := m.get("v"); string(got) != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestCheckSaysWhatToWrite(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "model.py"), nil, 0o644), os.WriteFile(filepath.Join(dir, "model"), nil, 0o755)); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"sh": "<nil>", "./model": "<nil>", "model": "write ./model", "./model.py": "not executable",
		"python3 model.py": "[python3, model.py]", "no-such-program": "not found", "./absent": "no such file"} {
		if got := fmt.Sprint(Command{Args: []string{name}, Dir: dir}.Check()); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}

// BenchmarkRefusal shows the time and memory that a child without end costs.
func BenchmarkRefusal(b *testing.B) {
	for name, script := range map[string]string{"lines": `yes`, "stderr": `yes >&2`, "braces": `yes '{{{{{{{'`,
		"objects": `yes '{"a":1}'`, "one line": `printf '{"v":"'; cat /dev/zero`} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				p, err := Run(b.Context(), Command{Args: []string{"sh", "-c", script}})
				if err != nil {
					b.Fatal(err)
				}
				_, _ = p.Receive(hasValue)
				p.Close()
			}
		})
	}
}
