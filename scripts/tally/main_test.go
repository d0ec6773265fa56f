package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const sample = `package sample

import ("os"; "testing")

func TestGood(t *testing.T)   { t.Log("chatter") }
func TestAbsent(t *testing.T) { t.Skip("no such tool") }
func TestBad(t *testing.T)    { t.Error("wrong answer") }
func TestCrash(t *testing.T)  { t.Log("last words"); os.Exit(3) }
`

func TestTallyOfRealTests(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module sample\n", "a_test.go": sample, "broken_test.go": "//go:build broken\npackage sample\nvar _ = nonsense"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		flag        string
		noSkips, ok bool
		shown, last string
	}{
		{"-run=Good", true, true, "ok    sample", "1 passed, 0 failed, 0 skipped"},
		{"-run=Good|Absent", false, true, "TestAbsent: a_test.go:6: no such tool", "1 passed, 0 failed, 1 skipped"},
		{"-run=Good|Absent", true, false, "counts as a failure", "1 passed, 0 failed, 1 skipped"},
		{"-run=Good|Bad", false, false, "wrong answer", "1 passed, 1 failed, 0 skipped"},
		{"-run=Good|Crash", false, false, "last words", "1 passed, 1 failed, 0 skipped"},
		{"-run=Nothing", false, false, "", "0 passed, 0 failed, 0 skipped"},
		{"-tags=broken", false, false, "undefined: nonsense", "0 passed, 1 failed, 0 skipped"},
	} {
		goTest := exec.Command("go", "test", "-json", "-vet=off", c.flag)
		goTest.Dir = dir
		events, _ := goTest.Output() // some of these are meant to fail
		var out strings.Builder
		ok := run(bytes.NewReader(events), &out, c.noSkips)
		if text := out.String(); ok != c.ok || !strings.Contains(text, c.shown) || !strings.HasSuffix(text, "\n"+c.last+"\n") || strings.Contains(text, "chatter") {
			t.Errorf("%+v gave %v and:\n%s", c, ok, text)
		}
	}
}
