package textfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDecode(t *testing.T) {
	for name, c := range map[string]struct{ saved, want string }{
		"UTF-8":             {"é€", "é€"},
		"UTF-8 with a mark": {"\xef\xbb\xbfé€", "é€"},
		"UTF-16LE":          {"\xff\xfe\xe9\x00\xac\x20", "é€"},
		"UTF-16BE":          {"\xfe\xff\x00\xe9\x20\xac", "é€"},
		"Windows-1252":      {"1,\xe9\x80", "1,\xe9\x80"},
		"empty":             {},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.saved), iotest.OneByteReader(strings.NewReader(c.saved))} {
			if got, err := io.ReadAll(Decode(r)); string(got) != c.want || err != nil {
				t.Errorf("%s gives %q, %v", name, got, err)
			}
		}
	}
}
