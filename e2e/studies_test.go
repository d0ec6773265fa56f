package e2e

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"
)

// smallGrid has 48 tuning runs, some of which diverge, and 12 confirming runs.
const smallGrid = `problems: [cube-abs-1e-5, chebyquad-rel-1e-3]
budget: 2000
nu: 1e-8
alpha: 2^-12..2^-10
methods:
  strict: {method: ss, N: 5, theta: 0.5}
  ss: {N: [10, 1]}
  fd:
seeds: {tune: 2, confirm: 2}
`

// smallStudy returns a folder with smallGrid in g.yaml, after these commands.
func smallStudy(t *testing.T, commands ...string) *folder {
	t.Helper()
	f := newFolder(t)
	f.write("g.yaml", smallGrid)
	for _, command := range commands {
		f.ok(command, "g.yaml")
	}
	return f
}

// twoClasses returns a CSV file of 11 features, a third of them zero, and a label.
func twoClasses() string {
	var text strings.Builder
	for i := range 150 {
		sum := i%5 - 2
		for j := range 11 {
			v := (i*(j+3)*7 + j*j + i*i/3) % 13
			if (i+j)%3 == 0 {
				v = 0
			}
			sum += (j%3 - 1) * v
			fmt.Fprintf(&text, "%g,", float64(v)/8)
		}
		fmt.Fprintln(&text, sum > 0)
	}
	return text.String()
}

// heldStudy starts to tune 12 runs, and returns once 5 are stored. The sixth
// waits for release, so nothing but a timer can have committed them.
func heldStudy(t *testing.T) (*folder, *process) {
	t.Helper()
	f := newFolder(t)
	f.write("job.sh", `set -- "$1" "$2" started/*
: > "started/$1-$2"
while [ $# -ge 7 ] && [ ! -e released ]; do sleep 0.02; done
echo "{\"value\": $1.$2}"`)
	f.write("g.yaml", "program: [sh, job.sh, '{k}', '{seed}']\nparams: {k: 1..4}\n")
	must(t, os.Mkdir(f.path("started"), 0o777))
	p := f.start("tune", "g.yaml", "--workers", "1")
	eventually(t, "five stored runs", func() bool { return f.storedRuns() == 5 })
	return f, p
}

// storedRuns asks `sweep status`, which may find no study yet.
func (f *folder) storedRuns() int {
	f.t.Helper()
	got := f.run("status", "--format=json")
	if got.code == 2 && strings.Contains(got.stderr, "no database") {
		return 0
	}
	var s struct {
		Done        int
		ConfirmDone int `json:"confirm_done"`
	}
	if err := json.Unmarshal([]byte(got.stdout), &s); err != nil {
		f.t.Fatalf("status: %+v", got)
	}
	return s.Done + s.ConfirmDone
}

// connect opens a database as another program would.
func (f *folder) connect(name string) *sql.DB {
	f.t.Helper()
	db, err := sql.Open("sqlite3", (&url.URL{Scheme: "file", Path: f.path(name)}).String())
	must(f.t, err)
	return db
}

// sqlite runs statements, and returns the first value that the last one gives.
func (f *folder) sqlite(name string, statements ...string) (value string) {
	f.t.Helper()
	db := f.connect(name)
	defer func() { must(f.t, db.Close()) }()
	for _, statement := range statements {
		if err := db.QueryRow(statement).Scan(&value); !errors.Is(err, sql.ErrNoRows) {
			must(f.t, err)
		}
	}
	return value
}

func (f *folder) wantWhole(name string) {
	f.t.Helper()
	if verdict := f.sqlite(name, "PRAGMA integrity_check"); verdict != "ok" {
		f.t.Fatalf("%s is damaged: %s", name, verdict)
	}
}

// wantFiles checks that the folder holds these files, in any order, and no more.
func (f *folder) wantFiles(names ...string) {
	f.t.Helper()
	if got := f.files(); !slices.Equal(got, slices.Sorted(slices.Values(names))) {
		f.t.Errorf("the folder holds %q, want %q", got, names)
	}
}

// wantLines checks that two long texts are the same.
func wantLines(t *testing.T, what, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("%s, line %d:\ngot  %s\nwant %s", what, i+1, gotLines[i], wantLines[i])
		}
	}
}

// wantAmong checks that every row of one export is in another.
func wantAmong(t *testing.T, what, part, whole string) {
	t.Helper()
	number := regexp.MustCompile(`(?m),\d+(,[^,]*Z)$`) // a run's place changes as the grid grows
	part, whole = number.ReplaceAllString(part, "$1"), number.ReplaceAllString(whole, "$1")
	rows := map[string]bool{}
	for row := range strings.Lines(whole) {
		rows[row] = true
	}
	for row := range strings.Lines(part) {
		if !rows[row] && !strings.HasPrefix(row, "problem,") {
			t.Fatalf("%s: %s", what, row)
		}
	}
}

func cellNumber(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return v
}
