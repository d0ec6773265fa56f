package problems

import (
	"cmp"
	"time"
)

// pieceTime is how long a piece of a request should take: long enough to hide
// the cost of sending it, and short enough that a kill loses little.
const pieceTime = 20 * time.Millisecond

// A pace follows the time that calls take.
type pace struct {
	// sparing forms no pieces merely to save time, since a crash wastes the calls of a whole piece.
	sparing bool

	seconds, calls float64 // sums in which older requests count for less
	warm           bool    // the sums hold no start-up of a process

	shortest time.Duration // of all requests, which bounds their fixed cost
	singles  int           // requests for one call
	inBulk   time.Duration // of a call in the last request for several, or 0
}

// add takes the time of a request. warm says that its process had started before.
func (p *pace) add(calls int, took time.Duration, warm bool) {
	p.shortest = min(cmp.Or(p.shortest, took), took)
	if calls > 1 {
		p.inBulk = took / time.Duration(calls)
	} else if warm {
		p.singles++
	}
	if warm && !p.warm {
		p.seconds, p.calls, p.warm = 0, 0, true
	}
	if warm == p.warm {
		const kept = 0.9
		p.seconds = kept*p.seconds + took.Seconds()
		p.calls = kept*p.calls + float64(calls)
	}
}

// each returns the time of one call, or 0 if none has been made.
func (p *pace) each() time.Duration {
	return time.Duration(p.seconds / max(p.calls, 1) * float64(time.Second))
}

// pieceSize returns how many calls a piece should hold. A slow simulator gets one
// at a time. If it answers many in hardly more time than one, as vector code does,
// its pieces grow.
func (p *pace) pieceSize() int {
	if p.singles < 3 || p.sparing && p.shortest < pieceTime { // one call may have been unusually slow
		return 1
	}
	each, length := min(p.each(), cmp.Or(p.inBulk, p.each())), max(p.shortest*3/2, pieceTime)
	return max(int(length/max(each, time.Microsecond)), 1)
}
