package solver

import (
	"math"
	"slices"
)

// A ladder looks for the scale of one coordinate. It probes at a distance that
// changes tenfold in each round, until that is about the distance to the minimum
// along the coordinate.
type ladder struct {
	coordinate int
	state      ladderState
	first      float64 // the first distance
	distance   float64 // of the next probes
	step       float64 // the scale, as far as it is known

	offset, gain float64 // of the best probe that was clearly better than the start
	largest      float64 // the largest change that probes to both sides have seen
	hinted       bool    // the last probes showed something, but not surely
	rise         float64 // the mean of the last probes to both sides
}

type ladderState int

const (
	widening  ladderState = iota // to both sides, until something shows
	following                    // to the side that is better, while it gets better
	enclosed                     // both sides were worse at once, so the distance may be too large
	finished
)

// A probe is the change in F at an offset, and the size below which that may be noise.
type probe struct{ offset, rise, doubt float64 }

func (p probe) better() bool { return p.rise < -p.doubt }
func (p probe) worse() bool  { return p.rise > p.doubt }

const mostRounds = 16

// scout finds a step for each coordinate, and moves to the best point that this shows.
// It usually takes a tenth of the budget or less, and never much over a quarter.
func (a *autoRun) scout() error {
	var ladders []*ladder
	for i, step := range a.steps {
		if step > 0 {
			ladders = append(ladders, &ladder{coordinate: i, first: step, distance: step, step: step})
		}
	}
	samples := min(max(a.share(0.1)/int64(6*len(ladders)+3), 1), int64(max(64, a.Batch0)))
	if a.Independent || a.Budget >= 100*int64(len(ladders)) {
		samples = max(samples, 2)
	}
	total := 0.0
	for round := range mostRounds {
		active := slices.DeleteFunc(slices.Clone(ladders), func(l *ladder) bool { return !l.wantsProbes(total) })
		size := samples
		if round == 0 { // two samples show whether there is noise
			size = max(samples, min(2, a.share(0.25)/int64(2*len(active)+1)))
			a.quiet = size > 1
		}
		if len(active) == 0 || a.Evals()+size*int64(2*len(active)+1) > a.share(0.25) {
			a.quiet = a.quiet && round > 0
			break
		}
		if err := a.climb(active, size, samples > 1); err != nil {
			return err
		}
		if a.quiet && a.tight() {
			samples = 1
		}
		total = 0
		for _, l := range ladders {
			total += l.gain
		}
	}
	for _, l := range ladders {
		if total > 0 || l.step > l.first {
			a.steps[l.coordinate] = l.step
		}
	}
	if total == 0 {
		return nil
	}
	return a.takeGains(ladders, samples)
}

// wantsProbes reports whether the ladder goes on. total is the gain of all ladders.
// An enclosed one narrows until its rise is in proportion to that.
func (l *ladder) wantsProbes(total float64) bool {
	return l.state < enclosed || l.state == enclosed && l.rise > 10*total
}

// climb does one round of some ladders, in one request. Unless it is careful, it takes every difference as real.
func (a *autoRun) climb(ladders []*ladder, samples int64, careful bool) error {
	var s stencil
	s.reset(a.best)
	for _, l := range ladders {
		l.place(a.Oracle, &s)
	}
	size := a.fit(float64(samples), s.Len())
	answer, err := a.evaluate(&s.Points, Request{Batch: a.newBatch(), To: size, Variances: true, PointVariances: true})
	if err != nil {
		return err
	}
	noise, change := 0.0, 0.0
	for k, l := range ladders {
		if !finite(answer.Means[:1]) { // nothing can be compared with a start that is not allowed
			l.state, a.quiet = finished, false
			continue
		}
		var pair [2]probe
		for side := range pair {
			j := 2*k + side
			rise, variance := orWorst(answer.Differences[j]), answer.Variances[j]
			if a.Independent {
				variance = max(variance, 2*answer.PointVariances[0])
			}
			if !math.IsInf(rise, 1) {
				noise, change = noise+math.Sqrt(variance), change+math.Abs(rise)
			}
			if math.IsInf(rise, 1) || !careful {
				variance = 0
			}
			pair[side] = probe{s.Value[j+1] - a.best[l.coordinate], rise, clearly(2.3, size) * math.Sqrt(variance/float64(size))}
		}
		lower, upper := a.limits(l.coordinate)
		l.learn(pair)
		if l.state < enclosed && l.distance > 3*(upper-lower) || l.state == enclosed && l.distance < 1 && slices.Contains(a.Integer, l.coordinate) {
			l.state = finished
		}
	}
	// A tight budget cannot reach the accuracy at which a little noise matters.
	rounding := 1e-13 * (change + float64(float64(len(ladders))*math.Abs(answer.Means[0])))
	a.quiet = a.quiet && (noise <= rounding || a.tight() && noise <= 0.02*change)
	return nil
}

// place adds the ladder's next two probes.
func (l *ladder) place(o *Oracle, s *stencil) {
	i := l.coordinate
	if l.state != following {
		s.addPair(o, i, l.distance)
		return
	}
	far := math.Copysign(l.distance, l.offset)
	s.Coord, s.Value = append(s.Coord, int32(i), int32(i)), append(s.Value, s.Base[i]+far/3, s.Base[i]+far)
}

func (l *ladder) learn(pair [2]probe) {
	if l.state == following {
		l.follow(pair)
		return
	}
	slope, curvature := parabola([2]float64{pair[0].offset, pair[1].offset}, [2]float64{pair[0].rise, pair[1].rise})
	if pair[1].rise < pair[0].rise {
		pair[0], pair[1] = pair[1], pair[0]
	}
	low, high := pair[0], pair[1]
	l.rise = float64(low.rise/2) + float64(high.rise/2)
	// The signal is above 1 where the probes clearly differ from the start.
	signal := 0.0
	if low.rise < 0 {
		signal = -low.rise / low.doubt
	}
	if l.rise > 0 {
		signal = max(signal, l.rise/((low.doubt+high.doubt)/2))
	}
	// A real effect grows with the distance, while the level of a distant plain does not.
	size := max(math.Abs(low.rise), math.Abs(high.rise))
	widened, grown := l.state == widening && l.distance > l.first, size > 2.5*l.largest
	l.largest = max(l.largest, size)
	switch {
	case l.state == enclosed && signal <= 1:
		l.state, l.step = finished, 3*l.distance
	case signal <= 1 || widened && (signal <= 2 || !grown):
		l.widen(signal > 1)
	case low.better():
		l.offset, l.gain, l.step = low.offset, -low.rise, math.Abs(low.offset)
		if l.state == enclosed || math.Abs(slope) < 2*l.distance*curvature {
			l.state, l.step = finished, l.step/2
			return
		}
		l.state, l.distance = following, 10*l.step
	case widened && l.hinted:
		l.state, l.step = finished, l.distance/30
	case widened:
		l.state, l.step = finished, l.distance/5
	case low.worse() && l.distance > 1e-8*l.first:
		l.state, l.step, l.distance = enclosed, l.distance, l.distance/10
	default:
		l.state, l.step = finished, l.distance
	}
}

// widen goes on after probes that showed nothing, or only a hint. Among many rounds
// a hint may be luck, or the level of a distant plain, so it cannot make the step
// much larger than a usual one. A coordinate with no effect keeps its first step.
func (l *ladder) widen(hinted bool) {
	l.hinted = hinted
	if hinted {
		l.step = max(l.step, min(l.distance/5, 2*max(l.first, 0.3)))
	}
	l.distance *= 10
	if l.distance > 1e4*max(l.first, 10) {
		l.state = finished
	}
}

// follow takes two probes further along the better side.
func (l *ladder) follow(pair [2]probe) {
	if !slices.ContainsFunc(pair[:], func(p probe) bool { return p.better() || p.worse() }) {
		// The gain was luck.
		l.state, l.gain, l.offset, l.step = widening, 0, 0, l.first
		l.widen(false)
		return
	}
	for _, p := range pair {
		if !(-p.rise > 1.1*l.gain) {
			l.state = finished
			return
		}
		l.offset, l.gain, l.step = p.offset, -p.rise, math.Abs(p.offset)/3
	}
	l.distance *= 10
}

// takeGains tries all the ladders' best moves at once, shares of that, and the best one alone.
func (a *autoRun) takeGains(ladders []*ladder, samples int64) error {
	points := slices.Repeat(a.best, 5)
	d, leader := len(a.best), ladders[0]
	for _, l := range ladders {
		for k, share := range []float64{1, 0.5, 0.2} {
			points[(k+1)*d+l.coordinate] += float64(share * l.offset)
		}
		if l.gain > leader.gain {
			leader = l
		}
	}
	points[4*d+leader.coordinate] += leader.offset
	answer, err := a.Evaluate(Request{Points: points, Batch: a.newBatch(), To: a.fit(float64(samples), 5)})
	if err != nil {
		return err
	}
	winner := 0
	for j, mean := range answer.Means {
		if orWorst(mean) < orWorst(answer.Means[winner]) {
			winner = j
		}
	}
	copy(a.best, points[winner*d:])
	a.box.project(a.best)
	return a.Report(a.best, 0)
}
