package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// A stepRule judges the tuning seeds of a winner against those at another α, and
// says what it counted.
type stepRule func(e *evidence, tuned, other []study.Run) (holds bool, note string)

// steps adds a part for each method, which sets its winner against the same
// configuration with α times a factor.
func (t trial) steps(methods []string, name string, factor float64, rule stepRule) {
	for _, method := range methods {
		part := Part{Rule: method + ": " + name, Measure: "gap on the tuning seeds"}
		if o := t.step(&part, method, factor, rule); o != nil {
			part.Verdict, part.Note = o.verdict, o.note
		}
		t.claim.Parts = append(t.claim.Parts, part)
	}
}

func (t trial) step(part *Part, method string, factor float64, rule stepRule) *obstacle {
	table, winner, o := t.pick(side{method, ""})
	if o != nil {
		return o
	}
	alpha := func(config int) float64 {
		v, _ := table.Series.Params(config).Get(study.Step.PaperName())
		return v.Num
	}
	line := table.Line(winner, study.Step.PaperName())
	i := slices.IndexFunc(line, func(c int) bool { return alpha(c) == factor*alpha(winner) })
	if i < 0 {
		return &obstacle{Inconclusive, "the grid lacks α = " + number.Exact(factor*alpha(winner), true)}
	}
	seeds := study.Seeds{Tune: t.study.Seeds.Tune}
	tuned, other := t.runs(table, winner, seeds), t.runs(table, line[i], seeds)
	if len(tuned) < seeds.Tune || len(other) < seeds.Tune {
		t.need("tune")
		return &obstacle{NotTested, "tuning seeds are missing"}
	}
	part.Steps = &Steps{alpha(winner), alpha(line[i]), t.measured(finalGap, tuned), t.measured(finalGap, other)}
	holds, note := rule(t.evidence, tuned, other)
	if part.Verdict, part.Note = NotReproduced, note; holds {
		part.Verdict = Reproduced
	}
	return nil
}

func startsWorseEndsBetter(e *evidence, tuned, smaller []study.Run) (bool, string) {
	worse, better := 0, 0
	for i, r := range tuned {
		if slices.ContainsFunc(r.Trace, func(point study.Point) bool {
			return point.Evals <= share(e.problem.Budget, 20) && e.scale.Below(pointAt(smaller[i], point.Evals).Value, point.Value)
		}) {
			worse++
		}
		if e.scale.Below(r.Value, smaller[i].Value) {
			better++
		}
	}
	n := len(tuned)
	return worse == n && better == n, fmt.Sprintf("starts worse on %d/%d, ends better on %d/%d", worse, n, better, n)
}

func unstable(e *evidence, _, larger []study.Run) (bool, string) {
	diverged, above := 0, 0
	for _, r := range larger {
		if math.IsInf(r.Value, 1) {
			diverged++
		} else if e.scale.Below(pointAt(r, 0).Value, r.Value) {
			above++
		}
	}
	n := len(larger)
	return diverged+above > 0, fmt.Sprintf("diverges on %d/%d, ends above the start on %d/%d", diverged, n, above, n)
}
