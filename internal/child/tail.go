package child

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
)

// A tail keeps the last bytes of a stream.
type tail struct {
	size int
	data []byte
	cut  bool
	echo *echo
}

func (t *tail) add(b []byte) {
	t.echo.write(b)
	if len(t.data)+len(b) > 2*t.size {
		b = b[max(len(b)-t.size, 0):]
		t.data, t.cut = append(t.data[:0], t.data[max(len(t.data)+len(b)-t.size, 0):]...), true
	}
	t.data = append(t.data, b...)
}

// String returns the text from the start of a line, if there is one.
func (t *tail) String() string {
	data := t.data[max(len(t.data)-t.size, 0):]
	if !t.cut && len(data) == len(t.data) {
		return printable(data)
	}
	if _, rest, ok := bytes.Cut(bytes.TrimSpace(data), []byte("\n")); ok {
		data = rest
	}
	return "…\n" + printable(data)
}

var colour = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]`)

// printable makes a child's output fit for a terminal and a report.
func printable(b []byte) string {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(colour.ReplaceAll(b, nil)))
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text))
}

// excerpt returns the start of b on one line.
func excerpt(b []byte, size int) string {
	text := strings.ReplaceAll(printable(b[:min(len(b), size)]), "\n", " ")
	if len(b) > size {
		text += "…"
	}
	return text
}
