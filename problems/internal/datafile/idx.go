package datafile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The types of value in an IDX file.
const (
	idxUint8   = 0x08
	idxInt8    = 0x09
	idxInt16   = 0x0b
	idxInt32   = 0x0c
	idxFloat32 = 0x0d
	idxFloat64 = 0x0e
)

var idxSizes = map[byte]int{idxUint8: 1, idxInt8: 1, idxInt16: 2, idxInt32: 4, idxFloat32: 4, idxFloat64: 8}

func isIDX(head []byte) bool {
	return len(head) >= 4 && head[0] == 0 && head[1] == 0 && idxSizes[head[2]] > 0 && head[3] > 0
}

// An array is an open IDX file, past its header: rows items of d values each.
type array struct {
	src     *source
	r       *bufio.Reader
	kind    byte
	rank    int
	rows, d int
	item    []byte
}

func openArray(src *source) (*array, error) {
	src.unit = "item"
	r, err := src.open()
	if err != nil {
		return nil, err
	}
	var word [4]byte
	if _, err := io.ReadFull(r, word[:]); err != nil && !isEnd(err) {
		return nil, err
	}
	if !isIDX(word[:]) {
		return nil, src.errorf("this is not an IDX file")
	}
	a := &array{src: src, r: r, kind: word[2], rank: int(word[3]), d: 1}
	for i := range a.rank {
		if _, err := io.ReadFull(r, word[:]); isEnd(err) {
			return nil, src.errorf("the IDX header is cut short")
		} else if err != nil {
			return nil, err
		}
		if n := int(binary.BigEndian.Uint32(word[:])); i == 0 {
			a.rows = n
		} else if a.d *= n; a.d > maxRowValues {
			return nil, src.errorf("the IDX header claims more features than the limit of %d", maxRowValues)
		}
	}
	switch {
	case a.rows > maxRows:
		return nil, src.errorf("the IDX header claims %d items, more than the limit of %d", a.rows, maxRows)
	case a.rows*a.d*idxSizes[a.kind] > maxBytes:
		return nil, src.errorf("the IDX header claims %d items of %d values, more than the limit of %d GiB", a.rows, a.d, maxBytes>>30)
	case a.rows == 0 || a.d == 0:
		return nil, src.errorf("the IDX header claims no data")
	}
	a.item = make([]byte, a.d*idxSizes[a.kind])
	return a, nil
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// next returns the bytes of an item. They last until the next call.
func (a *array) next(item int) ([]byte, error) {
	_, err := io.ReadFull(a.r, a.item)
	if isEnd(err) {
		return nil, a.src.errorAt(item, "the file ends here, but its header claims %d items of %s", a.rows, plural(a.d, "value"))
	}
	return a.item, err
}

// finish makes sure that nothing follows the last item.
func (a *array) finish() error {
	_, err := a.r.ReadByte()
	if err == nil {
		return a.src.errorf("the file goes on after the %d items that its IDX header claims", a.rows)
	}
	if isEnd(err) {
		return nil
	}
	return err
}

// value decodes the first value in b.
func (a *array) value(b []byte) float64 {
	switch a.kind {
	case idxUint8:
		return float64(b[0])
	case idxInt8:
		return float64(int8(b[0]))
	case idxInt16:
		return float64(int16(binary.BigEndian.Uint16(b)))
	case idxInt32:
		return float64(int32(binary.BigEndian.Uint32(b)))
	case idxFloat32:
		return float64(math.Float32frombits(binary.BigEndian.Uint32(b)))
	}
	return math.Float64frombits(binary.BigEndian.Uint64(b))
}

// idx parses a file of images beside a file of labels.
type idx struct {
	src        *source
	o          options
	ignored    []int
	d          int
	labelsPath string
	labelsSum  string
}

func newIDX(src *source, o options) (*idx, error) {
	a, err := openArray(src)
	if err != nil {
		return nil, err
	}
	if a.rank == 1 && o.labels == "" {
		return nil, src.errorf("this IDX file holds labels; name the file of images, and this one under `labels`")
	}
	p := &idx{src: src, o: o, d: a.d, labelsPath: o.labels}
	p.ignored, err = ignoredNumbers(src, o.ignore)
	return p, err
}

// openLabels opens the labels file. The one that goes with x-images-idx3-ubyte.gz
// is x-labels-idx1-ubyte, compressed or not.
func (p *idx) openLabels() (*source, error) {
	if p.labelsPath != "" {
		return openSource(p.labelsPath)
	}
	dir, name := filepath.Split(p.src.path)
	guess := strings.NewReplacer("images", "labels", "idx2", "idx1", "idx3", "idx1", "idx4", "idx1").Replace(name)
	if guess == name {
		return nil, p.src.errorf("IDX images need a file of labels; name it with `labels`")
	}
	endings := []string{".gz", ".bz2", ".xz", ""}
	stem := guess
	if ending := filepath.Ext(guess); slices.Contains(endings, ending) {
		stem = strings.TrimSuffix(guess, ending)
	}
	for _, ending := range append([]string{guess[len(stem):]}, endings...) {
		if src, err := openSource(dir + stem + ending); !errors.Is(err, fs.ErrNotExist) {
			p.labelsPath = dir + stem + ending
			return src, err
		}
	}
	return nil, p.src.errorf("IDX images need a file of labels, and there is no %s beside them; name it with `labels`", guess)
}

func (p *idx) scan(emit func(*row) error) error {
	images, err := openArray(p.src)
	if err != nil {
		return err
	}
	src, err := p.openLabels()
	if err != nil {
		return err
	}
	defer src.close()
	labels, err := openArray(src)
	if err != nil {
		return err
	}
	if labels.d != 1 {
		return src.errorf("a file of labels has one value for each item, not %d; name the right one with `labels`", labels.d)
	}
	if labels.rows != images.rows {
		return p.src.errorf("the IDX header claims %d items, but %s has %d labels; name the right file with `labels`", images.rows, src.path, labels.rows)
	}
	var r row
	for r.place = 1; r.place <= images.rows; r.place++ {
		b, err := labels.next(r.place)
		if err != nil {
			return err
		}
		r.label = strconv.FormatFloat(labels.value(b), 'g', -1, 64)
		if err := p.readItem(images, &r); err != nil {
			return err
		}
		if err := emit(&r); err != nil {
			return err
		}
	}
	if err := images.finish(); err != nil {
		return err
	}
	if err := labels.finish(); err != nil {
		return err
	}
	sum, err := src.checksum()
	if err == nil && p.labelsSum != "" && sum != p.labelsSum {
		return src.changed()
	}
	p.labelsSum = sum
	return err
}

// readItem fills in the values of r.
func (p *idx) readItem(a *array, r *row) error {
	b, err := a.next(r.place)
	if err != nil {
		return err
	}
	r.index, r.value = r.index[:0], r.value[:0]
	size, skipped := idxSizes[a.kind], 0
	for j := range a.d {
		if skipped < len(p.ignored) && p.ignored[skipped] == j+1 {
			skipped++
		} else if a.kind == idxUint8 {
			r.add(j-skipped, float64(b[j])/math.MaxUint8)
		} else if v := a.value(b[j*size:]); math.IsInf(v, 0) {
			return p.src.errorAt(r.place, "value %d is not finite", j+1)
		} else if math.IsNaN(v) && p.o.missing == "" {
			return p.src.errorAt(r.place, "value %d is NaN; %s", j+1, gapAdvice)
		} else {
			r.add(j-skipped, v)
		}
	}
	return nil
}

func (p *idx) settle(*classes) (layout, error) {
	notes, err := ignoredNotes(p.src, p.ignored, 1, p.d)
	return layout{
		format: "IDX",
		d:      p.d - len(p.ignored),
		notes:  append([]string{"labels from " + quote(filepath.Base(p.labelsPath))}, notes...),
		name:   featureName(p.ignored, 1),
	}, err
}
