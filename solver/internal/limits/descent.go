package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// hair is how far a descent aims inside each limit, in units, so that rounding does not break it.
	hair = 1e-11
	// firstLength is that of the first step, in units.
	firstLength = 0.3
	// A descent ends after mostFailures steps in a row, each of up to mostTrials lengths.
	mostFailures, mostTrials = 3, 6
)

// A descent minimises the first of some smooth outputs while the others are at most 0. It is
// sequential quadratic programming, with Powell's damped BFGS update and his line search (1978).
type descent struct {
	// region has the Units that slopes and steps are measured in. A fixed coordinate has 0.
	region *polytope.Polytope
	// outputs returns nil for a point that has none.
	outputs func(x []float64) []float64
	// slopes returns the gradient of each output, or nil to end the descent. It is told the
	// length of the last step.
	slopes func(at sample, length float64) [][]float64

	sample
	gradients [][]float64
	hessian   []float64 // of the Lagrangian; nil at first
	penalties []float64 // by limit
}

// run takes up to so many steps from x, which must be in the region, and returns where it ends.
func (d *descent) run(x []float64, steps int) []float64 {
	if d.sample = (sample{x, d.outputs(x)}); d.y == nil {
		return x
	}
	d.penalties = make([]float64, len(d.y)-1)
	var move, multipliers []float64
	for length, failures := firstLength, 0; steps > 0 && failures < mostFailures; steps-- {
		gradients := d.slopes(d.sample, length)
		if gradients == nil {
			break
		}
		if move != nil {
			d.learn(move, gradients, multipliers)
		}
		d.gradients = gradients
		if move, multipliers = d.direction(max(1, 3*length)); move != nil && d.advance(move, multipliers) {
			length, failures = vec.Norm(move), 0
			continue
		}
		if move, length, failures = nil, length/100, failures+1; failures > 1 {
			d.hessian = nil
		}
	}
	d.restore()
	return d.x
}

// direction returns the best move within a reach, and the multipliers of the limits. Where
// their tangents leave no room, it goes a part of the way to them. It returns nil if it fails.
func (d *descent) direction(reach float64) (move, multipliers []float64) {
	if d.hessian == nil {
		d.hessian = diagonal(len(d.x), cmp.Or(vec.Norm(d.gradients[0]), 1)/firstLength)
	}
	for _, share := range []float64{1, 0.9, 0.5, 0.1, 0.01, 0} {
		if move, multipliers = d.solve(d.hessian, d.gradients[0], reach, share); move != nil {
			break
		}
	}
	return move, multipliers
}

func diagonal(n int, entry float64) []float64 {
	matrix := make([]float64, n*n)
	for i := range n {
		matrix[i*n+i] = entry
	}
	return matrix
}

// solve minimises a quadratic among the moves that, by the tangents, remove a share of each
// excess. In the coordinates of the Hessian's factor that is to find a nearest point.
func (d *descent) solve(hessian, gradient []float64, reach, share float64) (move, multipliers []float64) {
	var factor linalg.Cholesky
	if !factor.Factor(hessian, len(d.x)) {
		return nil, nil
	}
	rows := d.rows(reach, share)
	for _, r := range rows {
		factor.SolveLower(r.A)
	}
	move = slices.Clone(gradient)
	vec.Divide(move, -1)
	factor.SolveLower(move)
	multipliers = polytope.New(len(move), rows, nil, nil, nil, nil).Multipliers(move)
	if factor.SolveUpper(move); multipliers == nil || !vec.Finite(move...) {
		return nil, nil
	}
	return move, multipliers[:len(d.penalties)]
}

// rows returns what a move must meet: first the limits, and then the region.
func (d *descent) rows(reach, share float64) (rows []polytope.Row) {
	for k, gradient := range d.gradients[1:] {
		excess := d.excess(d.y, k)
		if vec.Norm(gradient) == 0 { // no move helps
			excess = 0
		} else if excess > 0 {
			excess *= share
		}
		rows = append(rows, polytope.Row{A: slices.Clone(gradient), Low: math.Inf(-1), High: -excess})
	}
	for _, r := range d.region.Rows {
		sum, _ := r.Sum(d.x)
		a := slices.Clone(r.A)
		for i, unit := range d.region.Units {
			a[i] *= unit
		}
		rows = append(rows, polytope.Row{A: a, Low: min(r.Low-sum, 0), High: max(r.High-sum, 0)})
	}
	for i, unit := range d.region.Units {
		if unit > 0 {
			a := make([]float64, len(d.x))
			a[i] = 1
			rows = append(rows, polytope.Row{A: a, Low: max((d.region.Lower[i]-d.x[i])/unit, -reach), High: min((d.region.Upper[i]-d.x[i])/unit, reach)})
		}
	}
	return rows
}

// excess returns by how much some outputs pass the aim inside limit k.
func (d *descent) excess(y []float64, k int) float64 {
	return y[1+k] + float64(hair*vec.Norm(d.gradients[1+k]))
}

func (d *descent) merit(y []float64) float64 {
	if y == nil {
		return math.Inf(1)
	}
	merit := y[0]
	for k, penalty := range d.penalties {
		merit += float64(penalty * max(d.excess(y, k), 0))
	}
	return merit
}

// advance shortens a move until it lowers the merit, and reports whether it has made it.
func (d *descent) advance(move, multipliers []float64) bool {
	for k, m := range multipliers {
		d.penalties[k] = max(1.5*m, (d.penalties[k]+m)/2)
	}
	tangents := slices.Clone(d.y)
	for k, gradient := range d.gradients {
		tangents[k] += kernel.Dot(gradient, move)
	}
	merit := d.merit(d.y)
	promised := merit - d.merit(tangents)
	for trial := 0; trial < mostTrials && promised > 1e-15*math.Abs(merit) && vec.Norm(move) > hair/10; trial++ {
		next := d.after(move)
		gain := merit - d.merit(next.y)
		if gain > 0.01*promised {
			d.sample = next
			return true
		}
		shorter := min(2*(1-gain/promised), 10) // to the lowest point of a parabola
		vec.Divide(move, shorter)
		promised /= shorter
	}
	return false
}

// after returns the sample that a move leads to.
func (d *descent) after(move []float64) sample {
	x := slices.Clone(d.x)
	for i, unit := range d.region.Units {
		x[i] += float64(unit * move[i])
	}
	if !d.region.Project(x) {
		return sample{}
	}
	return sample{x, d.outputs(x)}
}

// learn updates the Hessian by the gradients after a move.
func (d *descent) learn(move []float64, gradients [][]float64, multipliers []float64) {
	n := len(move)
	change, expected := make([]float64, n), make([]float64, n)
	for k, weight := range slices.Concat([]float64{1}, multipliers) {
		kernel.Axpy(change, weight, gradients[k], change)
		kernel.Axpy(change, -weight, d.gradients[k], change)
	}
	for i := range expected {
		expected[i] = kernel.Dot(d.hessian[i*n:][:n], move)
	}
	const least = 0.2 // of the expected curvature, so that the Hessian stays positive
	curvature, seen := kernel.Dot(move, expected), kernel.Dot(move, change)
	if seen < least*curvature {
		kept := (1 - least) * curvature / (curvature - seen)
		kernel.Axpy(change, (1-kept)/kept, expected, change)
		vec.Divide(change, 1/kept)
		seen = least * curvature
	}
	for i := range n {
		row := d.hessian[i*n:][:n]
		kernel.Axpy(row, change[i]/seen, change, row)
		kernel.Axpy(row, -expected[i]/curvature, expected, row)
	}
}

// restorings is how many points restore may try.
const restorings = 3

// restore returns inside the limits, which steps near from outside, by going ever further
// beyond their tangents.
func (d *descent) restore() {
	for _, share := range [restorings]float64{1.05, 1.5, 3} {
		if d.gradients == nil || d.violation() == 0 {
			return
		}
		if move, _ := d.solve(diagonal(len(d.x), 1), make([]float64, len(d.x)), 1, share); move != nil {
			if next := d.after(move); next.y != nil && next.violation() < d.violation() {
				d.sample = next
			}
		}
	}
}
