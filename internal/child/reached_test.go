package child

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestReached(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"train.py":        "import os, util as u  # import plot\n# import plot\nimport sweepkit\nprint('see plot.py')",
		"util.py":         "def f():\n    import train",
		"plot.py":         "",
		"sweepkit.py":     "",
		"pkg/__init__.py": "",
		"pkg/__main__.py": "from . import (\n    a,  # first\n    b,\n)",
		"pkg/a.py":        "from .deep.c import f",
		"pkg/b.py":        "",
		"pkg/unused.py":   "",
		"pkg/deep/c.py":   "from ..b import *",
		"sub/main.py":     "from util import f",
		"sub/util.py":     "",
		"sub/run.sh":      "# plot.py draws it\npython3 \"$(dirname \"$0\")/main.py\" | tee made.yaml",
		"fit.R":           `source("lib.R")`,
		"lib.R":           "",
		"model":           "\x7fELF",
		"c.yaml":          "",
		"made.yaml":       "",
		"out.json":        "",
	} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	for command, want := range map[string]string{
		"python3,train.py":                  "util.py",
		"python3,-u,-m,train":               "train.py util.py",
		"python3,-um,train":                 "train.py util.py",
		"python3,-mtrain":                   "train.py util.py",
		"sh,-c,python3 -mplot -model train": "plot.py",
		"python3,-m,pkg":                    "pkg/__init__.py pkg/__main__.py pkg/a.py pkg/b.py pkg/deep/c.py",
		"python3,-m,pkg.b":                  "pkg/__init__.py pkg/b.py",
		"python3,-m,json.tool":              "",
		"python3,sub/main.py":               "sub/util.py",
		"python3,-c,import plot; plot.f()":  "plot.py",
		"sh,sub/run.sh":                     "sub/main.py sub/util.py",
		"Rscript,fit.R":                     "lib.R",
		"sh,-c,./model {a}":                 "model",
		"sh,-c,cc -o model m.c && ./model":  "",
		"sh,-c,cd sub && python3 -m main":   "sub/main.py sub/util.py",
		"sh,-c,python3 plot.py --in=c.yaml --out out.json >made.yaml": "c.yaml plot.py",
	} {
		args, f := strings.Split(command, ","), &Files{Dir: dir}
		for _, arg := range args[1:] {
			if err := f.AddNamed(arg); err != nil {
				t.Fatal(err)
			}
		}
		hashes, err := f.Reached(args, func(arg string) []string { return []string{arg} })
		if got := strings.Join(slices.Sorted(maps.Keys(hashes)), " "); got != want || err != nil {
			t.Errorf("%s reaches %q, %v; want %q", command, got, err, want)
		}
	}
}
