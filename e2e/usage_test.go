package e2e

import (
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func TestEveryHelpHasAnExample(t *testing.T) {
	f := newFolder(t)
	_, list, _ := strings.Cut(f.ok("--help").stdout, "COMMANDS:")
	var names []string
	for _, m := range regexp.MustCompile(`(?m)^   ([a-z]+) `).FindAllStringSubmatch(list, -1) {
		names = append(names, m[1])
		_, example, _ := strings.Cut(f.ok(m[1], "--help").stdout, "Example:")
		contains(t, example, "sweep "+m[1])
	}
	contains(t, strings.Join(names, " "),
		strings.Fields("run tune confirm report plan status export solve problems init data verify submit merge")...)
	f.wantFiles()
}

func TestEveryWayToAskForTheVersion(t *testing.T) {
	for _, word := range []string{"--version", "-version", "-v", "version"} {
		contains(t, newFolder(t).ok(word).stdout, "sweep version ", "kernels")
	}
}

func TestFlagsStandAnywhere(t *testing.T) {
	f := smallStudy(t)
	if got := f.ok("--db", "x.db", "tune", "--workers=2^1", "g.yaml", "--quiet", "--method", "fd"); strings.Contains(got.stderr, "tune:") {
		t.Errorf("--quiet printed %s", got.stderr)
	}
	want := f.ok("export", "--db", "x.db", "--traces", "--problem", "cube-abs-1e-5", "g.yaml").stdout
	contains(t, want, "iteration,", "\ncube-abs-1e-5,fd,")
	wantLines(t, "flags after GRID", f.ok("export", "g.yaml", "--problem=cube-abs-1e-5", "--traces", "--db=x.db").stdout, want)
	f.wantFiles("g.yaml", "x.db")
}

func TestARefusedShardLeavesNoDatabase(t *testing.T) {
	f := smallStudy(t)
	f.ok("tune", "g.yaml", "--method", "fd")
	f.expect(1, []string{"tuning is unfinished"}, "confirm", "g.yaml", "--shard", "1/2")
	f.wantFiles("g.yaml", "sweep.db")
}

func TestBadUsageExitsWith2AndMakesNothing(t *testing.T) {
	f := smallStudy(t)
	for line, want := range map[string]string{
		"tume":                                      `did you mean "tune"`,
		"tune g.yaml --worker 2":                    `did you mean "workers"`,
		"tune g.yaml --workers 0":                   "--workers",
		"tune g.yaml --workers":                     "needs a value",
		"tune g.yaml --db --quiet":                  "--db needs a value",
		"run g.yaml -v":                             "`sweep --version` prints the version",
		"--version tune g.yaml":                     "`sweep --version` prints the version",
		"tume -v":                                   `did you mean "tune"`,
		"-- tune g.yaml":                            "no command",
		"tune g.yaml other.yaml":                    "unexpected argument",
		"tune quik":                                 `did you mean "quick"`,
		"tune .":                                    "directory",
		"tune g.yaml --method rs":                   `no method "rs"`,
		"tune g.yaml --problem mnist":               `no problem "mnist"`,
		"tune g.yaml --shard 0/2":                   "--shard",
		"tune g.yaml --db none/s.db":                "its folder does not exist",
		"tune g.yaml --db .":                        "not a regular file",
		"tune paper-mushroom":                       "sweep data fetch mushroom",
		"run g.yaml --format pdf":                   "markdown, html, latex, json",
		"run g.yaml --out g.yaml":                   "not a directory",
		"run g.yaml --out g.yaml/a/b":               "not a directory",
		"submit g.yaml --out g.yaml":                "not a directory",
		"tune g.yaml --db=":                         "--db is empty",
		"confirm g.yaml":                            "no database",
		"status":                                    "no database",
		"report g.yaml --out out":                   "no database",
		"export":                                    "no database",
		"verify":                                    "no database",
		"solve":                                     "needs a PROBLEM",
		"solve mnist":                               "sweep data fetch mnist",
		"solve cube-abs-1e-5 --alpha nan":           "alpha",
		"solve cube-abs-1e-5 --method fd --nu -1":   "must be positive",
		"solve cube-abs-1e-5 --budget 0":            "budget",
		"solve cube-abs-1e-5 --method fd --set a=1": `unknown key "a"`,
		"problems cube-abs--1":                      "cube-abs--1",
		"init none":                                 "no built-in grid",
		"data fetch iris":                           "no data set",
	} {
		if got := f.expect(2, []string{want}, strings.Fields(line)...); got.stdout != "" || len(f.files()) != 1 {
			t.Fatalf("sweep %s printed %q and left %q", line, got.stdout, f.files())
		}
	}
	f.with("SWEEP_KERNELS=fast").expect(2, []string{"SWEEP_KERNELS"}, "tune", "g.yaml")
}

func TestInitPrintsAGridThatRuns(t *testing.T) {
	f := newFolder(t)
	f.write("mine.yaml", strings.Replace(f.ok("init").stdout, "budget: 1.5e5", "budget: 200", 1))
	f.expect(0, []string{"tune: 81 runs"}, "tune", "mine.yaml", "--method", "fd", "--problem", "cube-rel-1e-3")
}

func TestFetchThenSolve(t *testing.T) {
	file, err := os.ReadFile(testenv.Shared(t, "data/mushrooms"))
	must(t, err)
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch requests.Add(1); r.URL.Path {
		case "/good/mushrooms":
			_, _ = w.Write(file)
		case "/short/mushrooms":
			_, _ = w.Write(file[:len(file)/2])
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	f := newFolder(t)
	fetch := func(mirror string) []string {
		return []string{"data", "fetch", "mushroom", "--data-dir", ".", "--mirror", server.URL + mirror}
	}
	f.expect(1, []string{"checksum"}, fetch("/short")...)
	f.expect(1, []string{"404"}, fetch("/none")...)
	f.wantFiles()
	f.ok(fetch("/good")...)
	before := requests.Load()
	if f.expect(0, []string{"already there"}, fetch("/good")...); requests.Load() != before {
		t.Error("it was fetched again")
	}
	contains(t, f.with("SWEEP_DATA_DIR=.").ok("solve", "mushroom", "--budget", "1e6", "--format=json").stdout, `"status":"ok"`)
	f.wantFiles("mushrooms")

	f.write("mushrooms", "1 1:1\n2 2:1\n")
	f.expect(2, []string{"wrong checksum"}, "solve", "mushroom", "--data-dir", ".")
}
