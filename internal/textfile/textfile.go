// Package textfile turns the bytes of a grid or a data file into text.
package textfile

import (
	"bufio"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decode returns a reader of the text as UTF-8, without a byte order mark. It
// takes UTF-8, UTF-16, UTF-32 with a mark, and the Windows-1252 that Excel writes.
//
// BOMOverride decodes what has a mark of UTF-8 or UTF-16. The other forms follow
// fixed rules; those on the first bytes are YAML's. A library that guesses from
// statistics would misread the few accents in a table of numbers.
func Decode(r *bufio.Reader) io.Reader {
	var unmarked transform.Transformer = transform.Nop
	head, _ := r.Peek(4) // a failure comes back with the next read
	switch {
	case len(head) < 4:
	case string(head) == "\xff\xfe\x00\x00" || string(head) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case head[0] != 0 && head[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case head[0] == 0 && head[1] != 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(r, transform.Chain(unicode.BOMOverride(unmarked), eightBit{}))
}

// eightBit passes UTF-8 on, and reads any other byte as Windows-1252.
type eightBit struct{ transform.NopResetter }

func (eightBit) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for {
		w, r, err := encoding.UTF8Validator.Transform(dst[written:], src[read:], atEOF)
		written, read = written+w, read+r
		if !errors.Is(err, encoding.ErrInvalidUTF8) {
			return written, read, err
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], charmap.Windows1252.DecodeByte(src[read]))
		read++
	}
}
