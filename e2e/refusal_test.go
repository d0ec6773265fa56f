package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestBadGridIsNamedWithItsLine(t *testing.T) {
	f := newFolder(t)
	refused := func(rest string, want ...string) {
		t.Helper()
		f.write("g.yaml", "name: bad\nproblems: [cube-abs-1e-5]\n"+rest+"\n")
		f.expect(2, want, "run", "g.yaml")
		f.wantFiles("g.yaml")
	}
	for _, key := range []string{"nu", "alpha", "theta", "N", "budget"} {
		for _, value := range []string{"0", "-1", ".nan", "NaN", ".inf", "[]", ""} {
			refused(key+": "+value, "g.yaml:3: "+key)
		}
		if key != "budget" {
			refused("methods:\n  ss:\n    "+key+":\n    - 1\n    - -0.0", "g.yaml:7: "+key, "must be positive")
		}
	}
	for rest, want := range map[string]string{
		"methods:\n  rc: {N: [21, 2d]}":            "g.yaml:4: rc needs N ≤ d",
		"methods: [fd]\nN: 0":                      "g.yaml:4: N",
		"N: 2.5":                                   "g.yaml:3: N",
		"batch0: 1":                                "g.yaml:3: batch0 must be at least 2",
		"alpha: 2^3..2^1":                          "g.yaml:3: alpha",
		"nu: 1\nnu: 2":                             `g.yaml:4: the key "nu" is already on line 3`,
		"methods:\n  ss:\n  ss:":                   `g.yaml:5: the key "ss" is already on line 4`,
		"methods: []":                              "g.yaml:3: methods is empty",
		"methods: {}":                              "g.yaml:3: methods is empty",
		"methods:\n- fd\n- sss":                    `g.yaml:5: unknown method "sss"`,
		"holdout: []":                              "g.yaml:3: holdout is empty",
		"holdout:\n- cube-abs-1e-5":                "g.yaml:4: two problems",
		"holdout:\n- cub-abs-1":                    "g.yaml:4:",
		"holdout:\n- none.csv":                     "g.yaml:4:",
		"holdout:\n- name: mushroom\n  radius: -1": "radius",
		"aplha: 1":                                 `g.yaml:3: unknown key "aplha"; the nearest known key is "alpha"`,
		"methods:\n  ss:\n    thetta: 1":           `g.yaml:5: unknown key "thetta"; the nearest known key is "theta"`,
		"seeds:\n  tuning: 1":                      `g.yaml:4: unknown key "tuning"; the nearest known key is "tune"`,
		"seeds: {tune: 0}":                         "g.yaml:3: tune",
		"seeds: {confirm_from: 3}":                 "g.yaml:3: confirm_from",
		"select: best":                             "g.yaml:3: select",
	} {
		refused(rest, want)
	}
}

// numbered repeats a format with the numbers from 1 to n.
func numbered(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i+1)
	}
	return text.String()
}

// forgetPeakMemory keeps earlier tests out of a child's peak memory, which on
// Linux starts at that of its parent.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file
}

// Each input is about the worst of its kind that fits in a grid file. The bounds
// are those of the manual. With -v the test prints what each refusal takes.
func TestRefusalPastALimitIsCheap(t *testing.T) {
	const cube = "problems: [cube-abs-1e-5]\n"
	repeat, thousand := strings.Repeat, "problems: ["+numbered("cube-abs-%d,", 1000)+"]\n"
	bomb, deepKeys := "a0: &a0 [1]\n", ""
	for i := range 14 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, repeat(fmt.Sprintf("*a%d, ", i), 9))
		deepKeys += repeat(" ", i) + repeat("k", 128) + ":\n"
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	for range 32 {
		_, _ = w.Write([]byte(repeat("1 1:1\n0 2:1\n", 1<<16))) // a Buffer never fails
	}
	must(t, w.Close())

	f := newFolder(t)
	f.write("index.svm", "1 1099511627776:1\n0 1:1\n")
	f.write("line.csv", repeat("1", 9<<20))
	f.write("bomb.gz", packed.String())
	f.write("x-images-idx3", "\x00\x00\x08\x03\x03\xff\xff\xff\x00\x00\x00\x02\x00\x00\x00\x02abcd")
	f.write("x-labels-idx1", "\x00\x00\x08\x01\x03\xff\xff\xffa")
	for _, c := range []struct{ name, grid, want string }{
		{"a range of 2^2000000", cube + "alpha: 2^-1000000..2^1000000", "too large or too small"},
		{"a range of 10^15 values", cube + "N: 1..1000000000000000", "more than 100000 values"},
		{"a file too large", repeat("#", 1<<20), "larger than 256 KB"},
		{"an alias bomb", bomb, "aliases expanded"},
		{"nested brackets", "a: " + repeat("[", 262_000), "depth"},
		{"nested dashes", repeat("- ", 131_000), "depth"},
		{"many keys", numbered("k%d: 1\n", 25_000), "keys, the limit"},
		{"the most keys allowed", numbered("k%040d: 1\n", 5000), "unknown key"},
		{"keys with no values", "{" + numbered("k%d,", 29_000) + "}", "keys, the limit"},
		{"many documents", repeat("---\na\n", 43_000), "a second document"},
		{"one long list", cube + "alpha: [" + repeat("1,", 131_000) + "]", "aliases expanded"},
		{"the longest list allowed", cube + "alpha: [" + repeat("1,", 99_990) + "0]", "must be positive"},
		{"empty items", "a:\n" + repeat("-\n", 131_000), "aliases expanded"},
		{"nested items", "a: [" + repeat("[[[1]]],", 29_000) + "]", "values with aliases expanded"},
		{"a long key over a long list", repeat("k", 200_000) + ": [" + repeat("1,", 29_000) + "]", "g.yaml:1"},
		{"deep keys over a long list", deepKeys + repeat(" ", 14) + "[" + repeat("1,", 29_000) + "]", "unknown key"},
		{"many unknown methods", cube + "methods: [" + numbered("%05d,", 43_000) + "]", "unknown method"},
		{"many problems", "problems: [" + repeat("mnist,", 43_000) + "]", "more than 5000 problems"},
		{"problems × methods", thousand + "methods:\n" + numbered("  m%d: {method: fd}\n", 2000), "problems × methods"},
		{"a long axis on many problems", thousand + "N: 1..99999\nmethods: [rc]", "the axes have more than"},
		{"repeats on many problems", thousand + "alpha: [" + repeat("1,", 98_000) + "]", "the axes have more than"},
		{"too many tuning runs", thousand + "methods: [fd, gs, ss, rc, rs]", "10000000 tuning runs"},
		{"too many confirming runs", thousand + "seeds: {confirm: 1e6}", "10000000 confirming runs"},
		{"a run too large for memory", cube + "methods: {gs: {N: 1e9}}", "GB of memory"},
		{"a feature index of 2^40", "problems: [index.svm]", "index.svm"},
		{"a line of 9 MB", "problems: [line.csv]", "line.csv"},
		{"a gzip bomb", "problems: [bomb.gz]", "bomb.gz"},
		{"an IDX header that lies", "problems: [x-images-idx3]", "x-"},
	} {
		f.write("g.yaml", c.grid)
		forgetPeakMemory()
		p := f.start("tune", "g.yaml")
		got, megabytes := p.wait(), p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss>>10
		if runtime.GOOS == "darwin" {
			megabytes >>= 10
		}
		cpu := p.ProcessState.UserTime() + p.ProcessState.SystemTime()
		t.Logf("%-30s %4d ms of CPU, %3d MB", c.name, cpu/time.Millisecond, megabytes)
		if cpu >= time.Second || megabytes >= 200 {
			t.Errorf("%s took %v of CPU and %d MB, but must stay under 1 s and 200 MB", c.name, cpu, megabytes)
		}
		if got.code != 2 || !strings.Contains(got.stderr, c.want) || len(got.stderr) > 1000 || len(f.files()) != 6 {
			t.Errorf("%s: exit status %d, the files %q, and %.300s", c.name, got.code, f.files(), got.stderr)
		}
	}
}
