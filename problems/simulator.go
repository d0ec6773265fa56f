package problems

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// simulatorVersion goes up with any change to the seeds or the scores of simulators.
const simulatorVersion = "1"

// A Simulator is a program that gives sampled values, as docs/protocol.md describes.
type Simulator struct {
	Name    string
	Command []string
	Dir     string        // its working folder
	Timeout time.Duration // for each answer; 0 for none
	// Version identifies its code, and Inputs holds the versions of the parts of that.
	Version string
	Inputs  map[string]string

	X0           []float64
	Batch0       int // the first batch; at least 2
	ScoreSamples int // how many samples a score is the mean of
}

// FromSimulator returns a simulator's problem. No process starts before Load.
func FromSimulator(s Simulator, o Options) (*Problem, error) {
	if len(s.Command) == 0 || len(s.X0) == 0 || s.Batch0 < 2 || s.ScoreSamples < 1 {
		return nil, usage.Errorf("a simulator needs a command, x0, a first batch of at least 2, and samples to score on")
	}
	source := &simulator{child.Command{Args: s.Command, Dir: s.Dir, Timeout: s.Timeout}, slices.Clone(s.X0)}
	p := &Problem{Name: s.Name, Kind: "simulator", Estimated: true, scoreSamples: s.ScoreSamples,
		Description: fmt.Sprintf("`%s`, scored on %d samples", source.command, s.ScoreSamples),
		D:           len(s.X0), Batch0: s.Batch0, Budget: 2000 * int64(len(s.X0)),
		Inputs: map[string]string{"the numerics of simulators": simulatorVersion,
			"x0 of " + s.Name:            digest.Of(s.X0),
			"batch0 of " + s.Name:        fmt.Sprint(s.Batch0),
			"score_samples of " + s.Name: fmt.Sprint(s.ScoreSamples)}}
	maps.Copy(p.Inputs, s.Inputs)
	return p.finish(o, source, p.Kind, simulatorVersion, s.Version, s.X0, s.Batch0, s.ScoreSamples)
}

type simulator struct {
	command child.Command
	x0      []float64
}

func (*simulator) traits() Traits { return Traits{UsersCode: true} }

func (*simulator) cost(_ *Problem, points int64, _ bool) int64 { return points * 10_000_000 }

func (s *simulator) check(*Problem) error { return s.command.Check() }

func (s *simulator) open(ctx context.Context, _ *Problem) evaluator {
	return &simulatorEvaluator{simulator: s, ctx: ctx, places: map[string]int{}}
}

// load makes sure that a value depends on its point and its seed alone.
func (s *simulator) load(ctx context.Context, p *Problem, _ *Minimum) error {
	if p.X0 = slices.Clone(s.x0); p.options.Independent {
		return nil
	}
	e := s.open(ctx, p).(*simulatorEvaluator)
	defer func() { _ = e.close() }()
	points, samples := trialPoints(p), scoring(false, 3)
	seeds := []uint64{samples.Seed(0), samples.Seed(1), samples.Seed(2)}
	var answers [3][]float64
	for i := range answers {
		if i == 2 {
			slices.Reverse(points)
			slices.Reverse(seeds)
		}
		values, err := e.ask(slices.Concat(points...), seeds)
		if err != nil {
			return fmt.Errorf("simulator %s: %w", p.Name, err)
		}
		answers[i] = slices.Clone(values)
	}
	slices.Reverse(answers[2])
	const advice = "so every difference would be noise.\n" +
		"Take all randomness from the seed, afresh at each point, or accept this with `common_random_numbers: false`"
	for i, first := range answers[0] {
		if again := answers[1][i]; differ(first, again, 0) {
			return usage.Errorf("simulator %s ignores its seed: the same request gave %v and then %v, %s", p.Name, first, again, advice)
		}
	}
	for i, first := range answers[0] {
		if moved := answers[2][i]; differ(first, moved, 1e-9) { // vector code may round by position
			return usage.Errorf("simulator %s depends on the order of a request: one point and seed gave %v and then %v, %s",
				p.Name, first, moved, advice)
		}
	}
	return nil
}

// trialPoints returns the start and a point beside it, within the bounds.
func trialPoints(p *Problem) [][]float64 {
	box := Instance{Problem: solver.Problem{X0: p.X0, Lower: p.options.Lower, Upper: p.options.Upper, Integer: p.options.Integer}}
	box.Project(p.X0)
	for _, step := range []float64{1e-6, -1e-6} {
		near := slices.Clone(p.X0)
		for i, v := range near {
			near[i] += float64(step * max(1, math.Abs(v)))
		}
		if box.Project(near); !slices.Equal(near, p.X0) {
			return [][]float64{p.X0, near}
		}
	}
	return [][]float64{p.X0}
}

func differ(a, b, tolerance float64) bool {
	if a == b || math.IsNaN(a) && math.IsNaN(b) {
		return false
	}
	return !(math.Abs(a-b) <= tolerance*max(1, min(math.Abs(a), math.Abs(b))))
}
