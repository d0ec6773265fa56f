package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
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
// exported before, and when it died, which is zero if it ended by itself.
func (v victim) strike(f *folder, random *rand.Rand, span time.Duration, atCommit bool) (reported string, died time.Time) {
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
	died = time.Now()
	if got := <-ended; got.code > 0 {
		f.t.Fatalf("before the kill: %+v", got)
	} else if got.code == 0 {
		return "", time.Time{}
	}
	return reported, died
}

// oldestLoss returns how long before a moment the first run finished that is not
// stored. Each run of the program leaves a file as it ends.
func oldestLoss(f *folder, died time.Time) (age time.Duration) {
	stored := map[string]bool{}
	if f.exists("sweep.db") {
		for _, row := range f.rows() {
			stored["ended-"+row["param.k"]+"-"+row["seed"]] = true
		}
	}
	for _, name := range f.files() {
		if info, err := os.Stat(f.path(name)); err == nil && strings.HasPrefix(name, "ended-") && !stored[name] {
			age = max(age, died.Sub(info.ModTime()))
		}
	}
	return age
}

// TestKill sends kill -9 as many times as SWEEP_TEST_KILLS says. That a timer
// commits finished runs is shown by heldStudy; with -v this prints how late.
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
			"job.sh": `sleep 0.1; echo "{\"value\": $1.$2}"; : > "ended-$1-$2"`}},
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
	var oldest time.Duration
	for tries := 0; done < kills; tries++ {
		if tries > 50*kills {
			t.Fatal("it always ended before the kill")
		}
		f := v.folder(t)
		reported, died := v.strike(f, random, span, done%2 == 1)
		if died.IsZero() {
			span = span * 9 / 10
			continue
		}
		if done++; f.exists("sweep.db-journal") {
			inCommit++
		}
		if stored := f.storedRuns(); stored > base && stored < total {
			midway++
		}
		if v.name == "program" {
			oldest = max(oldest, oldestLoss(f, died))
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
	if v.name == "program" {
		t.Logf("the oldest lost run had finished %v before its kill", oldest.Round(time.Millisecond))
	}
}
