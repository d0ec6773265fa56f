package e2e

import (
	"database/sql"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	_ "github.com/sweep/sweep/store" // its driver has the function checksum

	_ "github.com/mattn/go-sqlite3"
)

// shardGrid ends in its list of problems. It has 2 problems × 3 kinds of
// direction × 10 steps × 3 seeds.
const (
	shardGrid = `budget: 3000
nu: 1e-6
alpha: 2^-12..2^-3
methods: {fd: , ss: {N: [1, 5]}}
seeds: {tune: 3, confirm: 4}
problems:
  - cube-rel-1e-3
  - chebyquad-abs-1e-3
`
	shardRuns  = 180
	shardData  = "a,b,y\n1,2,0\n2,1,1\n0,1,0\n3,1,1\n1,1,1\n2,3,0\n1,0,0\n4,2,1\n"
	remoteLock = `{"host": "another-node", "pid": 4242}`
)

// forge alters runs and gives them valid checksums, as if they had come out so.
func (f *folder) forge(name, statement string) {
	f.t.Helper()
	f.alter(name, statement)
	f.alter(name, `UPDATE runs SET outcome_sum = checksum((SELECT key FROM series WHERE id = series), params, seed, status, value);
		UPDATE problems SET checksum = checksum(key, facts);
		UPDATE runs SET counts_sum = checksum(outcome_sum, evals, iterations, batch, seconds);
		UPDATE details SET details_sum = checksum(outcome_sum, trace, x, error, notes) FROM runs WHERE detail = details.id`)
}

// alter changes a database behind sweep's back.
func (f *folder) alter(name, statement string) {
	f.t.Helper()
	db, err := sql.Open("sweep-sqlite3", f.path(name))
	must(f.t, err)
	result, err := db.Exec(statement)
	must(f.t, err)
	if n, _ := result.RowsAffected(); n == 0 {
		f.t.Fatalf("%s changed nothing", statement)
	}
	must(f.t, db.Close())
}

func threeShards(t *testing.T) (*folder, []string) {
	f := newFolder(t)
	f.write("grid.yaml", shardGrid)
	var shards []string
	for i := 1; i <= 3; i++ {
		f.ok("tune", "grid.yaml", "--shard", fmt.Sprint(i, "/3"))
		shards = append(shards, fmt.Sprintf("sweep.shard-%d-of-3.db", i))
	}
	return f, shards
}

func TestMergedShardsEqualOneProcess(t *testing.T) {
	f, shards := threeShards(t)
	before := f.read(shards[0])
	f.expect(0, []string{"120 new runs from 2 databases", "missing", "ss on cube-rel-1e-3"}, "merge", shards[0], shards[2])
	f.expect(1, []string{"unfinished"}, "confirm", "--shard", "1/2")
	f.expect(0, []string{"60 new runs", "120 were there already"}, append([]string{"merge", "sweep.db"}, shards...)...)
	if f.read(shards[0]) != before {
		t.Error("merge changed an input")
	}
	f.ok("confirm", "--shard", "1/2")
	f.ok("confirm", "--shard", "2/2")
	f.ok("merge", "sweep.shard-1-of-2.db", "sweep.shard-2-of-2.db")
	f.ok("run", "grid.yaml", "--db", "local.db")
	if got, want := f.export(), f.export("--db", "local.db"); got != want {
		t.Errorf("the shards gave\n%s\nand one process\n%s", got, want)
	}
}

func TestMergeIgnoresOrderAndRepeats(t *testing.T) {
	f, shards := threeShards(t)
	f.write("other.yaml", strings.Replace(shardGrid, "2^-12..2^-3", "2^-4..2^-2", 1))
	f.ok("tune", "other.yaml", "--db", "other.db") // some of the same runs, with other seconds
	inputs := append(shards, "other.db")
	f.ok(append([]string{"merge", "--db", "a.db"}, inputs...)...)
	slices.Reverse(inputs)
	for _, input := range append(inputs, inputs...) {
		f.ok("merge", "--db", "b.db", input)
	}
	for _, command := range [][]string{{"export"}, {"export", "grid.yaml"}, {"status", "--format=json"}} {
		if a, b := f.ok(append(command, "--db", "a.db")...).stdout, f.ok(append(command, "--db", "b.db")...).stdout; a != b {
			t.Errorf("%q gave\n%s\nand\n%s", command, a, b)
		}
	}
	contains(t, f.ok("status", "--db", "b.db").stdout, "other: ")
}

func TestMergeNamesRunsThatDiffer(t *testing.T) {
	f, shards := threeShards(t)
	f.ok("tune", "grid.yaml", "--db", "whole.db", "--problem", "cube-rel-1e-3", "--method", "ss")
	f.forge("whole.db", "UPDATE runs SET value = 0.125 WHERE params = 'N=5 nu=1e-06 alpha=0.000244140625' AND seed = 2")
	f.expect(1, []string{"1 run ", "ss (N=5 nu=1e-06 alpha=0.000244140625) on cube-rel-1e-3, seed 2", "whole.db", "sweep.shard-", "0.125"},
		append([]string{"merge", "whole.db"}, shards...)...)
	if rows := f.rows(); len(rows) != shardRuns {
		t.Errorf("%d runs are merged, want all %d", len(rows), shardRuns)
	}
}

func TestMergeChecksEveryInputFirst(t *testing.T) {
	f, shards := threeShards(t)
	whole := f.read(shards[1])
	f.write("cut.db", whole[:len(whole)/2])
	f.expect(2, []string{"cut.db is damaged"}, "merge", shards[0], "cut.db")
	f.expect(2, []string{"grid.yaml is not a sweep database"}, "merge", shards[0], "grid.yaml")
	f.expect(2, []string{"absent.db"}, "merge", shards[0], "absent.db")
	f.expect(2, []string{"needs the databases"}, "merge")
	f.write(shards[1]+".lock", remoteLock)
	f.expect(1, []string{shards[1], "another-node"}, "merge", shards[0], shards[1])
	if slices.Contains(f.files(), "sweep.db") {
		t.Error("a refused merge made sweep.db")
	}
	long := time.Now().Add(-time.Hour)
	must(t, os.Chtimes(f.path(shards[1]+".lock"), long, long))
	f.ok("merge", shards[0], shards[1])
}

func TestMergeTakesWhatAKilledTaskHadFinished(t *testing.T) {
	f := newFolder(t)
	f.write("model.sh", gatedModel)
	f.write("grid.yaml", "program: [sh, model.sh, '{a}', '{seed}']\nparams: {a: [4, 5]}\n")
	f.write("hold", "")
	task := f.start("tune", "grid.yaml", "--db", "task.db", "--workers", "1")
	eventually(t, "two stored runs", func() bool {
		return strings.Contains(f.run("status", "--db", "task.db").stdout, "2 of 6 tuning runs")
	})
	f.expect(1, []string{"task.db is in use", fmt.Sprint(task.Process.Pid)}, "merge", "task.db")
	must(t, task.Process.Kill())
	must(t, os.Remove(f.path("hold")))
	task.wait()
	f.ok("merge", "task.db")
	if rows := f.rows(); len(rows) < 2 || len(rows) >= 6 {
		t.Errorf("merged %v; want the runs before the kill", rows)
	}
}

func TestDamagedInputLeavesTheTargetAsItWas(t *testing.T) {
	f := smallStudy(t, "run")
	f.write("other.yaml", strings.Replace(smallGrid, "2^-10", "2^-9", 1))
	f.ok("tune", "other.yaml", "--db", "other.db")
	before := f.read("sweep.db")
	for _, statement := range []string{
		`UPDATE studies SET study = replace(study, '"problems":', '"problems";')`,
		`UPDATE studies SET study = replace(study, '"tune":2', '"tune":3')`,
		"UPDATE problems SET facts = 'z' || facts",
		"UPDATE details SET trace = x'0180' WHERE id = (SELECT max(id) FROM details)",
	} {
		f.write("in.db", f.read("other.db"))
		f.alter("in.db", statement)
		f.expect(2, []string{"nothing is merged", "in.db is damaged"}, "merge", "other.db", "in.db")
		if f.read("sweep.db") != before {
			t.Fatalf("after %s, the merge changed its target", statement)
		}
	}
}

func TestMergeSaysWhichGridIsShown(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", "program: [sh, job.sh, '{k}', '{seed}']\nparams: {k: 1..2}\nseeds: {tune: 1}\n")
	f.write("job.sh", `echo '{"value": 1}'`)
	f.ok("tune", "g.yaml", "--shard", "1/2", "--db", "a.db")
	f.ok("tune", "g.yaml", "--shard", "2/2", "--db", "b.db")
	if got := f.ok("merge", "a.db", "b.db"); strings.Contains(got.stderr, "more than one grid") {
		t.Errorf("the shards of one grid gave %s", got.stderr)
	}

	f.write("job.sh", `echo '{"value": 22}'`)
	f.ok("tune", "g.yaml", "--db", "edited.db")
	f.expect(0, []string{"warning", "another version of", "job.sh"}, "merge", "edited.db", "--quiet")

	f.write("small.yaml", smallGrid)
	f.ok("tune", "small.yaml", "--db", "small.db")
	f.expect(0, []string{"now shows the one tuned last, small (", "g.yaml): another grid"}, "merge", "small.db", "--quiet")
	contains(t, f.ok("status").stdout, "small: ")
}
