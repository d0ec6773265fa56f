package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func verifiable(t *testing.T) *folder {
	f := newFolder(t)
	f.write("grid.yaml", shardGrid+"  - {data: rows.csv, budget: 2000}\n")
	f.write("rows.csv", shardData)
	f.ok("run", "grid.yaml")
	return f
}

func TestVerifyPassesAndWritesNothing(t *testing.T) {
	f := verifiable(t)
	cache := t.TempDir()
	before, files := f.read("sweep.db"), f.files()
	contains(t, f.with("XDG_CACHE_HOME="+cache, "SWEEP_KERNELS=portable").ok("verify", "--all").stdout,
		"294 of 294 stored runs", "all have the same bits")
	if cached, _ := os.ReadDir(cache); f.read("sweep.db") != before || !slices.Equal(f.files(), files) || len(cached) > 0 {
		t.Error("verify wrote something")
	}
}

func TestVerifyNamesWhatDiffers(t *testing.T) {
	f := verifiable(t)
	sound := f.read("sweep.db")
	const one = " WHERE params = 'N=5 nu=1e-06 alpha=0.000244140625' AND seed = 2"
	for statement, want := range map[string]string{
		"UPDATE runs SET value = value * (1 + 3e-16)" + one: "seed 2, stored against repeated: value",
		"UPDATE details SET trace = (SELECT trace FROM details WHERE id = (SELECT max(id) FROM details))" +
			" WHERE id IN (SELECT detail FROM runs" + one + ")": "ss (N=5 nu=1e-06 alpha=0.000244140625) on cube-rel-1e-3, seed 2",
		"UPDATE problems SET facts = json_set(facts, '$.fstar', 0.01)": "F* of rows",
	} {
		f.write("sweep.db", sound)
		f.forge("sweep.db", statement)
		contains(t, f.expect(1, []string{"difference"}, "verify").stdout, want)
	}
}

func TestVerifySampleEndsInTime(t *testing.T) {
	f := newFolder(t)
	f.write("model.sh", gatedModel)
	f.write("grid.yaml", strings.Replace(gatedGrid, "confirm: 2", "confirm: 0", 1))
	f.ok("tune", "grid.yaml")
	// This run now never ends. Its stored time puts it last, and the clock cuts it short.
	f.write("hold", "")
	f.forge("sweep.db", "UPDATE runs SET seconds = 1e6 WHERE params = 'a=4' AND seed = 2")
	var verdict struct {
		Series []struct{ Stored, Checked int }
	}
	f.json(&verdict, "verify", "--seconds", "1", "--programs", "--workers", "1")
	if s := verdict.Series[0]; s.Stored != 18 || s.Checked == 0 || s.Checked > 17 {
		t.Errorf("%+v; want some of 18 runs", s)
	}
}

func TestVerifyListsApartWhatItCannotRepeat(t *testing.T) {
	f := verifiable(t)
	// As an earlier release of ss would have stored it.
	f.forge("sweep.db", `UPDATE series SET key = 'old' WHERE key = (SELECT study ->> '$.problems[0].series[1].key' FROM studies);
		UPDATE studies SET study = json_set(study, '$.problems[0].series[1].key', 'old', '$.problems[0].series[1].fresh_key', 'old',
			'$.problems[0].series[1].inputs."the numerics of ss"', '0')`)
	sum := sha256.Sum256([]byte(f.sqlite("sweep.db", "SELECT study FROM studies")))
	f.alter("sweep.db", fmt.Sprintf("UPDATE studies SET hash = '%x'", sum[:16]))
	must(t, os.Remove(f.path("rows.csv")))
	contains(t, f.ok("verify").stdout, "older numerics", "the numerics of ss changed\n    ss on cube-rel-1e-3: 64 runs",
		"cannot be done here", "rows.csv", "fd on rows: 34 runs", "132 of 294 stored runs")
	f.expect(2, []string{"cannot verify rows", "rows.csv"}, "verify", "--all")

	f.ok("tune", "--db", "sweep.db", "quick", "--problem", "cube-rel-1e-3", "--method", "fd", "--race")
	f.expect(0, []string{"also holds", "grid.yaml"}, "verify", "--seconds", "1")
}

func TestVerifyRunsUsersProgramsOnlyIfAsked(t *testing.T) {
	f := newFolder(t)
	f.write("model.sh", `echo >> calls; echo "{\"value\": $(cat state)}"`)
	f.write("grid.yaml", "program: [sh, model.sh, '{a}', '{seed}']\nparams: {a: [1, 2]}\nseeds: {tune: 1, confirm: 1}\n")
	f.write("state", "1")
	f.ok("run", "grid.yaml")
	contains(t, f.ok("verify", "--all").stdout, "users' programs", "program on grid: 3 runs", "nothing is verified")
	if calls := strings.Count(f.read("calls"), "\n"); calls != 3 {
		t.Errorf("the program has run %d times, want 3", calls)
	}
	contains(t, f.ok("verify", "--programs").stdout, "3 of 3")
	f.write("state", "2")
	f.expect(1, []string{"value 1 against 2"}, "verify", "--programs")
}

func TestVerifyFindsRunsLostToDamage(t *testing.T) {
	f := verifiable(t)
	sound := f.read("sweep.db")
	const one = " WHERE params = 'N=5 nu=1e-06 alpha=0.000244140625' AND seed = 2"
	for statement, want := range map[string]string{
		"DELETE FROM runs" + one:                                      "it has lost 3 of its runs",
		"UPDATE runs SET seed = 66" + one:                             "seed 66",
		"UPDATE runs SET params = params || '1'" + one:                "alpha=0.0002441406251",
		"DELETE FROM details WHERE id = 7":                            "lack their series or trace",
		"UPDATE studies SET study = replace(study, 'alpha', 'alpxa')": "checksum",
	} {
		f.write("sweep.db", sound)
		f.alter("sweep.db", statement)
		f.expect(2, []string{"sweep.db is damaged", want}, "verify", "--all")
	}
}
