package child

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// maxLine is the most bytes from the first brace of a line to its end.
const maxLine = 32 << 20

// A scanner picks JSON objects out of a stream that holds other text too. It
// takes time in proportion to the stream.
type scanner struct {
	reader  io.Reader
	err     error
	buffer  []byte
	unread  []byte // in buffer
	skipped tail

	line    []byte // what is left of the current one
	broken  bool   // it held a brace that opens no JSON object
	message Message
}

func newScanner(r io.Reader) *scanner {
	return &scanner{reader: r, buffer: make([]byte, 64<<10), skipped: tail{size: 400}}
}

// next returns the next object that wanted accepts. One that breaks off after
// the keys that make it wanted is an error.
func (s *scanner) next(wanted func(*Message) bool) (*Message, error) {
	for {
		at := s.opening()
		if at < 0 {
			if len(bytes.TrimSpace(s.line)) > 0 {
				s.skipped.add(s.line)
			}
			if err := s.nextLine(); err != nil {
				return nil, err
			}
			continue
		}
		s.skipped.add(s.line[:at])
		text := s.line[at:]
		end, whole := s.message.parse(text)
		s.line = text[end:]
		last := len(bytes.TrimLeft(s.line, " \t\r\n")) == 0
		// After a stray brace, an object in mid-line may be a part of something else.
		if (last || !s.broken) && wanted(&s.message) {
			if !whole {
				return nil, fmt.Errorf("printed a line that is not valid JSON: %s", excerpt(text, 100))
			}
			return &s.message, nil
		}
		if s.broken = s.broken || !whole; last {
			end, s.line = len(text), nil
		}
		s.skipped.add(text[:end])
	}
}

// opening returns the place of the line's next brace that a key follows, or -1.
func (s *scanner) opening() int {
	for at, c := range s.line {
		if c == '{' {
			if has(s.line, skipSpace(s.line, at+1), '"') {
				return at
			}
			s.broken = true
		}
	}
	return -1
}

// nextLine moves to the next brace, and takes the line from there.
func (s *scanner) nextLine() error {
	s.line, s.broken = nil, false
	for {
		if at := bytes.IndexByte(s.unread, '{'); at >= 0 {
			s.skipped.add(s.unread[:at])
			s.unread = s.unread[at:]
			break
		}
		s.skipped.add(s.unread)
		if s.unread = nil; s.err != nil {
			return s.err
		}
		s.fill()
	}
	for searched := 0; ; s.fill() {
		end := bytes.IndexByte(s.unread[searched:], '\n')
		switch {
		case end >= 0:
			s.line, s.unread = s.unread[:searched+end+1], s.unread[searched+end+1:]
			return nil
		case errors.Is(s.err, io.EOF):
			s.line, s.unread = s.unread, nil
			return nil
		case s.err != nil:
			return s.err
		case len(s.unread) >= maxLine:
			return fmt.Errorf("printed a line of more than %d MB, the limit", maxLine>>20)
		}
		searched = len(s.unread)
	}
}

// fill reads once, after what is unread.
func (s *scanner) fill() {
	kept := len(s.unread)
	if kept == len(s.buffer) {
		s.buffer = make([]byte, 2*kept)
	}
	if kept > 0 && &s.unread[0] != &s.buffer[0] {
		copy(s.buffer, s.unread)
	}
	n, err := s.reader.Read(s.buffer[kept:])
	s.unread, s.err = s.buffer[:kept+n], err
}
