package datafile

import (
	"bufio"
	"bytes"
	"errors"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/sweep/sweep/internal/textfile"
)

// The layout of a text file is judged from its first lines: this many with
// something on them, or fewer if they are long.
const (
	sampleCount = 200
	sampleBytes = 1 << 20
)

// A line has its number, from 1, and no line end.
type line struct {
	number int
	text   []byte
}

// foreign lists the files that people bring and Read does not take.
var foreign = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{0, "PAR1\x15", "a Parquet file; save it as CSV"},
	{0, "\x93NUMPY", "a NumPy array; save it as CSV"},
	{0, "\x89HDF", "an HDF5 file; save it as CSV"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; decompress it, or use gzip, bzip2 or xz"},
	{0, "\x1f\x8b", "compressed twice; decompress it once"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
	{0, "<!DOCTYPE", "a web page; download the raw file"},
	{0, "<!doctype", "a web page; download the raw file"},
	{0, "<html", "a web page; download the raw file"},
	{0, "version https://git-lfs", "a Git LFS pointer; run git lfs pull"},
}

// eachLine calls visit on every line that is not blank. The text is reused.
func eachLine(src *source, visit func(line) error) error {
	buffered, err := src.open()
	if err != nil {
		return err
	}
	head, _ := buffered.Peek(512) // a failure comes back with the next read
	for _, f := range foreign {
		if len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) {
			return src.errorf("this is %s", f.advice)
		}
	}
	scanner := bufio.NewScanner(textfile.Decode(buffered))
	scanner.Buffer(make([]byte, 1<<16), MaxLineBytes+len("\r\n"))
	scanner.Split(lineSplitter())
	number := 0
	// A scanner that has met an error still hands out the piece of a line before it.
	for scanner.Scan() && scanner.Err() == nil {
		number++
		text := bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff"))
		if len(trim(text)) == 0 {
			continue
		}
		if bytes.IndexByte(text, 0) >= 0 {
			return src.errorAt(number, "this is binary data, not LIBSVM, CSV or IDX")
		}
		if err := visit(line{number, text}); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return src.errorAt(number+1, "the line is longer than the limit of %d MiB", MaxLineBytes>>20)
	}
	return scanner.Err()
}

// lineSplitter splits at LF, CRLF or a lone CR.
func lineSplitter() bufio.SplitFunc {
	searched := 0 // so that a long line is searched once
	return func(data []byte, atEOF bool) (int, []byte, error) {
		i := searched
		for i < len(data) && data[i] != '\n' && data[i] != '\r' {
			i++
		}
		if !atEOF && (i == len(data) || i == len(data)-1 && data[i] == '\r') || len(data) == 0 {
			searched = i
			return 0, nil, nil
		}
		searched = 0
		if bytes.HasPrefix(data[i:], []byte("\r\n")) {
			return i + 2, data[:i], nil
		}
		return min(i+1, len(data)), data[:i], nil
	}
}

// sampleLines returns the first lines of a file. Of a run of comments it keeps
// the last.
func sampleLines(src *source) ([]line, error) {
	var sample []line
	size := 0
	enough := errors.New("enough")
	err := eachLine(src, func(l line) error {
		if last := len(sample) - 1; last >= 0 && isComment(l.text) && isComment(sample[last].text) {
			size -= len(sample[last].text)
			sample = sample[:last]
		}
		sample = append(sample, line{l.number, bytes.Clone(l.text)})
		size += len(l.text)
		if len(sample) == sampleCount || size > sampleBytes && len(sample) >= 4 || size > MaxLineBytes {
			return enough
		}
		return nil
	})
	if err != nil && !errors.Is(err, enough) {
		return nil, err
	}
	if len(sample) == 0 {
		return nil, src.errorf("the file is empty")
	}
	return sample, nil
}

// isComment reports whether a line is a comment or a Markdown fence. A row that
// starts with a spreadsheet's error, such as #N/A, is neither.
func isComment(text []byte) bool {
	text = trim(text)
	if len(text) == 0 {
		return false
	}
	if text[0] == '#' {
		for _, word := range sheetErrors {
			if bytes.HasPrefix(text, []byte(word)) {
				return false
			}
		}
		return true
	}
	return text[0] == '%' || bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
}

// trim removes padding, visible or not, and the end-of-file mark of DOS.
func trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0] > ' ' && b[0] < utf8.RuneSelf && b[n-1] > ' ' && b[n-1] < utf8.RuneSelf {
		return b
	}
	return bytes.TrimFunc(b, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}

// quote shows a piece of a file in a message, short and on one line.
func quote[T string | []byte](text T) string {
	const shown = 40
	if len(text) <= shown {
		return strconv.Quote(string(text))
	}
	end := shown
	for end > shown-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(string(text[:end]) + "…")
}
