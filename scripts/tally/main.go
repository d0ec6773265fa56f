// Command tally reads the output of `go test -json`. It prints a line for each
// package and the output of what failed, and ends with the skipped tests and a count.
//
// It exits with 1 if a test failed or none ran, and with -no-skips if one was skipped.
package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

func main() {
	noSkips := flag.Bool("no-skips", false, "fail if a test is skipped")
	flag.Parse()
	if !run(os.Stdin, os.Stdout, *noSkips) {
		os.Exit(1)
	}
}

// An event is a line of `go test -json`. Test is empty if it is about a whole package.
type event struct {
	Action, Package, Test, Output string
	Elapsed                       float64
}

// A tally counts tests and subtests alike.
type tally struct {
	out             io.Writer
	passed          int
	failed, skipped []string
	// running holds the output so far of what has not ended, by package and test.
	running map[string]map[string][]string
}

func run(in io.Reader, out io.Writer, noSkips bool) (ok bool) {
	t := &tally{out: out, running: map[string]map[string][]string{}}
	for decoder := json.NewDecoder(in); ; {
		var e event
		if err := decoder.Decode(&e); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.failed = append(t.failed, "reading the output of go test: "+err.Error())
			break
		}
		t.take(e)
	}
	for _, pkg := range slices.Sorted(maps.Keys(t.running)) { // go test itself was stopped
		t.endPackage(event{Action: "fail", Package: pkg})
	}
	t.list("Failed:", t.failed)
	if noSkips {
		t.list("Skipped, which counts as a failure here:", t.skipped)
	} else {
		t.list("Skipped:", t.skipped)
	}
	t.printf("\n%d passed, %d failed, %d skipped\n", t.passed, len(t.failed), len(t.skipped))
	return t.passed > 0 && len(t.failed) == 0 && (!noSkips || len(t.skipped) == 0)
}

func (t *tally) take(e event) {
	switch e.Action {
	case "build-output":
		t.printf("%s", e.Output)
	case "start":
		t.running[e.Package] = map[string][]string{}
	case "output":
		if tests := t.running[e.Package]; tests != nil {
			tests[e.Test] = append(tests[e.Test], e.Output)
		}
	case "pass", "fail", "skip":
		if e.Test == "" {
			t.endPackage(e)
		} else {
			t.endTest(e)
		}
	}
}

func (t *tally) endTest(e event) {
	name, output := e.Package+" "+e.Test, t.running[e.Package][e.Test]
	delete(t.running[e.Package], e.Test)
	switch e.Action {
	case "pass":
		t.passed++
	case "skip":
		t.skipped = append(t.skipped, name+": "+skipReason(output))
	case "fail":
		t.failed = append(t.failed, name)
		t.printf("%s", strings.Join(output, ""))
	}
}

func (t *tally) endPackage(e event) {
	tests := t.running[e.Package]
	defer delete(t.running, e.Package)
	switch e.Action {
	case "pass":
		t.printf("ok    %s  %.1f s\n", e.Package, e.Elapsed)
	case "fail":
		// A test that crashes or runs out of time has no end of its own.
		for _, test := range slices.Sorted(maps.Keys(tests)) {
			if test != "" {
				t.endTest(event{Action: "fail", Package: e.Package, Test: test})
			}
		}
		t.printf("%s", strings.Join(tests[""], ""))
		if !slices.ContainsFunc(t.failed, func(name string) bool { return strings.HasPrefix(name, e.Package+" ") }) {
			t.failed = append(t.failed, e.Package+" (outside its tests)")
		}
	}
}

// skipReason returns what a skipped test logged.
func skipReason(output []string) string {
	var logged []string
	for _, line := range output {
		line = strings.TrimSpace(line)
		if !strings.HasPrefix(line, "=== ") && !strings.HasPrefix(line, "--- ") {
			logged = append(logged, line)
		}
	}
	return cmp.Or(strings.Join(logged, " "), "no reason is given")
}

func (t *tally) list(title string, items []string) {
	if len(items) > 0 {
		t.printf("\n%s\n  %s\n", title, strings.Join(items, "\n  "))
	}
}

func (t *tally) printf(format string, args ...any) { _, _ = fmt.Fprintf(t.out, format, args...) }
