package execute

import (
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/study"
)

func TestACutoffStopsAProgram(t *testing.T) {
	process, err := child.Run(t.Context(), child.Command{Args: []string{"sh", "-c", `for v in 1 5 2; do echo "{\"value\": $v}"; done; sleep 600`}})
	if err != nil {
		t.Fatal(err)
	}
	defer process.Close()
	var losses []float64
	behind := func(step int64, loss float64) bool {
		losses = append(losses, loss)
		return step == 3
	}
	cutoff := &study.Cutoff{Steps: 10, Follow: func() study.Behind { return behind }}
	run, err := readRun(process, Scoring{Metric: DefaultMetric, Best: true, Goal: study.Maximize}, cutoff)
	if err != nil || run.Status != study.Stopped || run.Value != 5 || len(run.Trace) != 3 || !slices.Equal(losses, []float64{-1, -5, -5}) {
		t.Errorf("got %+v, %v after the losses %v", run, err, losses)
	}
}

func TestARunThatHasFinishedIsNotStopped(t *testing.T) {
	const heldBack = `printf '{"value": %s}\n' 3 2 1 | sort -r; sleep 0.1`
	process, err := child.Run(t.Context(), child.Command{Args: []string{"sh", "-c", heldBack}})
	if err != nil {
		t.Fatal(err)
	}
	defer process.Close()
	run, err := readRun(process, Scoring{Metric: DefaultMetric}, &study.Cutoff{Steps: 3, Follow: func() study.Behind { return func(int64, float64) bool { return true } }})
	if err != nil || run.Status != study.OK || run.Value != 1 {
		t.Errorf("got %+v, %v", run, err)
	}
}

func TestAConstraintOnASimulatorMayNameItsValue(t *testing.T) {
	limit, err := constraint.Parse("value >= 1", nil)
	if err != nil {
		t.Fatal(err)
	}
	p := &Program{Template: &study.Program{Args: []string{"echo", `{"value": 3}`}}, Scoring: Scoring{Metric: DefaultMetric}}
	outputs, err := p.Caller(nil, []constraint.Constraint{limit})(t.Context(), nil, 1, 0)
	if err != nil || !slices.Equal(outputs, []float64{3, 3}) {
		t.Errorf("got %v, %v", outputs, err)
	}
}
