package problems

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

func (s *simulator) ownStart() []float64 { return slices.Clone(s.x0) }

// leastChecked is the smallest budget that has room for checks.
const leastChecked = 20

// load makes sure that the simulator keeps the promises that runs rest on.
func (s *simulator) load(ctx context.Context, p *Problem, _ *Minimum) error {
	if p.X0 = s.ownStart(); p.polytope != nil {
		copy(p.X0, p.anchor)
	}
	d := p.dispatcher
	if d == nil {
		d = newDispatcher(ctx, p, 1)
		defer func() { _ = d.Close() }() // it has no journal that could fail
	}
	points, samples := trialPoints(p), scoring(false, 3)
	seeds := []uint64{samples.Seed(0), samples.Seed(1), samples.Seed(2)}
	if d.budgetBelow(leastChecked) {
		return nil
	}
	if !p.options.Independent {
		check := s.checkSeeding
		if d.budgetBelow(smallBudget) {
			check = s.checkSeedingBriefly
		}
		if d.replayFailure(p.X0, seeds[0]) {
			d.failures.barred[bitsOf(p.X0)] = true
			d.count(0, 1)
			return nil
		}
		err := check(d, points, seeds)
		if isCrash(err) && d.failures != nil && d.failures.proven { // the start has values, and lies at an edge
			return d.fail(points[len(points)-1], seeds[1], errors.Unwrap(err))
		} else if isCrash(err) && d.failures != nil { // the start may be the one point that is not allowed
			d.failures.barred[bitsOf(p.X0)] = true
			return d.fail(p.X0, seeds[0], errors.Unwrap(err))
		} else if err != nil {
			return err
		}
	}
	if d.budgetBelow(smallBudget) {
		seeds = seeds[:1]
	}
	if s.exact { // a single run would otherwise ask for it only after its whole budget
		if _, err := d.askSimulator(s, []question{{wantExact, points[:1], seeds[:1]}}); err != nil {
			return err
		}
	}
	if s.residuals > 0 {
		return s.checkResiduals(d, points, seeds)
	}
	return nil
}

// checkResiduals makes sure that residuals come, and that their squares sum to
// the values, apart from one constant.
func (s *simulator) checkResiduals(d *Dispatcher, points [][]float64, seeds []uint64) error {
	p := d.problem
	var questions []question
	for j := range points {
		for i := range seeds {
			questions = append(questions, question{wantResiduals, points[j : j+1], seeds[i : i+1]}, question{wantValues, points[j : j+1], seeds[i : i+1]})
		}
	}
	if p.options.Independent { // it need not give the same noise twice
		questions = questions[:1]
	}
	answers, err := d.askSimulator(s, questions)
	if err != nil {
		return err
	}
	var values, sums []float64
	for i := 1; i < len(answers); i += 2 {
		sums = append(sums, kernel.Dot(answers[i-1], answers[i-1]))
		values = append(values, answers[i][0])
	}
	for i := range values {
		size := max(math.Abs(values[0]), math.Abs(values[i]), sums[0], sums[i])
		if math.Abs(values[i]-sums[i]-(values[0]-sums[0])) > 1e-5*size { // it may work in single precision
			return usage.Errorf("the residuals of simulator %s do not fit its values: their squares sum to %v and %v where it gave %v and %v.\n"+
				"A value must be that sum on the same seed, plus a constant at most", p.Name, sums[0], sums[i], values[0], values[i])
		}
	}
	return nil
}

// checkSeeding makes sure that a value depends on its point and its seed alone.
func (s *simulator) checkSeeding(d *Dispatcher, points [][]float64, seeds []uint64) error {
	p := d.problem
	plain, reversed := question{wantValues, points, seeds}, question{wantValues, slices.Clone(points), slices.Clone(seeds)}
	slices.Reverse(reversed.points)
	slices.Reverse(reversed.seeds)
	answers, err := d.askSimulator(s, []question{plain}) // alone, so that a start that fails costs one call
	if err != nil {
		return err
	}
	repeats, err := d.askSimulator(s, []question{plain, reversed})
	if err != nil {
		return err
	}
	answers = append(answers, repeats...)
	slices.Reverse(answers[2])
	for i, first := range answers[0] {
		if again := answers[1][i]; differ(first, again, 0) {
			return ignoresSeed(p, first, again)
		}
	}
	for i, first := range answers[0] {
		if moved := answers[2][i]; differ(first, moved, positionRounding) {
			return dependsOnOrder(p, first, moved)
		}
	}
	d.remember(plain, answers[0])
	return nil
}

// checkSeedingBriefly takes four calls. The start comes twice on one seed, at other
// places among both the points and the seeds.
func (s *simulator) checkSeedingBriefly(d *Dispatcher, points [][]float64, seeds []uint64) error {
	start, near := points[0], points[len(points)-1]
	questions := []question{{wantValues, [][]float64{start}, seeds[:2]}, {wantValues, [][]float64{near, start}, seeds[1:2]}}
	var answers []float64
	for _, q := range questions { // one by one, so that a start that fails costs one call
		answer, err := d.askSimulator(s, []question{q})
		if err != nil {
			return err
		}
		d.remember(q, answer[0])
		answers = append(answers, answer[0]...)
	}
	if !differ(answers[1], answers[3], positionRounding) {
		return s.lookForNoise(d, near, []uint64{seeds[2], seeds[0]})
	}
	again, err := d.askSimulator(s, questions[:1])
	if err != nil {
		return err
	} else if differ(answers[1], again[0][1], 0) {
		return ignoresSeed(d.problem, answers[1], again[0][1])
	}
	return dependsOnOrder(d.problem, answers[1], answers[3])
}

// lookForNoise tries more seeds at a point, while it is open whether the simulator has noise.
func (s *simulator) lookForNoise(d *Dispatcher, x []float64, seeds []uint64) error {
	for i := 0; i < len(seeds) && s.outputs == nil && !d.memory.noisy() && !d.memory.noiseFree(); i++ {
		q := question{wantValues, [][]float64{x}, seeds[i : i+1]}
		answer, err := d.askSimulator(s, []question{q})
		if err != nil {
			return err
		}
		d.remember(q, answer[0])
	}
	return nil
}

// positionRounding is the share of a value by which vector code may round it otherwise
// at another place in a request.
const positionRounding = 1e-9

const seedingAdvice = "so every difference would be noise.\n" +
	"Take all randomness from the seed, afresh at each point, or accept this with `common_random_numbers: false`"

func ignoresSeed(p *Problem, first, again float64) error {
	return usage.Errorf("simulator %s ignores its seed: the same request gave %v and then %v, %s", p.Name, first, again, seedingAdvice)
}

func dependsOnOrder(p *Problem, first, moved float64) error {
	return usage.Errorf("simulator %s depends on the order of a request: one point and seed gave %v and then %v, %s",
		p.Name, first, moved, seedingAdvice)
}

// trialPoints returns the start and a point beside it, within the bounds.
func trialPoints(p *Problem) [][]float64 {
	box := Instance{Problem: solver.Problem{X0: p.X0, Lower: p.options.Lower, Upper: p.options.Upper, Integer: p.options.Integer}}
	if p.polytope != nil {
		box.problem, box.Linear = p, p.polytope.Rows
	}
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
