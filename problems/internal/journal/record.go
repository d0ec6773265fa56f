package journal

import (
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/watch"
)

// A Subject is a point, with what was asked about it.
type Subject struct{ kind, point string }

// About returns the Subject of a point. kind tells apart the things that can be
// asked, such as values and residuals.
func About(kind string, x []float64) Subject { return Subject{kind, list(x)} }

// A Record holds a point's results for some seeds, with equally many numbers for each.
type Record struct {
	Subject
	Seeds  []uint64
	Values []float64
}

// result returns the numbers for the i-th seed.
func (r Record) result(i int) []float64 {
	width := len(r.Values) / len(r.Seeds)
	return r.Values[i*width:][:width]
}

// list writes numbers so that they read back exactly.
func list[T uint64 | float64](numbers []T) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

func checksum(text string) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(text))) }

func (r Record) appendLine(text []byte) []byte {
	body := strings.Join([]string{r.kind, r.point, list(r.Seeds), list(r.Values)}, "\t")
	return fmt.Appendf(text, "%s\t%s\n", body, checksum(body))
}

func parseRecord(line string) (r Record, ok bool) {
	fields := strings.Split(strings.TrimSpace(line), "\t")
	if len(fields) != 5 || fields[4] != checksum(strings.Join(fields[:4], "\t")) {
		return r, false
	}
	r.Subject = Subject{fields[0], fields[1]}
	for word := range strings.FieldsSeq(fields[2]) {
		seed, err := strconv.ParseUint(word, 10, 64)
		if err != nil {
			return r, false
		}
		r.Seeds = append(r.Seeds, seed)
	}
	for word := range strings.FieldsSeq(fields[3]) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return r, false
		}
		r.Values = append(r.Values, v)
	}
	return r, len(r.Seeds) > 0 && len(r.Values)%len(r.Seeds) == 0
}

// Point returns the point that the subject is about.
func (s Subject) Point() []float64 {
	var x []float64
	for word := range strings.FieldsSeq(s.point) {
		v, _ := strconv.ParseFloat(word, 64) // list wrote it
		x = append(x, v)
	}
	return x
}

// appendFolder adds the line that says whose the records are, and which files lay beside it.
func appendFolder(text []byte, problem string, folder *watch.Record) []byte {
	body := "files\t" + problem + "\t" + base64.StdEncoding.EncodeToString(folder.Encode())
	return fmt.Appendf(text, "%s\t%s\n", body, checksum(body))
}

// parseFolder returns nil for any other line.
func parseFolder(line string) (problem string, folder *watch.Record) {
	if !strings.HasPrefix(line, "files\t") {
		return "", nil
	}
	fields := strings.Split(strings.TrimSpace(line), "\t")
	if len(fields) != 4 || fields[3] != checksum(strings.Join(fields[:3], "\t")) {
		return "", &watch.Record{} // so the journal counts as another's
	}
	data, _ := base64.StdEncoding.DecodeString(fields[2])
	folder, _ = watch.Decode(data)
	return fields[1], folder
}
