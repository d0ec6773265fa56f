package e2e

import (
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func TestARunThatASignalCutShortIsNotStored(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `trap 'exit 0' TERM
for step in 1 2 3; do
  echo "{\"step\": $step, \"value\": $((10 - step))}"
  [ -z "$PAUSE" ] || { echo $$ > ../new; mv ../new ../pid; sleep 600 >/dev/null 2>&1 & wait; }
done`)
	f.write("grid.yaml", "program: [sh, run.sh]"+oneSeed)
	p := f.with("PAUSE=1").start("tune", "grid.yaml")
	eventually(t, "the first step", func() bool { _, err := os.Stat(f.path("../pid")); return err == nil })
	pid := strings.TrimSpace(f.read("../pid"))
	child, _ := strconv.Atoi(pid)
	must(t, syscall.Kill(child, syscall.SIGTERM))
	eventually(t, "the program's end", func() bool { return !living(pid) })
	must(t, p.Process.Signal(syscall.SIGTERM))
	p.wait()
	f.ok("tune")
	sameFields(t, fieldsBy(f, "", "status", "value", "evals"), map[string]string{"": "ok 7 3"})
}

func TestAnAlteredRowIsDamage(t *testing.T) {
	source := newFolder(t)
	source.write("grid.yaml", "problems: [rosenbrock-abs-1e-3]\nbudget: 100\nsearch: {method: sobol, runs: 3}\n"+
		"methods: {fd: {nu: 1e-8, alpha: {log: [1e-5, 1e-3]}}}\nseeds: {tune: 1, confirm: 1}")
	source.ok("run", "grid.yaml")
	for _, change := range []string{
		"UPDATE runs SET value = value * 1.5", "UPDATE runs SET seed = seed + 8", "UPDATE runs SET evals = evals + 1",
		"UPDATE runs SET status = 'stopped'", "UPDATE runs SET detail = detail % 4 + 1", `UPDATE details SET notes = '{}'`,
		"UPDATE proposals SET seed = 3", "UPDATE problems SET facts = replace(facts, '4', '5')",
	} {
		f := newFolder(t)
		f.write("sweep.db", source.read("sweep.db"))
		f.sqlite("sweep.db", change)
		for _, command := range []string{"report", "export --traces", "verify", "merge sweep.db --db new.db"} {
			if got := f.run(strings.Fields(command)...); got.code != 2 || !strings.Contains(got.stderr, "damaged") {
				t.Errorf("after %s, %s exits %d: %s", change, command, got.code, got.stderr)
			}
		}
	}
}

const (
	token      = "tok3nXYZ987abc"
	secretGrid = `program: [sh, -c, 'echo "sent $MY_API_KEY" >&2; [ $0 = 1 ] && echo "{\"value\": ${#MY_API_KEY}}"', "{a}", "{seed}"]
env: {MY_API_KEY: ` + token + `, MODE: offline}
params: {a: [1, 2]}
seeds: {tune: 1, confirm: 1}
`
)

func wantNoToken(f *folder) {
	f.t.Helper()
	for _, command := range []string{"status", "export --format json", "report", "report --brief", "report --format html", "report --format latex", "report --format json"} {
		if got := f.ok(strings.Fields(command)...); strings.Contains(got.stdout+got.stderr, token) {
			f.t.Errorf("%s shows the token", command)
		}
	}
	contains(f.t, f.ok("report").stdout, `MODE=offline MY_API_KEY="$MY_API_KEY" sh`)
}

func TestASecretReachesTheProgramAlone(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", secretGrid)
	said := f.ok("tune", "grid.yaml").stderr + f.ok("confirm").stderr
	sameFields(t, fieldsBy(f, "a", "value"), map[string]string{"1": "14", "2": ""})
	if wantNoToken(f); strings.Contains(f.read("sweep.db")+said, token) {
		t.Error("the database or a message holds the token")
	}
	f.write("grid.yaml", strings.Replace(secretGrid, token, "an0therXYZ9876", 1))
	f.expect(0, []string{"tune: nothing to do"}, "run", "grid.yaml")
}

func TestTheSecretsOfAnOlderDatabaseAreHidden(t *testing.T) {
	f := newFolder(t)
	f.write("sweep.db", (&folder{t: t, dir: "testdata/format-2"}).unpack("secret.db"))
	contains(t, f.read("sweep.db"), token)
	wantNoToken(f)
	f.write("grid.yaml", secretGrid)
	if f.expect(0, []string{"changed, so 2 stored tuning runs will be done again"}, "tune", "grid.yaml"); strings.Contains(f.read("sweep.db"), token) {
		t.Error("the upgraded database holds the token")
	}
}

// The database holds `a: [false, "no", yes]` of a method that never reports where a is "no".
func TestOlderRunsOfAUsersMethodKeepTheirMeaning(t *testing.T) {
	f := newFolder(t)
	f.write("sweep.db", (&folder{t: t, dir: "testdata/format-2"}).unpack("method.db"))
	sameFields(t, fieldsBy(f, "a", "status", "evals"), map[string]string{"false": "ok 5", "no": "idle 2", "yes": "ok 3"})
	f.ok("verify")
}

func TestARunWithNoIterationCannotWin(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", "problems: [{name: cube-abs-1e-3, d: 200}]\nbudget: 150\nmethods: {ss: {N: [1, d], nu: 1e-8, alpha: 2^-17}}"+oneSeed)
	f.ok("tune", "grid.yaml")
	rows := f.rows()
	if rows[0]["status"] != "ok" || rows[1]["status"] != "idle" || rows[1]["value"] != "" || f.rows("--winners")[0]["N"] != "1" {
		t.Errorf("got %v", rows)
	}
	f.ok("verify", "--all")
}
