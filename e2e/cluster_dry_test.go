package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// withoutSlurm returns a folder whose PATH holds nothing but sweep.
func withoutSlurm(t *testing.T) *folder { return newFolder(t).with("PATH=" + filepath.Dir(binary)) }

func TestDryRunPrintsTheScriptsAndWritesNothing(t *testing.T) {
	f := withoutSlurm(t)
	out := f.ok("submit", "paper", "--dry-run", "--race", "--tasks", "2500", "--cpus", "4", "--mem", "2G", "--account", "lab",
		"--setup", "module load a,b", "--db", "50% of it's.db", "--", "--qos=long", "--constraint", "a&b").stdout
	var stages []string
	for _, m := range regexp.MustCompile(`--job-name=sweep-(\S+)`).FindAllStringSubmatch(out, -1) {
		stages = append(stages, m[1])
	}
	want := strings.Fields("prepare tune tune tune merge finish finish finish confirm confirm last-merge report")
	if !slices.Equal(stages, want) {
		t.Errorf("stages %q, want %q", stages, want)
	}
	contains(t, out, "--array=1-1000 ", "--array=1-500 ", `"$((SLURM_ARRAY_TASK_ID + 2000))/2500"`, "--cpus-per-task=4",
		"--mem=2G --account=lab --qos=long --constraint 'a&b'", "\nmodule load a,b\n", `50%% of it'\''s.db.slurm/1/logs`,
		"--dependency=afterany:PREPARE:TUNE:TUNE+1000:TUNE+2000 ", "\nexec ")
	if files := f.files(); len(files) > 0 {
		t.Errorf("it wrote %q", files)
	}
}

func TestSubmitWarnsOfARunBeyondTheTimeLimit(t *testing.T) {
	f := withoutSlurm(t)
	f.write("grid.yaml", "problems: [cube-abs-1e-3]\nbudget: 1e13\nnu: 1e-6\nalpha: 2^-17\nmethods: [fd]\n")
	f.expect(0, []string{"one run takes about", "raise --time"}, "submit", "grid.yaml", "--dry-run", "--time", "0:30")
}

func TestSubmitTimesAProgramByItsStoredRuns(t *testing.T) {
	f := newFolder(t)
	f.write("model.sh", gatedModel)
	f.write("grid.yaml", gatedGrid)
	f.ok("tune", "grid.yaml", "--shard", "1/2", "--db", "sweep.db")
	f.forge("sweep.db", "UPDATE runs SET seconds = 7200 WHERE seed = 1")
	calls := f.read("calls")
	f.with("PATH="+filepath.Dir(binary)).expect(0, []string{"one run takes about 2.0 h"}, "submit", "--dry-run", "--time", "90")
	f.with("PATH="+filepath.Dir(binary), "SBATCH_TIMELIMIT=90").expect(0, []string{"raise --time"}, "submit", "--dry-run")
	if f.read("calls") != calls {
		t.Error("submit ran the program")
	}
}

func TestSubmitRefusesBadInput(t *testing.T) {
	f := withoutSlurm(t)
	for text, args := range map[string][]string{
		"no Slurm":          {"quick"},
		"--time":            {"--time", "soon"},
		"--tasks":           {"--tasks", "0"},
		"--array":           {"--", "--array=1-5"},
		"goes before --":    {"--", "grid.yaml"},
		"neither a file no": {"absent.yaml"},
	} {
		f.expect(2, []string{text}, append([]string{"submit"}, args...)...)
	}
	if files := f.files(); len(files) > 0 {
		t.Errorf("it wrote %q", files)
	}
}

func TestStatusOfJobsOpensNoDatabaseThatAnotherHostWrites(t *testing.T) {
	f := withoutSlurm(t)
	f.write("grid.yaml", shardGrid)
	f.ok("tune", "grid.yaml", "--shard", "1/2", "--db", "sweep.db")
	f.write("sweep.db.slurm/jobs.json", `{"Tasks": 2, "TuningRuns": 90, "Jobs": [{"ID": "71", "Stage": "tune", "Shards": [1, 2]}]}`)
	f.write("sweep.db.slurm/shards/tune-1-of-2.json", `{"Runs": 45, "Finished": true}`)
	f.write("sweep.db.slurm/shards/tune-2-of-2.json", `{"Runs": 7}`)
	f.write("sweep.db.lock", remoteLock)
	contains(t, f.ok("status").stdout, "71", "1 finished, 1 unfinished", "52/90", "no Slurm", "Another host")
	must(t, os.Remove(f.path("sweep.db.lock")))
	contains(t, f.ok("status").stdout, "leader so far", "52/90", "sweep submit")
}

func TestARunBeyondTheJobsMemoryIsRefused(t *testing.T) {
	f := newFolder(t).with("SLURM_MEM_PER_NODE=", "SLURM_MEM_PER_CPU=100", "SLURM_CPUS_ON_NODE=2")
	f.write("grid.yaml", "problems: [cube-rel-1e-3]\nbudget: 3e6\nnu: 1e-8\nalpha: 2^-14\nmethods: {gs: {N: 1e6}}\n")
	// A run may take 80% of the job's 2 × 100 MiB.
	f.expect(2, []string{"there is room for 168 MB"}, "tune", "grid.yaml")
}
