package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A victim is a command to kill, in a folder with these files.
type victim struct {
	name  string
	files map[string]string
	args  []string
	// first aims every kill at the first commit, which makes the schema.
	first bool
}

func (v victim) folder(t *testing.T) *folder {
	f := newFolder(t)
	for name, data := range v.files {
		f.write(name, data)
	}
	return f
}

func (f *folder) exists(name string) bool {
	_, err := os.Stat(f.path(name))
	return err == nil
}

// strike starts the victim, and kills it at a random moment within span or, to
// hit a commit, just after the next one starts. It returns what the victim had
// exported before, and whether it was killed before it could end by itself.
func (v victim) strike(f *folder, random *rand.Rand, span time.Duration, atCommit bool) (reported string, killed bool) {
	moment := time.Duration(random.Float64() * float64(span))
	start, p := time.Now(), f.start(v.args...)
	ended := make(chan outcome, 1)
	go func() { ended <- p.wait() }()
	if !v.first {
		if early := moment - 40*time.Millisecond; early > 0 {
			time.Sleep(early)
			reported = f.run("export").stdout
		}
		time.Sleep(time.Until(start.Add(moment)))
	}
	if atCommit || v.first {
		for len(ended) == 0 && !f.exists("sweep.db-journal") {
			time.Sleep(50 * time.Microsecond)
		}
		time.Sleep(time.Duration(random.IntN(2000)) * time.Microsecond)
	}
	_ = p.Process.Kill() // it may have ended
	if got := <-ended; got.code > 0 {
		f.t.Fatalf("before the kill: %+v", got)
	} else if got.code == 0 {
		return "", false
	}
	return reported, true
}

// Each run of this program takes 0.1 s or more, and leaves a file as it ends. So
// four workers end at most 40 runs in a second, however busy the machine is.
const (
	markingJob  = `sleep 0.1; echo "{\"value\": $1.$2}"; : > "ended-$1-$2"`
	runsASecond = 40
)

func (f *folder) endedRuns() int {
	names, err := filepath.Glob(f.path("ended-*"))
	must(f.t, err)
	return len(names)
}

func TestKillLosesAtMostASecondOfWork(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", "program: [sh, job.sh, '{k}', '{seed}']\nparams: {k: 1..1000}")
	f.write("job.sh", markingJob)
	p := f.start("tune", "g.yaml", "--workers", "4")
	eventually(t, "two seconds of work", func() bool { return f.endedRuns() >= 2*runsASecond })
	ended := f.endedRuns()
	must(t, p.Process.Kill())
	p.wait()
	if stored := f.storedRuns(); ended-stored > runsASecond {
		t.Errorf("%d runs had ended, but only %d are stored", ended, stored)
	}
}

// TestKill sends kill -9 as many times as SWEEP_TEST_KILLS says. It goes on until
// a kill has hit a transaction, and one has come between the first run and the last.
func TestKill(t *testing.T) {
	const grid = `problems: [cube-abs-1e-5, osborne-rel-1e-3]
budget: 2e5
nu: 1e-8
alpha: 2^-12..2^-10
methods: {fd: , ss: {N: 5}, rc: {N: 2}}
seeds: {tune: 4, confirm: 8}`
	source := newFolder(t)
	source.write("g.yaml", grid)
	source.ok("tune", "g.yaml", "--db", "tuned.db")
	source.write("many.yaml", strings.Replace(smallGrid, "tune: 2", "tune: 12", 1))
	shards := map[string]string{}
	for _, i := range []string{"1", "2", "3"} {
		source.ok("tune", "many.yaml", "--shard", i+"/3", "--db", i+".db")
		shards[i+".db"] = source.read(i + ".db")
	}
	victims := []victim{
		{name: "tune", files: map[string]string{"g.yaml": grid}, args: []string{"tune", "g.yaml", "--workers", "1"}},
		{name: "confirm", files: map[string]string{"sweep.db": source.read("tuned.db")}, args: []string{"confirm", "--workers", "1"}},
		{name: "merge", files: shards, args: []string{"merge", "1.db", "2.db", "3.db"}},
		{name: "migration", files: map[string]string{"g.yaml": smallGrid}, args: []string{"tune", "g.yaml"}, first: true},
		{name: "program", args: []string{"tune", "g.yaml", "--workers", "4"}, files: map[string]string{
			"g.yaml": "program: [sh, job.sh, '{k}', '{seed}']\nparams: {k: 1..8}",
			"job.sh": markingJob}},
	}
	asked, _ := strconv.Atoi(os.Getenv("SWEEP_TEST_KILLS"))
	for i, v := range victims {
		t.Run(v.name, func(t *testing.T) {
			v.survives(t, max(asked/len(victims), 2), rand.New(rand.NewPCG(9, uint64(i))))
		})
	}
}

func (v victim) survives(t *testing.T, kills int, random *rand.Rand) {
	calm := v.folder(t)
	base, start := calm.storedRuns(), time.Now()
	calm.ok(v.args...)
	span, want, total := time.Since(start), calm.export(), calm.storedRuns()

	var done, inCommit, midway int
	oneCommit := v.first || v.name == "merge" // so no kill finds a part of the runs stored
	for tries := 0; done < kills || inCommit == 0 || midway == 0 && !oneCommit; tries++ {
		if tries > 50*kills {
			t.Fatalf("%d tries gave %d kills, %d in a transaction and %d midway", tries, done, inCommit, midway)
		}
		f := v.folder(t)
		reported, killed := v.strike(f, random, span, done%2 == 1)
		if !killed {
			span = span * 9 / 10
			continue
		}
		done++
		if f.exists("sweep.db-journal") {
			inCommit++
		}
		if stored := f.storedRuns(); stored > base && stored < total {
			midway++
		}
		if f.exists("sweep.db") {
			wantAmong(t, "this run was reported, and is lost", reported, f.ok("export").stdout)
			for _, suffix := range []string{"", "-journal"} { // a copy, so that sweep itself must recover the file
				if f.exists("sweep.db" + suffix) {
					f.write("copy.db"+suffix, f.read("sweep.db"+suffix))
				}
			}
			f.wantWhole("copy.db")
		}
		f.ok(v.args...)
		wantLines(t, fmt.Sprint("resumed after kill ", done), f.export(), want)
		if f.exists("sweep.db-journal") || f.exists("sweep.db.lock") {
			t.Errorf("the resumed command left %q", f.files())
		}
		f.wantWhole("sweep.db")
	}
	t.Logf("%d kills, %d in a transaction, %d with some but not all runs stored", done, inCommit, midway)
}
