package problems

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
)

// simulatorVersion goes up with any change to the seeds or the scores of simulators.
const simulatorVersion = "2"

// A Simulator is a program that gives sampled values, as docs/protocol.md describes.
type Simulator struct {
	Name    string
	Command []string
	Dir     string        // its working folder
	Timeout time.Duration // for each call; 0 for none
	// Version identifies its code, and Inputs holds the versions of the parts of that.
	Version string
	Inputs  map[string]string

	// Call, if set, starts the command for one value and its limited outputs, in place of the protocol. worker
	// tells apart the calls that go on side by side.
	Call func(ctx context.Context, x []float64, seed uint64, worker int) ([]float64, error)

	// Variables name the coordinates. They take the place of X0, and of the bounds and
	// the integers of the Options.
	Variables    study.Variables
	X0           []float64
	Constraints  []constraint.Constraint
	Batch0       int // the first batch; at least 2
	ScoreSamples int // how many samples a score is the mean of

	// Exact says that it also gives its noise-free value, which then serves as the score.
	Exact bool
	// Residuals is the length of the vector that it can give in place of a value,
	// or 0. The value is the sum of its squares, plus a constant.
	Residuals int
}

// MaxResiduals is the longest residual vector of a simulator, which fits in one message.
const MaxResiduals = 1 << 20

// FromSimulator returns a simulator's problem. No process starts before Load.
func FromSimulator(s Simulator, o Options) (*Problem, error) {
	if s.Variables != nil {
		s.X0, o = layOut(s.Variables, o)
	}
	if len(s.Command) == 0 || len(s.X0) == 0 || s.Batch0 < 2 || s.ScoreSamples < 1 {
		return nil, usage.Errorf("a simulator needs a command, x0, a first batch of at least 2, and samples to score on")
	}
	if s.Residuals < 0 || s.Residuals > MaxResiduals {
		return nil, usage.Errorf("a simulator can have at most %d residuals", MaxResiduals)
	}
	source := &simulator{command: child.Command{Args: s.Command, Dir: s.Dir, Timeout: s.Timeout}, call: s.Call,
		x0: slices.Clone(s.X0), exact: s.Exact, residuals: s.Residuals, legend: legendOf(s.Variables), variables: s.Variables}
	p := &Problem{Name: s.Name, Kind: "simulator", Estimated: !s.Exact, Terms: s.Residuals, scoreSamples: s.ScoreSamples,
		Description: fmt.Sprintf("`%s`, scored on %d samples", source.command, s.ScoreSamples),
		D:           len(s.X0), Batch0: s.Batch0, Budget: 2000 * int64(len(s.X0)), Variables: s.Variables, constraints: s.Constraints,
		Inputs: map[string]string{"the numerics of simulators": simulatorVersion,
			"x0 of " + s.Name:            digest.Of(s.X0),
			"batch0 of " + s.Name:        fmt.Sprint(s.Batch0),
			"score_samples of " + s.Name: fmt.Sprint(s.ScoreSamples)}}
	maps.Copy(p.Inputs, s.Inputs)
	identity := []any{p.Kind, simulatorVersion, s.Version, s.X0, s.Batch0, s.ScoreSamples}
	if s.Variables != nil {
		p.Inputs["the variables of "+s.Name] = source.meaning()
		identity = append(identity, "variables", source.meaning())
	}
	for _, c := range s.Constraints {
		p.Inputs["the constraint "+c.Text+" of "+s.Name] = "true"
	}
	source.server, source.outputs = source, outputsOf(s.Constraints)
	if source.outputs != nil && (s.Exact || s.Residuals > 0) {
		return nil, usage.Errorf("a constraint on an output, such as %s, cannot go with `exact` or `residuals`", source.outputs[0])
	}
	if s.Call != nil {
		identity = append(identity, "started for each call")
	}
	if s.Exact {
		p.Description = fmt.Sprintf("`%s`, scored on its noise-free value", source.command)
		p.Inputs["exact of "+s.Name] = "true"
		identity = append(identity, "exact")
	}
	if s.Residuals > 0 {
		p.Description += fmt.Sprintf(", with %d residuals", s.Residuals)
		p.Inputs["residuals of "+s.Name] = fmt.Sprint(s.Residuals)
		identity = append(identity, "residuals", s.Residuals)
	}
	return p.finish(o, source, identity...)
}

type simulator struct {
	command   child.Command
	server    any    // is the same for the problems that one process can serve
	member    string // the name that a suite knows the problem by, or empty
	x0        []float64
	exact     bool
	residuals int

	variables study.Variables // or nil
	legend    string          // their JSON in a request

	call    func(ctx context.Context, x []float64, seed uint64, worker int) ([]float64, error) // or nil
	workers workerNumbers
	outputs []string // the one of each limit
}

func (s *simulator) traits() Traits {
	return Traits{UsersCode: true, Child: true, Residuals: s.residuals}
}

func (*simulator) cost(_ *Problem, points int64, _ bool) int64 { return points * 10_000_000 }

func (s *simulator) check(*Problem) error { return s.command.Check() }

func (s *simulator) open(ctx context.Context, _ *Problem) evaluator { return s.client(ctx) }

func (s *simulator) client(ctx context.Context) *simulatorEvaluator {
	return &simulatorEvaluator{simulator: s, ctx: ctx, places: map[string]int{}}
}
