package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
)

// A ladder looks for the scale of one coordinate. It probes at a distance that
// changes tenfold in each round, until that is about the distance to the minimum
// along the coordinate.
type ladder struct {
	coordinate int
	state      ladderState
	first      float64 // the first distance
	distance   float64 // of the next probes
	reach      float64 // the distance at which it gives up
	step       float64 // the scale, as far as it is known

	offset, gain float64 // of the best probe that was clearly better than the start
	largest      float64 // the largest change that probes to both sides have seen
	blind        bool    // nothing was clear at any distance within reach
	barred       bool    // the start is not allowed, so nothing could be compared with it
	rise         float64 // the mean of the last probes to both sides
	level        bool    // narrowing has not lowered that, so the probes lie on a plain
}

type ladderState int

const (
	widening  ladderState = iota // to both sides, until something shows
	following                    // to the side that is better, while it gets better
	enclosed                     // both sides were worse at once, so the distance may be too large
	finished
)

const (
	// Bounds tell nothing if they give a step over looseBounds times the size of the start.
	// The step is then looseStep times that size.
	looseBounds, looseStep = 1e4, 30
	// A start of 1 has probes ten times further than this.
	usualDistance = 0.03
	// Probes ten times further out show a real effect only if it is this many times larger.
	realGrowth = 2.5
	// Probes ten times nearer lie on a plain if they still rise by this share.
	plainShare = 0.7
	// A ladder follows the better side while each probe gains this many times more than the last.
	worthFollowing = 1.1
	// A ladder narrows to this share of its first distance, at most.
	narrowest = 1e-8
)

// A probe is the change in F at an offset, and the size below which that may be noise.
type probe struct{ offset, rise, doubt float64 }

func (p probe) better() bool { return p.rise < -p.doubt }
func (p probe) worse() bool  { return p.rise > p.doubt }

// newLadder begins at the coordinate's step, unless that comes from bounds so wide that they tell nothing.
func (a *run) newLadder(i int) *ladder {
	if size := max(math.Abs(a.best[i]), 1); a.Scale == nil && a.steps[i] > looseBounds*size {
		a.steps[i] = looseStep * size
	}
	step := a.steps[i]
	return &ladder{coordinate: i, first: step, distance: step, step: step, reach: a.Reach(i)}
}

// wantsProbes reports whether the ladder goes on. total is the gain of all ladders.
// An enclosed one narrows until its rise is in proportion to that.
func (l *ladder) wantsProbes(total float64) bool {
	return l.state < enclosed || l.state == enclosed && (l.level || l.rise > 10*total)
}

// sawNothing reports whether no probe has been clearly better or worse than the start.
func (l *ladder) sawNothing() bool { return l.state == widening || l.blind && l.gain == 0 }

// place adds the ladder's next two probes.
func (l *ladder) place(domain *core.Domain, s *core.Stencil) {
	i := l.coordinate
	if l.state != following {
		s.AddPair(domain, i, l.distance)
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
	slope, curvature := core.Parabola([2]float64{pair[0].offset, pair[1].offset}, [2]float64{pair[0].rise, pair[1].rise})
	if pair[1].rise < pair[0].rise {
		pair[0], pair[1] = pair[1], pair[0]
	}
	low, high := pair[0], pair[1]
	rise := float64(low.rise/2) + float64(high.rise/2)
	l.rise, l.level = rise, l.state == enclosed && rise > plainShare*l.rise && !math.IsInf(rise, 1)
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
	widened, grown := l.state == widening && l.distance > l.first, size > realGrowth*l.largest
	l.largest = max(l.largest, size)
	switch {
	case l.state == enclosed && signal <= 1:
		l.state, l.step = finished, 3*l.distance
	case signal <= 1 || widened && (signal <= 2 || !grown): // among many rounds, a weak signal may be luck
		l.widen()
	case low.better():
		l.offset, l.gain, l.step = low.offset, -low.rise, math.Abs(low.offset)
		if l.state == enclosed || math.Abs(slope) < 2*l.distance*curvature {
			l.state, l.step = finished, l.step/2
			return
		}
		l.state, l.distance = following, 10*l.step
	case widened:
		l.state, l.step = finished, l.distance/5
	case low.worse() && l.distance > narrowest*l.first:
		l.state, l.step, l.distance = enclosed, l.distance, l.distance/10
	default:
		l.state, l.step = finished, l.distance
	}
}

// widen goes on after probes that showed nothing. A coordinate with no effect keeps its first step.
func (l *ladder) widen() {
	if l.distance > l.first { // a tiny start may only stand in for 0, so the probes hasten to a usual distance
		l.distance = max(l.distance, min(100*l.distance, usualDistance))
	}
	if l.distance >= l.reach {
		l.state, l.blind = finished, true
	}
	l.distance = min(10*l.distance, l.reach)
}

// follow takes two probes further along the better side.
func (l *ladder) follow(pair [2]probe) {
	if !slices.ContainsFunc(pair[:], func(p probe) bool { return p.better() || p.worse() }) {
		// The gain was luck.
		l.state, l.gain, l.offset, l.step = widening, 0, 0, l.first
		l.widen()
		return
	}
	for _, p := range pair {
		if !(-p.rise > worthFollowing*l.gain) {
			l.state = finished
			return
		}
		l.offset, l.gain, l.step = p.offset, -p.rise, math.Abs(p.offset)/3
	}
	l.distance *= 10
}
