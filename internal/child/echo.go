package child

import (
	"bytes"
	"context"
)

type echoKey struct{}

// WithEcho returns a context whose children pass on what they print beside their
// messages, a line at a time. show is called from several goroutines at once.
func WithEcho(ctx context.Context, show func(line string)) context.Context {
	return context.WithValue(ctx, echoKey{}, show)
}

// longestEcho is how many bytes may wait for the end of their line.
const longestEcho = 4096

// An echo cuts one stream into lines. A nil one takes nothing.
type echo struct {
	show func(line string)
	line []byte
}

func newEcho(ctx context.Context) *echo {
	if show, ok := ctx.Value(echoKey{}).(func(string)); ok {
		return &echo{show: show}
	}
	return nil
}

func (e *echo) write(b []byte) {
	if e == nil {
		return
	}
	for part := range bytes.Lines(b) {
		e.line = append(e.line, part...)
		if bytes.HasSuffix(part, []byte("\n")) || len(e.line) >= longestEcho {
			e.flush()
		}
	}
}

func (e *echo) flush() {
	if e == nil {
		return
	}
	if text := printable(e.line); text != "" {
		e.show(text)
	}
	e.line = e.line[:0]
}
