package datafile

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sweep/sweep/internal/textfile"
)

// A line has its number, from 1, and no line end.
type line struct {
	number int
	text   string
}

// foreign lists the files that people bring and Read does not take.
var foreign = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{0, "PAR1\x15", "a Parquet file; save it as CSV"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; decompress it, or use gzip, bzip2 or xz"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
	{0, "<!DOCTYPE", "a web page; download the raw file"},
	{0, "<!doctype", "a web page; download the raw file"},
	{0, "version https://git-lfs", "a Git LFS pointer; run git lfs pull"},
}

// A lineReader reads the lines of a text file that are not blank.
type lineReader struct {
	src      *source
	scanner  *bufio.Scanner
	number   int
	searched int // how much of an unfinished line has no line end
}

func newLineReader(src *source) (*lineReader, error) {
	contents, err := src.open()
	if err != nil {
		return nil, err
	}
	head, _ := contents.Peek(512) // a failure comes back with the next read
	for _, f := range foreign {
		if len(head) > f.offset && strings.HasPrefix(string(head[f.offset:]), f.magic) {
			return nil, src.errorf("this is %s", f.advice)
		}
	}
	r := &lineReader{src: src, scanner: bufio.NewScanner(textfile.Decode(contents))}
	r.scanner.Buffer(make([]byte, 1<<16), maxLineBytes+len("\r\n"))
	r.scanner.Split(r.split)
	return r, nil
}

// next returns the next line, or io.EOF.
func (r *lineReader) next() (line, error) {
	// A scanner that has met an error still hands out the piece of a line before it.
	for r.scanner.Scan() && r.scanner.Err() == nil {
		r.number++
		text := strings.TrimPrefix(r.scanner.Text(), "\ufeff") // where files were joined
		if strings.IndexByte(text, 0) >= 0 {
			return line{}, r.src.errorAt(r.number, "this is binary data, not LIBSVM, CSV or IDX; save it as CSV in UTF-8")
		}
		if trim(text) != "" {
			return line{r.number, text}, nil
		}
	}
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, r.src.errorAt(r.number+1, "the line is longer than the limit of %d MiB", maxLineBytes>>20)
	case err != nil:
		return line{}, err
	}
	return line{}, io.EOF
}

// split is bufio.ScanLines, but also ends a line at a lone CR, as Excel on a Mac does.
func (r *lineReader) split(data []byte, atEOF bool) (advance int, text []byte, err error) {
	end := r.searched
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	if len(data) == 0 || !atEOF && end >= len(data)-1 { // a LF may yet follow a CR
		r.searched = end
		return 0, nil, nil
	}
	r.searched, advance = 0, min(end+1, len(data))
	if advance < len(data) && data[end] == '\r' && data[advance] == '\n' {
		advance++
	}
	return advance, data[:end], nil
}

// The form of a text file is judged from its first lines: this many, or fewer if they are long.
const (
	sampleCount      = 200
	sampleBytes      = 1 << 20
	leastSampleCount = 4
)

// sampleLines returns the first lines of a file. Of a run of comments it keeps the last.
func sampleLines(src *source) ([]line, error) {
	lines, err := newLineReader(src)
	if err != nil {
		return nil, err
	}
	var sample []line
	size := 0
	for len(sample) < sampleCount && size < sampleBytes || len(sample) < leastSampleCount && size < maxLineBytes {
		l, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if last := len(sample) - 1; last >= 0 && isComment(l.text) && isComment(sample[last].text) {
			size, sample = size-len(sample[last].text), sample[:last]
		}
		size, sample = size+len(l.text), append(sample, l)
	}
	if len(sample) == 0 {
		return nil, src.errorf("the file is empty")
	}
	return sample, nil
}

// isComment reports whether a line is a comment or a Markdown fence. A row that
// starts with a spreadsheet's error, such as #N/A, is neither.
func isComment(text string) bool {
	text = trim(text)
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	return starts("#") && !slices.ContainsFunc(sheetErrors, starts) || starts("%") || starts("//") || starts("```")
}

// trim removes padding, visible or not, and the end-of-file mark of DOS.
func trim(text string) string {
	isVisible := func(c byte) bool { return c > ' ' && c < utf8.RuneSelf }
	if text == "" || isVisible(text[0]) && isVisible(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}

// unquote removes a pair of quotes round a word.
func unquote(word string) string {
	if n := len(word); n >= 2 && word[0] == word[n-1] && (word[0] == '\'' || word[0] == '"') {
		return word[1 : n-1]
	}
	return word
}
