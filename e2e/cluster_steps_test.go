package e2e

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// stepper notes where it runs. On the node "second" it hangs while the file "hold" exists.
const stepper = `echo "$SLURMD_NODENAME $SLURM_STEP_ID gpu=$3" >> calls
if [ "$SLURMD_NODENAME" = second ] && [ -e hold ] && [ "$(wc -l < calls)" -gt 6 ]; then touch held; sleep 600; fi
exec awk -v x="$1" -v seed="$2" 'BEGIN { if (x > 0.9) exit 3
	for (s = 1; s <= 8; s++) {
		if (s == 8) { fflush(); system("sleep 0.3") }
		printf "{\"step\": %d, \"value\": %.9f, \"other\": 7}\n", s, (x - 0.3)^2 + 1/s + seed/1000 } }'
`

const stepperGrid = `program: [sh, train.sh, "{x}", "{seed}", "{gpu}"]
params: {x: {uniform: [0, 1]}}
seeds: {tune: 2, confirm: 2}
search: {method: bayes, runs: 20, stop_early: true}
`

func TestASearchOnTwoNodesSurvivesTheLossOfOne(t *testing.T) {
	s := newSite(t, startSlurm(t, "CPUS=2", "GPUS=2", "NODES=2"), "search")
	s.write("train.sh", stepper)
	s.write("grid.yaml", stepperGrid)
	s.write("hold", "")
	s.submit("grid.yaml", "--gpus", "1")
	eventually(t, "a run that hangs on the second node", func() bool {
		_, err := os.Stat(s.path("held"))
		return err == nil
	})
	s.slurm("scontrol", "update", "NodeName=second", "State=DOWN", "Reason=test")
	if state := s.drain(); !state.Complete || state.Done != 20 {
		t.Fatalf("%+v; want a complete study with 20 tuning runs", state)
	}
	calls := s.read("calls")
	for _, place := range []string{`second \d+ gpu=0`, `second \d+ gpu=1`, `first \d+ gpu=0`, `first \d+ gpu=1`} {
		if !regexp.MustCompile("(?m)^" + place + "$").MatchString(calls) {
			t.Errorf("no step matches %s in\n%s", place, calls)
		}
	}
	if count := strings.Count(calls, "\n"); count < 23 || count > 24 {
		t.Errorf("%d calls, want 22 and the one or two that were lost", count)
	}
	local := newFolder(t).with("CUDA_VISIBLE_DEVICES=0")
	local.write("train.sh", stepper)
	local.write("grid.yaml", stepperGrid)
	local.ok("run", "grid.yaml", "--workers", "4")
	wantLines(t, "the export", s.export(), local.export())
	contains(t, s.export(), "status:stopped", "status:failed")
}

func TestOnlyJobsThatRunTheProgramAskForGPUs(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: bayes, runs: 40, lag: 6")
	for _, ask := range []string{"--gpus a100:2", "-- --gres=gpu:a100:2 --qos=long", "-- -G a100:2 --gpu-bind=closest"} {
		out := f.ok(append([]string{"submit", "g.yaml", "--dry-run", "--cpus", "3"}, strings.Fields(ask)...)...).stdout
		calls := regexp.MustCompile(`(?m)^# sbatch --job-name=sweep-(\S+) (.*) --output=\S+(.*) \S+$`).FindAllStringSubmatch(out, -1)
		for _, m := range calls {
			stage, options := m[1], m[2]+m[3]
			if wanted := stage == "tune" || stage == "confirm"; strings.Contains(options, "a100:2") != wanted || !wanted && strings.Contains(options, "gpu") {
				t.Errorf("%s: %s has %s", ask, stage, options)
			}
			if stage == "tune" {
				contains(t, options, "--ntasks=6", "--cpus-per-task=3", "--gpus-per-task=a100:2", "--no-kill")
			}
		}
		if len(calls) != 5 {
			t.Errorf("%s: the jobs are\n%s", ask, out)
		}
	}
}
