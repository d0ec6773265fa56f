package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// pythonFolder returns a folder with some files, given as names and texts.
func pythonFolder(t *testing.T, files ...string) *folder {
	testenv.Program(t, "python3")
	f := newFolder(t)
	for i := 0; i < len(files); i += 2 {
		f.write(files[i], files[i+1])
	}
	return f
}

// fieldsBy returns some fields of each run, by the value of a parameter.
func fieldsBy(f *folder, param string, fields ...string) map[string]string {
	f.t.Helper()
	runs := map[string]string{}
	for _, row := range f.rows() {
		var values []string
		for _, field := range fields {
			values = append(values, row[field])
		}
		runs[row["param."+param]] = strings.TrimSpace(strings.Join(values, " "))
	}
	return runs
}

func sameFields(t *testing.T, got, want map[string]string) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// living reports whether a process is there and is no zombie.
func living(pid string) bool {
	if stat, err := os.ReadFile("/proc/" + pid + "/stat"); runtime.GOOS == "linux" {
		return err == nil && !strings.Contains(string(stat), ") Z ")
	}
	state, err := exec.Command("ps", "-o", "stat=", "-p", pid).Output()
	return err == nil && !strings.Contains(string(state), "Z")
}

// familyScript starts a grandchild, an orphan and, on Linux, a grandchild in its
// own session. All ignore signals. It hangs the first time, and works after that.
const familyScript = `
import os, signal, subprocess, sys, time
if os.path.exists("pids"):
    print('{"step": 1, "value": 1}')
    sys.exit()
for s in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
    signal.signal(s, signal.SIG_IGN)
pids = [os.getpid(), os.getpgrp(), subprocess.Popen(["sleep", "600"]).pid,
        int(subprocess.check_output("sleep 600 >/dev/null 2>&1 & echo $!", shell=True)),
        subprocess.Popen(["sleep", "600"], start_new_session=sys.platform == "linux").pid]
with open("new", "w") as f:
    print(*pids, file=f)
os.rename("new", "pids")
if sys.argv[1] == "flood":
    os.execvp("yes", ["yes"])
time.sleep(600)
`

func TestChildrenLeaveNoDescendant(t *testing.T) {
	for _, c := range []struct {
		name   string
		signal syscall.Signal
		code   int
	}{{"interrupt", syscall.SIGINT, 130}, {"terminate", syscall.SIGTERM, 143}, {"kill", syscall.SIGKILL, -1}, {"flood", 0, 1}} {
		t.Run(c.name, func(t *testing.T) {
			f := pythonFolder(t, "family.py", familyScript,
				"grid.yaml", "program: [python3, family.py, "+c.name+"]\nseeds: {tune: 1, confirm: 0}")
			p := f.start("tune", "grid.yaml")
			eventually(t, "the family", func() bool {
				_, err := os.Stat(f.path("pids"))
				return err == nil
			})
			pids := strings.Fields(f.read("pids"))
			if c.signal != 0 {
				for _, pid := range pids {
					if !living(pid) {
						t.Fatalf("process %s of %v is not there", pid, pids)
					}
				}
				if c.signal == syscall.SIGTERM { // as a scheduler does, it reaches the child first
					child, _ := strconv.Atoi(pids[0])
					must(t, syscall.Kill(child, syscall.SIGKILL))
				}
				must(t, syscall.Kill(-p.Process.Pid, c.signal))
			}
			if got := p.wait(); got.code != c.code {
				t.Fatalf("exit status %d, want %d\n%s", got.code, c.code, got.stderr)
			}
			if c.signal == syscall.SIGTERM { // a session whose parent died first is out of reach
				stray, _ := strconv.Atoi(pids[4])
				if living(pids[4]) {
					_ = syscall.Kill(stray, syscall.SIGKILL)
				}
			}
			for _, pid := range pids {
				eventually(t, "the end of process "+pid, func() bool { return !living(pid) })
			}
			if c.signal != 0 {
				f.ok("tune")
				sameFields(t, fieldsBy(f, "", "status"), map[string]string{"": "ok"})
			}
		})
	}
}

func TestChildIdentity(t *testing.T) {
	const grid = "program: [sh, run.sh, '{a}', '--config={config}']\nparams: {a: [1, 2], config: c.txt}\n" +
		"sources: lib\nseeds: {tune: 1, confirm: 0}\n"
	f := newFolder(t)
	f.write("one/grid.yaml", grid)
	f.write("one/run.sh", `echo >> ../calls; echo "{\"value\": $1}"`)
	f.write("one/c.txt", "")
	f.write("one/lib/x/helper.sh", "")
	dir, calls := "one", 0
	tune := func(runs int, said ...string) {
		t.Helper()
		f.expect(0, said, "tune", dir+"/grid.yaml")
		if got := len(f.read("calls")) - calls; got != runs {
			t.Fatalf("%d runs were done, want %d", got, runs)
		}
		calls += runs
	}
	tune(2)
	must(t, os.Rename(f.path("one"), f.path("moved [1]")))
	dir = "moved [1]"
	tune(0)
	f.write(dir+"/lib/x/helper.sh", "#")
	tune(2, "lib/x/helper.sh changed, so 2 stored")
	f.write(dir+"/lib/x/helper.sh", "")
	tune(0) // the old runs were kept
	f.write(dir+"/c.txt", "#")
	tune(2, "c.txt changed")
	f.write(dir+"/grid.yaml", strings.Replace(grid, "[1, 2]", "1..3", 1)+"timeout: 5m")
	tune(1)
	f.write(dir+"/grid.yaml", grid+"version: 1")
	tune(2)
	f.write(dir+"/run.sh", f.read(dir+"/run.sh")+" # a comment")
	tune(0)
	f.write(dir+"/grid.yaml", grid+"version: 2")
	tune(2, "the version of grid changed")
}

func TestChildGridsAreChecked(t *testing.T) {
	f := newFolder(t)
	const method = "problems: [cube-abs-1e-5]\nmethods:\n  m: "
	for grid, want := range map[string]string{
		"program: [true, '{lrr}']\nparams: {lr: 1}":             `:1: {lrr} is not under params`,
		"program: [true]\nparams: {lr: 1}":                      `:2: no argument of the program has "{lr}"`,
		"program: [true, {lr}]\nparams: {lr: 1}":                `:1: program takes plain values`,
		"program: [true, '{seed}']\nparams: {seed: 1}":          `:2: seed cannot be a parameter`,
		"program: [true]\nparams: [a]":                          `:2: params takes names`,
		"program: [true, '{a?-a}']\nparams: {a: [true, 1]}":     `:1: {a?…} adds or omits a flag`,
		"program: [true]\nenv: {A: {worker}}":                   `:2: A takes one value`,
		"program: [true]\nenv: {A=B: 1}":                        `:2: "A=B" cannot name a variable`,
		"program: [true]\nenv: {A: '{wroker}'}":                 `:2: {wroker} is not under params`,
		"program: [true]\nresult: first":                        `:2: result is "first"`,
		"program: [true]\nlogs: true":                           `:2: logs takes a folder`,
		"program: []":                                           `:1: program is empty`,
		"program: sh run.sh":                                    `write it as a list: [sh, run.sh]`,
		"program: [true]\ngoal: maximise":                       `:2: goal is "maximise"`,
		"program: [true]\ntimeout: 0":                           `:2: timeout: "0" must be a positive`,
		"program: [true]\ntimeout: soon":                        `:2: timeout: "soon" must be`,
		"program: [true]\nsources: [absent]":                    `:2: sources: absent matches no file`,
		"problems:\n- command: [true]":                          `:2: a simulator needs its start`,
		"problems:\n- {command: [true], x0: [inf]}":             `:2: x0 must be finite`,
		"problems:\n- {command: [true], x0: 1, batch0: 1}":      `:2: batch0`,
		"problems:\n- {command: [true], x0: 1, lower: [0, 0]}":  `:2: lower has 2 values`,
		"problems:\n- {command: [no-such-program], x0: [1, 2]}": `cannot run no-such-program`,
		method + "{command: [./absent]}":                        `:3: cannot run ./absent`,
		method + "{command: }":                                  `:3: command is empty`,
	} {
		f.write("grid.yaml", grid)
		f.expect(2, []string{want}, "tune", "grid.yaml")
	}
}
