// Package textfile turns the bytes of a grid or a data file into text.
package textfile

import (
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns a reader of the text without its byte order mark. UTF-16, which
// that mark announces, becomes UTF-8. All other bytes pass as they are, so the
// numbers and the plain letters of a file in a Windows code page read the same.
func Decode(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}
