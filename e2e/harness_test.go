// Package e2e tests the real binary, with real processes and files.
package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/testenv"
)

// binary is the sweep under test. Its folder is first on PATH.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "sweep-e2e-")
	if err == nil {
		err = os.Chmod(dir, 0o755) // some tests run it as another user
	}
	binary = filepath.Join(dir, "sweep")
	build := exec.Command("go", "build", "-o", binary, ".")
	build.Dir, build.Stderr = testenv.Root(), os.Stderr
	if err == nil {
		err = build.Run()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "building sweep:", err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// A folder is a user's working folder, with a cache of its own.
type folder struct {
	t   *testing.T
	dir string
	env []string // later entries win
}

func newFolder(t *testing.T) *folder {
	return &folder{t: t, dir: t.TempDir(), env: append(os.Environ(),
		"XDG_CACHE_HOME="+t.TempDir(), "SWEEP_DATA_DIR="+t.TempDir(),
		"PATH="+filepath.Dir(binary)+string(os.PathListSeparator)+os.Getenv("PATH"),
		"PYTHONPATH="+filepath.Join(testenv.Root(), "scripts", "python"), "PYTHONDONTWRITEBYTECODE=1")}
}

// with returns the same folder with more in its environment.
func (f *folder) with(env ...string) *folder {
	return &folder{t: f.t, dir: f.dir, env: slices.Concat(f.env, env)}
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) write(name, text string) {
	f.t.Helper()
	must(f.t, os.MkdirAll(filepath.Dir(f.path(name)), 0o777))
	must(f.t, os.WriteFile(f.path(name), []byte(text), 0o666))
}

func (f *folder) read(name string) string {
	f.t.Helper()
	data, err := os.ReadFile(f.path(name))
	must(f.t, err)
	return string(data)
}

// files lists the folder.
func (f *folder) files() []string {
	f.t.Helper()
	entries, err := os.ReadDir(f.dir)
	must(f.t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An output can be read while its process runs.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// A process is a started command, in a process group of its own.
type process struct {
	*exec.Cmd
	stdout, stderr output
}

// command prepares any program to run in the folder.
func (f *folder) command(program string, args ...string) *process {
	p := &process{Cmd: exec.Command(program, args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = f.dir, f.env, &p.stdout, &p.stderr
	p.SysProcAttr, p.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, 5*time.Second
	return p
}

// launch starts a prepared command. It is killed when the test ends.
func (f *folder) launch(p *process) *process {
	f.t.Helper()
	must(f.t, p.Start())
	f.t.Cleanup(func() { _ = p.Process.Kill() })
	return p
}

// start starts sweep.
func (f *folder) start(args ...string) *process {
	f.t.Helper()
	return f.launch(f.command(binary, args...))
}

type outcome struct {
	stdout, stderr string
	code           int // -1 if a signal ended it
}

func (p *process) wait() outcome {
	_ = p.Wait() // the exit code tells
	return outcome{p.stdout.String(), p.stderr.String(), p.ProcessState.ExitCode()}
}

// run runs sweep to its end.
func (f *folder) run(args ...string) outcome {
	f.t.Helper()
	return f.start(args...).wait()
}

// ok runs sweep, which must succeed.
func (f *folder) ok(args ...string) outcome {
	f.t.Helper()
	return f.expect(0, nil, args...)
}

// expect runs sweep, which must exit with a code and have these texts on stderr.
func (f *folder) expect(code int, texts []string, args ...string) outcome {
	f.t.Helper()
	got := f.run(args...)
	if got.code != code {
		f.t.Fatalf("sweep %q exited with %d, want %d\n%s%s", args, got.code, code, got.stdout, got.stderr)
	}
	contains(f.t, got.stderr, texts...)
	return got
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// json runs sweep with --format=json, and decodes what it prints.
func (f *folder) json(into any, args ...string) {
	f.t.Helper()
	must(f.t, json.Unmarshal([]byte(f.ok(append(args, "--format=json")...).stdout), into))
}

// rows returns the rows of `sweep export`, by column name.
func (f *folder) rows(args ...string) []map[string]string {
	f.t.Helper()
	records, err := csv.NewReader(strings.NewReader(f.ok(append([]string{"export"}, args...)...).stdout)).ReadAll()
	must(f.t, err)
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// export returns all that must be the same in two runs of a study: the runs
// without their times, and the traces.
func (f *folder) export(args ...string) string {
	f.t.Helper()
	var text strings.Builder
	for _, row := range f.rows(args...) {
		delete(row, "seconds")
		delete(row, "started")
		fmt.Fprintln(&text, row)
	}
	return text.String() + f.ok(append([]string{"export", "--traces"}, args...)...).stdout
}

// eventually waits for a condition. The limit only ends a test that would hang.
func eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !condition(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}
