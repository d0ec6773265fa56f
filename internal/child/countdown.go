package child

import (
	"sync"
	"time"
)

// maxTick is the most time that one suspension takes off a countdown.
const maxTick = 100 * time.Millisecond

// A countdown calls a function after a length of time in which this process was
// awake. It counts in short ticks, and a tick that comes late counts as one that
// came on time. So Ctrl-Z, or a scheduler that suspends the job, uses up no timeout.
type countdown struct {
	mu      sync.Mutex
	length  time.Duration
	left    time.Duration
	since   time.Time // when the current tick began
	running bool
	timer   *time.Timer
	expire  func()
}

// startCountdown returns a countdown that is running.
func startCountdown(length time.Duration, expire func()) *countdown {
	c := &countdown{length: length, expire: expire}
	c.timer = time.AfterFunc(time.Hour, c.onTick)
	c.restart()
	return c
}

func (c *countdown) tick() time.Duration { return min(c.left, c.length/8+1, maxTick) }

func (c *countdown) beginTick() {
	c.since, c.running = time.Now(), true
	c.timer.Reset(c.tick())
}

func (c *countdown) endTick() {
	if c.running {
		c.left -= min(time.Since(c.since), c.tick())
		c.running = false
	}
}

func (c *countdown) onTick() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.running {
		return
	}
	c.endTick()
	if c.left > 0 {
		c.beginTick()
	} else {
		c.expire()
	}
}

// restart, pause and resume do nothing on a nil countdown.
func (c *countdown) restart() {
	c.locked(func() {
		c.left = c.length
		c.beginTick()
	})
}

func (c *countdown) pause() {
	c.locked(func() {
		c.endTick()
		c.timer.Stop()
	})
}

func (c *countdown) resume() {
	c.locked(func() {
		c.endTick()
		c.beginTick()
	})
}

func (c *countdown) locked(change func()) {
	if c != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		change()
	}
}

// happensWithin waits for an event, and reports whether it came within a length
// of time in which this process was awake. It gives up when cancel, which may be
// nil, is closed.
func happensWithin(event <-chan struct{}, length time.Duration, cancel <-chan struct{}) bool {
	late := make(chan struct{})
	defer startCountdown(length, func() { close(late) }).pause()
	select {
	case <-event:
		return true
	case <-late:
	case <-cancel:
	}
	return false
}
