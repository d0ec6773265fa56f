package problems

import "time"

// pieceTime is how long a piece of a request should take: long enough to hide
// the cost of sending it, and short enough that a kill loses little.
const pieceTime = 20 * time.Millisecond

// A pace follows the time that calls take.
type pace struct {
	seconds, calls float64       // sums in which older requests count for less
	shortest       time.Duration // of all requests, and so at least their fixed cost
	singles        int           // requests for one call
	warm           bool          // the sums hold no start-up of a process
}

func (p *pace) add(calls int, took time.Duration, warm bool) {
	if warm && !p.warm {
		*p = pace{warm: true, shortest: took}
	}
	if warm != p.warm {
		return
	}
	const kept = 0.75
	p.seconds = kept*p.seconds + took.Seconds()
	p.calls = kept*p.calls + float64(calls)
	p.shortest = min(p.shortest, took)
	if calls == 1 && warm {
		p.singles++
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
	if p.singles < 3 { // one call may have been unusually slow
		return 1
	}
	return max(int(max(pieceTime, p.shortest*3/2)/max(p.each(), time.Microsecond)), 1)
}
