package solve

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

const (
	// A change in x or F below this share of its size is next to none.
	negligibleShare = 1e-4
	// fewIterations is too few for a method to have found its way.
	fewIterations = 5
)

// warnings say what is wrong with a run that ended with a status, and the likely cause.
func (s *solving) warnings(status study.Status) []string {
	switch status {
	case Interrupted, study.Failed:
		return []string{s.cutShortWarning()}
	case study.Diverged:
		return []string{s.divergedWarning()}
	case study.Infeasible:
		return []string{"no point was found that meets the constraints, so x is the nearest one. Loosen them, widen the ranges, or raise --budget"}
	case BudgetTooSmall, NoReport:
		return []string{s.noIterateWarning(status)}
	}
	if s.answer.x == nil {
		return []string{"the budget had no room to score x. Raise --budget"}
	}
	warnings := s.rareEventWarnings()
	if finding := s.finding(); finding != "" {
		warnings = append(warnings, finding+". "+s.likelyCause())
	}
	if s.answer.missing > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the %d samples that score the answer were NaN, and %d at the start; each value is the mean of the others",
			s.answer.missing, s.samples, s.start.missing))
	}
	return warnings
}

func (s *solving) cutShortWarning() string {
	text := "the run was cut short, so x is the method's best so far, and has not been scored"
	switch {
	case s.stage != Scoring && s.result.Iterations == 0:
		text = "the run was cut short before its first iterate, so x is the start"
	case s.stage != Scoring:
	case slices.Equal(s.projected(s.iterates.last), s.instance.X0):
		text = "scoring was cut short. The method had ended, and x has not moved from the start"
	default:
		text = "scoring was cut short. The method had ended, so x is its answer, but it has not been compared with the start"
	}
	if s.options.Journal != "" {
		return text + ". The same command goes on from the journal"
	}
	return text
}

func (s *solving) divergedWarning() string {
	text := fmt.Sprintf("the run diverged, so x is its last good iterate, whose value is %.6g against %.6g at the start. ",
		s.lastGood.value, s.start.value)
	if slices.Equal(s.lastGood.x, s.start.x) {
		text = "the run diverged, and no iterate that was kept is better than the start, so x is the start. "
	}
	switch step := s.axisInUse(study.Step); {
	case !number.Finite(s.start.value):
		return text + badStartCause
	case s.dispatcher != nil && len(s.dispatcher.Failures()) > 0:
		return text + "This method cannot go round calls that fail: try the default method"
	case step != "" && s.result.Iterations > 0:
		return text + fmt.Sprintf("The step is probably too long: try a smaller %s, or set lower and upper", step)
	}
	return text + notFiniteCause
}

func (s *solving) noIterateWarning(status study.Status) string {
	budget := s.budget
	advice := "Raise --budget"
	if s.result.Needed > s.job.Target.Problem.Budget {
		advice = fmt.Sprintf("The method wanted %d evaluations for its first iteration alone: raise --budget to many times that", s.result.Needed)
	}
	switch {
	case status == BudgetTooSmall:
		return fmt.Sprintf("a budget of %d is too small for one iteration, so x is the start. %s", budget, advice)
	case s.result.Stop == solver.StopBudgetTooSmall:
		return "the method reached the end of the budget without calling report, so x is the start. " +
			"Have it report each iterate; if it does, raise --budget"
	}
	return "the method ended without calling report, so x is the start. Have it report each iterate, or at least its answer"
}

// gain returns by how much the answer is better than the start, and the margin of
// that at 95%. Both were scored on the same samples, so it compares block by block.
func (s *solving) gain() (gain, margin float64) {
	gain = s.goal().Turn(s.start.value - s.answer.value)
	if !s.problem.Estimated || s.dispatcher != nil && s.dispatcher.NoiseFree() {
		return gain, 0
	}
	if len(s.start.blocks) < 2 || len(s.answer.blocks) < 2 {
		return gain, math.Inf(1)
	}
	differences := slices.Clone(s.start.blocks)
	for i, v := range s.answer.blocks {
		differences[i] -= v
	}
	return gain, stats.MedianError([]stats.Blocked{{Value: gain, Blocks: differences}}).Margin()
}

// finding says what is wrong with the answer, or returns "" if it is clearly better than the start.
func (s *solving) finding() string {
	gain, margin := s.gain()
	values := fmt.Sprintf("its value is %.6g against %.6g", s.answer.value, s.start.value)
	switch {
	case slices.Equal(s.answer.x, s.start.x):
		return "x has not moved from the start"
	case !number.Finite(s.start.value), !problems.Feasible(s.start.verdicts): // any usable answer is better
		return ""
	case s.hardlyMoved() && math.Abs(gain) <= negligibleShare*math.Abs(s.start.value):
		return "x has hardly moved from the start"
	case math.Abs(gain) < negligibleShare*min(math.Abs(s.start.value), 100*s.start.standardError):
		// Shared samples can show such a gain clearly, though it is of no use.
		return "the answer is hardly different from the start: " + values
	case gain > margin:
		return ""
	case gain < -margin:
		return "the answer is worse than the start: " + values
	case margin > 0 && number.Finite(margin):
		values += fmt.Sprintf(", and the difference is uncertain by %.3g", margin)
	}
	return "the answer is not clearly better than the start: " + values
}

func (s *solving) hardlyMoved() bool {
	for i, from := range s.start.x {
		size := math.Abs(from)
		if s.instance.Scale != nil {
			size = s.instance.Scale[i]
		} else if size == 0 {
			size = 1
		}
		if math.Abs(s.answer.x[i]-from) > negligibleShare*size {
			return false
		}
	}
	return true
}

const (
	badStartCause  = "The value at the start is not finite: give an x0 at which the problem is defined"
	notFiniteCause = "The method met values that are huge or not finite: set lower and upper to keep x where the problem is defined"
)

// likelyCause explains a finding, from the most telling sign to the least.
func (s *solving) likelyCause() string {
	gain, margin := s.gain()
	step, wider := s.axisInUse(study.Step), "give the size of a meaningful change in x as scale"
	if radius := s.axisInUse(study.Radius); radius != "" {
		wider = "try a far larger " + radius + ", or the default method"
	}
	switch {
	case !number.Finite(s.start.value):
		return badStartCause
	case s.witness.values == 0:
		return "The method asked for no values"
	case s.witness.flat():
		return "The points that the method compared mostly had the very same value, as rounding, counts, thresholds or large units cause: " + wider
	case s.witness.notFinite > 0:
		return notFiniteCause
	case s.samples == 1 && !s.hardlyMoved():
		return "One scoring sample cannot tell two points apart: raise score_samples"
	case gain < -margin && step != "" && !s.instance.Independent:
		return "The step is probably too long: try a smaller " + step
	case s.instance.Independent:
		return "The points do not share their noise, which then hides the differences between them: raise --budget, or " + wider
	case s.result.Iterations < fewIterations && s.result.Stop == solver.StopBudget:
		return fmt.Sprintf("The budget had room for only %s: raise --budget", number.Count(int(s.result.Iterations), "iteration"))
	case s.heldByBounds():
		return "The start lies on a bound, and may be the best point within the bounds: check lower, upper and goal"
	case s.hardlyMoved() && step != "":
		return "The step is probably too short for the units of x: try a larger " + step
	case gain > 0 && margin > 0 && !s.hardlyMoved():
		return "The gain is small beside the noise: raise --budget to widen it, and score_samples to measure it"
	}
	return "The start may be near an optimum already, or the method's steps do not suit the problem: try another x0, or " + wider
}

// heldByBounds reports whether a coordinate has stayed on a bound.
func (s *solving) heldByBounds() bool {
	for _, bounds := range [][]float64{s.instance.Lower, s.instance.Upper} {
		for i, bound := range bounds {
			if s.start.x[i] == bound && s.answer.x[i] == bound {
				return true
			}
		}
	}
	return false
}

// axisInUse returns the name of the run's axis that has a role, or "".
func (s *solving) axisInUse(role study.Role) string {
	name := s.job.Target.NameOf(role)
	if _, has := s.job.SolverParams()[name]; has {
		return name
	}
	return ""
}

// failureWarnings names the points at which a simulator crashed or hung.
func (s *solving) failureWarnings(failures []problems.Failure) []string {
	if len(failures) == 0 {
		return nil
	}
	const shown = 3
	var places []string
	for _, f := range failures {
		place := strings.Trim(fmt.Sprintf("%.6g", f.X), "[]")
		if s.problem.Variables != nil {
			place = s.problem.Variables.At(f.X).String()
		}
		what := "crashed"
		if f.TimedOut {
			what = "timed out"
		}
		places = append(places, what+" at ("+place+")")
	}
	if places = slices.Compact(places); len(places) > shown {
		places = append(places[:shown], "failed at "+number.Count(len(places)-shown, "more point"))
	}
	text := "the simulator " + number.List(places) + ". Those calls count as not allowed"
	if i := slices.IndexFunc(failures, func(f problems.Failure) bool { return f.Message != "" && !f.TimedOut }); i >= 0 {
		text += ". In one, " + strings.TrimSpace(s.job.Target.Secrets.Hide(failures[i].Message))
	}
	return []string{text}
}
