package search

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/study"
)

// A clock keeps the time of a search that has a limit on it.
type clock struct {
	limit   float64   // seconds
	began   time.Time // this call of Run
	before  float64   // the seconds that earlier calls took
	atATime int       // how many runs can go on at once

	done int       // runs that have ended, earlier calls' too
	last []float64 // the seconds of the latest whole runs
}

const (
	// timedRuns is how many of the latest runs tell how long a contender's will take.
	timedRuns = 12
	// longestPause is the most seconds between two runs that count as part of a search.
	// A longer one is taken for an interruption.
	longestPause = 1.0
)

// start sets the clock going, after the runs of earlier calls.
func (c *clock) start(earlier []study.Run) {
	slices.SortStableFunc(earlier, func(a, b study.Run) int { return cmp.Compare(a.Started, b.Started) })
	until := math.Inf(-1)
	for _, run := range earlier {
		from := float64(run.Started) / 1000
		if from-until > longestPause || run.Started == 0 {
			until = from
		}
		c.before += max(from+run.Seconds-until, 0)
		until = max(until, from+run.Seconds)
		c.count(run)
	}
	c.began = time.Now()
}

// count takes note of a run that has ended.
func (c *clock) count(run study.Run) {
	c.done++
	if run.Status == study.OK {
		c.last = append(c.last[max(len(c.last)+1-timedRuns, 0):], run.Seconds)
	}
}

func (c *clock) spent() float64 { return c.before + time.Since(c.began).Seconds() }

// pace returns the seconds by which each further run puts off the end.
func (c *clock) pace() float64 { return max(c.spent()/float64(c.done), 1e-6) }

// runsLeft returns how many more runs can end in time, if they leave room for some
// runs of contenders in two waves.
func (c *clock) runsLeft(closing int) int {
	if c.done == 0 {
		return math.MaxInt32
	}
	long := 0.0
	if len(c.last) > 0 {
		long = slices.Sorted(slices.Values(c.last))[len(c.last)*3/4]
	}
	// The runs under way must end before the first wave, and that before the second.
	rounds := 1 + min(2*((closing+2*c.atATime-1)/(2*c.atATime)), closing)
	room := max(float64(rounds)*long, float64(closing+1)*c.pace())
	return int(max(min(math.Ceil((c.limit-c.spent()-room)/c.pace()), math.MaxInt32), 0))
}
