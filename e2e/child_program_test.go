package e2e

import (
	"strconv"
	"testing"
)

func TestProgramArguments(t *testing.T) {
	f := newFolder(t)
	f.write("a b/run.sh", `printf '%s|' "$@" >> arguments; echo '{"value": 1}'`)
	f.write("a b/grid.yaml", `
program: [sh, run.sh, "{n}", "--id={id}", "{text}", "{{n}}", '{"k": {"lr": {lr}}}', "", 1e6, "{seed}"]
params: {n: 1e6, id: "007", text: "$(touch x); {n} 'a' *", lr: 2^-3}
seeds: {tune: 1, confirm: 0}`)
	f.ok("run", "a b/grid.yaml")
	if got, want := f.read("a b/arguments"), `1000000|--id=007|$(touch x); {n} 'a' *|{n}|{"k": {"lr": 0.125}}||1e6|1|`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

const moodyProgram = `
line() { echo "{\"step\": $1, \"value\": $2}"; }
case $1 in
  plain) line 1 9; line 2 2; echo '{"setting": "lr", "value": 100}' ;;
  noisy) yes warning | head -c 2000000 >&2; printf '50%%\r'; line 1 3; echo "{'value': 100}" ;;
  recovers) line 0 Infinity; line 1 1 ;;
  nan) line 1 50; line 2 NaN ;;
  up) line 1 Infinity ;;
  down) line 1 -Infinity ;;
  crash) line 1 4; [ -e mended ] || { echo out of memory >&2; exit 9; } ;;
  silent) echo done ;;
  text) line 1 '"high"' ;;
  endless) yes '{"value": 1}' ;;
esac`

func TestProgramOutcomes(t *testing.T) {
	for goal, winner := range map[string]string{"minimize": "recovers", "maximize": "noisy"} {
		f := newFolder(t)
		f.write("run.sh", moodyProgram)
		f.write("grid.yaml", "program: [sh, run.sh, '{mood}']\nseeds: {tune: 1, confirm: 0}\ngoal: "+goal+
			"\nparams: {mood: [plain, noisy, recovers, nan, up, down, crash, silent, text, endless]}")
		f.ok("tune", "grid.yaml")
		want := map[string]string{"plain": "ok 2", "noisy": "ok 3", "recovers": "ok 1",
			"nan": "diverged inf", "up": "diverged inf", "down": "diverged inf",
			"crash": "failed", "silent": "failed", "text": "failed", "endless": "failed"}
		sameFields(t, fieldsBy(f, "mood", "status", "value"), want)
		var report struct {
			Problems []struct {
				Methods []struct{ Params map[string]string }
			}
		}
		if f.json(&report, "report"); report.Problems[0].Methods[0].Params["mood"] != winner {
			t.Errorf("to %s, got %v, want %s", goal, report, winner)
		}
		contains(t, f.ok("status").stdout, "out of memory")
		contains(t, f.ok("report").stdout, "out of memory")

		f.write("mended", "")
		f.ok("tune")
		sameFields(t, fieldsBy(f, "mood", "status", "value"), want)
		f.ok("tune", "--retry-failed")
		want["crash"] = "ok 4"
		sameFields(t, fieldsBy(f, "mood", "status", "value"), want)
	}
}

func TestProgramTimeout(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", `
program: [sh, -c, 'while :; do echo "{\"value\": 1}"; sleep 0.01; done']
timeout: 0.1
seeds: {tune: 1}`)
	f.expect(1, []string{"the first runs all failed", "longer than its timeout of 100ms"}, "tune", "grid.yaml")
}

func TestProgramTraceIsThinned(t *testing.T) {
	f := newFolder(t)
	f.write("run.awk", `BEGIN { for (i = 1; i <= 50000; i++) printf "{\"step\": %d, \"value\": %d}\n", 10 * i, -i }`)
	f.write("grid.yaml", "program: [awk, -f, run.awk]\nseeds: {tune: 1, confirm: 0}")
	f.ok("tune", "grid.yaml")
	rows, last := f.rows("--traces"), 0
	for _, row := range rows {
		step, _ := strconv.Atoi(row["evals"])
		if row["value"] != strconv.Itoa(-step/10) || step <= last || step-last > 500000/64 {
			t.Errorf("after step %d comes %v", last, row)
		}
		last = step
	}
	if len(rows) > 129 || rows[0]["evals"] != "10" || last != 500000 {
		t.Errorf("%d points from step %s to %d", len(rows), rows[0]["evals"], last)
	}
}
