package cli

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/status"
)

// A display shows progress: as a bar on a terminal, and in a log as lines that
// grow further apart.
type display struct {
	*call
	name     string
	start    time.Time
	due      time.Duration // of the next line
	terminal bool

	bars *mpb.Progress
	bar  *mpb.Bar
	text atomic.Value
}

func (c *call) newDisplay(name string) *display {
	file, ok := c.stderr.(*os.File)
	return &display{call: c, name: name, start: time.Now(), due: 5 * time.Second,
		terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (d *display) update(p engine.Progress) {
	if d.Bool("quiet") || p.Total == 0 {
		return
	}
	text := fmt.Sprintf("%d/%d runs", p.Done, p.Total)
	if p.Best != nil {
		text += fmt.Sprintf(", best %.5g", *p.Best)
	}
	d.show(text, int64(p.Done), int64(p.Total), p.Left)
}

// show shows that done of total are done, which text says in words. left is 0 if it is not known.
func (d *display) show(text string, done, total int64, left time.Duration) {
	if left > 0 {
		text += ", about " + duration(max(left.Seconds(), 1)) + " left"
	}
	if elapsed := time.Since(d.start); !d.terminal {
		due := elapsed >= d.due
		if due {
			d.due = elapsed + min(elapsed, 5*time.Minute)
		}
		if d.host != nil {
			d.host.showProgress(d.name+": "+text, done, total, due)
		} else if due {
			d.logf("%s: %s", d.name, text)
		}
		return
	}
	if d.text.Store(text); d.bars == nil {
		d.bars = mpb.New(mpb.WithOutput(d.stderr), mpb.WithWidth(40))
		d.bar = d.bars.AddBar(0, mpb.BarRemoveOnComplete(), mpb.PrependDecorators(decor.Name(d.name)),
			mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return d.text.Load().(string) })))
	}
	d.bar.SetTotal(total, false)
	d.bar.SetCurrent(done)
}

// above writes a line, above the bar if there is one.
func (d *display) above(line string) {
	if d.bars == nil {
		d.warnf("%s", line)
		return
	}
	_, _ = fmt.Fprintln(d.bars, status.Plain(line))
}

func (d *display) close() {
	if d.bars != nil {
		d.bar.Abort(true)
		d.bars.Wait()
		d.bars = nil
	}
}

func (d *display) summary(p engine.Progress) string {
	if p.Done == 0 {
		return "nothing to do; " + countedAre(p.Before, "run") + " stored"
	}
	text := counted(p.Done, "run") + " in " + duration(time.Since(d.start).Seconds())
	if p.Before == 1 {
		text += "; 1 was stored already"
	} else if p.Before > 1 {
		text += fmt.Sprintf("; %d were stored already", p.Before)
	}
	return text
}
