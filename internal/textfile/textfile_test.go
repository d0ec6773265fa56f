package textfile

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDecode(t *testing.T) {
	numbers := strings.Repeat("1,2\n", 5000)
	for name, c := range map[string]struct{ saved, want string }{
		"UTF-8":                   {"é€", "é€"},
		"UTF-8 with a mark":       {"\xef\xbb\xbfé€", "é€"},
		"Windows-1252":            {"\xe9\x80", "é€"},
		"two files joined":        {"\xef\xbb\xbfé\x80", "é€"},
		"UTF-16LE":                {"\xff\xfe\xe9\x00\xac\x20", "é€"},
		"UTF-16BE":                {"\xfe\xff\x00\xe9\x20\xac", "é€"},
		"UTF-16LE without a mark": {"a\x00\xac\x20", "a€"},
		"UTF-16BE without a mark": {"\x00a\x20\xac", "a€"},
		"UTF-32LE":                {"\xff\xfe\x00\x00\xac\x20\x00\x00", "€"},
		"UTF-32BE":                {"\x00\x00\xfe\xff\x00\x00\x20\xac", "€"},
		"late UTF-8":              {numbers + "sí", numbers + "sí"},
		"late Windows-1252":       {numbers + "s\xed", numbers + "sí"},
		"much UTF-8":              {strings.Repeat("€", 9000), strings.Repeat("€", 9000)},
		"much Windows-1252":       {strings.Repeat("\x80é", 9000), strings.Repeat("€é", 9000)},
		"empty":                   {},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.saved), iotest.OneByteReader(strings.NewReader(c.saved))} {
			if got, err := io.ReadAll(Decode(bufio.NewReader(r))); string(got) != c.want || err != nil {
				t.Errorf("%s gives %.20q, %v", name, got, err)
			}
		}
	}
}
