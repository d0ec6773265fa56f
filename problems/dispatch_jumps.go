package problems

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/solver"
)

// A few equal repeats do not show that a code has no rare cost, and more would be wasted
// on one that has none. But each new point can try a new seed for nothing. A rare cost
// then shows as a jump from the nearest point, which one repeat tells from a steep slope.

const (
	// A call is compared with the last recentCalls, once there are leastRecent.
	recentCalls, leastRecent = 32, 8
	// A jump is clear if it is this many times steeper than any of theirs. The last check needs less.
	clearJump, likelyJump = 4, 2
	// One call in callsForCheck may repeat the answer, and one a jump, up to mostJumpChecks.
	callsForCheck, mostJumpChecks = 50, 20
	// A method that asks for manySamples at a point is looking for something rare. The first time,
	// it gets as many repeats as the answer does.
	manySamples = 100
)

// A sighting is a call at a new point.
type sighting struct {
	x, values []float64
	samples   solver.Samples // its one
	seed      uint64
	slope     float64 // from the nearest earlier point on another seed
}

// A suspect is a call that would show whether a jump came from the seed.
type suspect struct {
	check    *request
	x        []float64
	surprise float64 // the jump's slope over the steepest recent one
}

// jumps finds the call that looks the most like noise.
type jumps struct {
	kind      string // of the recent calls
	recent    []sighting
	low, high []float64 // of each coordinate so far
	suspect   suspect   // since the last check
}

// see takes a call of a request.
func (j *jumps) see(r *request, row, column int) {
	now := sighting{x: r.columns[column], values: slices.Clone(r.result(row, column)),
		samples: r.samplesOf(column, row, row+1), seed: r.seed(row, column)}
	if j.kind != r.kind {
		j.kind, j.recent = r.kind, nil
	}
	j.widen(now.x)
	var nearest sighting
	distance, steepest := math.Inf(1), math.SmallestNonzeroFloat64
	for _, s := range j.recent {
		if steepest = max(steepest, s.slope); s.seed == now.seed {
			continue
		}
		if to := j.distance(s.x, now.x); to < distance {
			nearest, distance = s, to
		}
	}
	now.slope = largestGap(nearest.values, now.values) / distance
	if surprise := now.slope / steepest; len(j.recent) >= leastRecent && surprise > j.suspect.surprise {
		higher, lower := now, nearest
		if stats.Mean(higher.values) < stats.Mean(lower.values) {
			higher, lower = lower, higher
		}
		check := &request{Dispatcher: r.Dispatcher, kind: r.kind, samples: lower.samples, width: r.width, ask: r.ask, insistent: true}
		j.suspect = suspect{check, higher.x, surprise}
	}
	j.recent = append(j.recent[max(len(j.recent)+1-recentCalls, 0):], now)
}

func (j *jumps) widen(x []float64) {
	if j.low == nil {
		j.low, j.high = slices.Clone(x), slices.Clone(x)
	}
	for i, v := range x {
		j.low[i], j.high[i] = min(j.low[i], v), max(j.high[i], v)
	}
}

// distance returns the most that two points differ by, as a share of a coordinate's range.
func (j *jumps) distance(a, b []float64) float64 {
	most := math.SmallestNonzeroFloat64
	for i, v := range a {
		if share := math.Abs(v-b[i]) / (j.high[i] - j.low[i]); share > most {
			most = share
		}
	}
	return most
}

// largestGap returns the largest finite difference between two results, or 0.
func largestGap(a, b []float64) (largest float64) {
	for i, v := range a {
		if gap := math.Abs(v - b[i]); number.Finite(gap) {
			largest = max(largest, gap)
		}
	}
	return largest
}

// invite gives a rare cost a chance to show in a request, on a code that seems free of noise.
// A method that sees no noise may keep to one seed, so it gets others in its place.
func (r *request) invite(p *solver.Points) {
	m, count, seed := r.memory, r.samples.To-r.samples.From, r.samples.Seed(r.samples.From)
	switch {
	case !m.seemsNoiseFree():
	case count >= manySamples && !m.sampledMany:
		m.sampledMany, m.repeats = true, max(m.repeats, min(r.repeatsAtOnce(), count))
	case count > 1 || r.streams != nil:
	case seed != m.lastSeed:
		m.lastSeed = seed
	default: // The seed comes from a point, and not from a count, so that a journal serves another budget.
		x := make([]float64, p.Dim)
		p.Copy(x, 0)
		for _, v := range x {
			r.samples.Stream = random.Word(r.samples.Stream, math.Float64bits(v))
		}
	}
}

// repeatsAtOnce returns how many repeats may look for a rare cost at one point.
func (d *Dispatcher) repeatsAtOnce() int { return max(int(d.budget/callsForCheck), 1) }

// checkJump repeats the suspect, if it is more surprising than least.
func (m *memory) checkJump(least float64) error {
	s := m.jumps.suspect
	if m.noisy() || s.surprise <= least {
		return nil
	}
	m.jumps.suspect = suspect{}
	m.jumpChecks++
	return s.check.answer(&solver.Points{Dim: len(s.x), Dense: s.x}, make([]float64, s.check.width))
}

// watchJumps follows a request. It repeats a clear jump, or the steepest if a spot check is overdue.
func (m *memory) watchJumps() error {
	switch {
	case !m.seemsNoiseFree() || m.jumpChecks >= min(m.mostJumpChecks, 1+len(m.first)/callsForCheck):
		return nil
	case len(m.first) >= 2*m.nextSpot && m.jumps.suspect.surprise > 0:
		m.nextSpot = len(m.first) * spotCheckGrowth
		return m.checkJump(0)
	}
	return m.checkJump(clearJump)
}

// CallsForJumps returns the most calls that the Dispatcher may add to those of a method.
func (d *Dispatcher) CallsForJumps() int {
	if d.memory.noisy() {
		return 0
	}
	return d.memory.mostJumpChecks
}

// BeginScoring looks once more for noise that is rare, or shows only at the answer. It may make
// one call, and lets the first samples of the next score be real calls.
func (d *Dispatcher) BeginScoring() error {
	m := d.memory
	if m.noisy() {
		return nil
	}
	m.mostJumpChecks, m.repeats = 0, d.repeatsAtOnce()
	if !m.seemsNoiseFree() { // the method may have kept to one seed
		m.repeats = math.MaxInt
	}
	if d.budget > 0 && d.budget-d.Calls().Total <= 2 { // one each is for the answer and the start
		return nil
	}
	return m.checkJump(likelyJump)
}
