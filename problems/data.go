package problems

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/datafile"
	"github.com/sweep/sweep/problems/internal/fetch"
)

// A dataSet is built in. Its checksums pin its content, so it can be described
// and counted where its files are absent.
type dataSet struct {
	rows, d, nonZeros int
	description       string
	positive          []string // the classes that are +1
}

func init() {
	for name, set := range map[string]dataSet{
		"mushroom": {5500, 112, 21, "5500 evenly spaced rows of LIBSVM's mushrooms; label 2 is +1", []string{"2"}},
		"mnist":    {60000, 784, 150, "MNIST's training images, over 255; even digits are +1", []string{"0", "2", "4", "6", "8"}},
	} {
		Register(name, func(o Options) (*Problem, error) { return set.problem(name, o) })
	}
}

func (s dataSet) problem(name string, o Options) (*Problem, error) {
	p := &Problem{Name: name, Description: s.description, D: s.d, Rows: s.rows, Terms: s.nonZeros,
		Inputs: map[string]string{}, Checksums: map[string]string{}}
	files, dir := fetch.Sets[name], cmp.Or(o.DataDir, DefaultDataDir())
	for _, f := range files {
		p.Checksums[f.Name] = f.SHA256
	}
	l := &logistic{content: digest.Of(name, p.Checksums)}
	l.present = func() error {
		for _, f := range files {
			if err := fetch.Check(dir, f); errors.Is(err, fs.ErrNotExist) {
				command := "sweep data fetch " + name
				if dir != DefaultDataDir() {
					command += " --data-dir " + escape.Shell(dir)
				}
				return usage.Errorf("the data set %s is missing: %s has no file %s\nget it with `%s`, or name its folder with --data-dir",
					name, dir, f.Name, command)
			} else if err != nil {
				return usage.Wrap(err)
			}
		}
		return nil
	}
	l.read = func() (*datafile.Set, error) {
		if err := l.present(); err != nil {
			return nil, err
		}
		set, err := datafile.Read(filepath.Join(dir, files[0].Name), map[string][]string{"positive": s.positive})
		if err != nil || set.Rows == s.rows {
			return set, err
		}
		return spaced(set, s.rows), nil
	}
	return l.problem(p, o)
}

// spaced keeps rows ⌊Rows·k/count⌋ for k = 0 … count−1.
func spaced(set *datafile.Set, count int) *datafile.Set {
	kept := &datafile.Set{Rows: count, D: set.D, Start: []int32{0}}
	for k := range count {
		i := set.Rows * k / count
		kept.Index = append(kept.Index, set.Index[set.Start[i]:set.Start[i+1]]...)
		kept.Value = append(kept.Value, set.Value[set.Start[i]:set.Start[i+1]]...)
		kept.Start, kept.Positive = append(kept.Start, int32(len(kept.Index))), append(kept.Positive, set.Positive[i])
	}
	return kept
}

// FileKeys lists the keys that FromFile takes.
func FileKeys() []string { return slices.Clone(datafile.Keys) }

// CheckFileKey returns the error that FromFile would give for one key, or nil.
func CheckFileKey(key string, values []string) error { return datafile.CheckKey(key, values) }

// FromFile returns the logistic problem of a LIBSVM, CSV or IDX file. keys are
// those of a grid file, such as "label" and "positive". The problem is identified
// by the rows and labels read, not by how they were saved.
func FromFile(path string, keys map[string][]string, o Options) (*Problem, error) {
	set, err := datafile.Read(path, keys)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(path)
	l := &logistic{content: contentHash(set), present: func() error { return nil }}
	l.adopt(set)
	p := &Problem{Name: stem(base), Description: set.Description, Uneven: set.Uneven, D: set.D, Rows: set.Rows,
		Terms:  (len(set.Index) + set.Rows - 1) / set.Rows,
		Inputs: map[string]string{base: l.content}, Checksums: map[string]string{base: set.SHA256}}
	if set.LabelsSHA256 != "" {
		p.Checksums[base+" (labels)"] = set.LabelsSHA256
	}
	return l.problem(p, o)
}

// stem drops the endings of a file's name that only tell its format.
func stem(name string) string {
	for {
		ext := filepath.Ext(name)
		if ext == name || !slices.Contains(strings.Fields(".gz .bz2 .xz .csv .tsv .txt .data .libsvm .svm .idx"), strings.ToLower(ext)) {
			return name
		}
		name = strings.TrimSuffix(name, ext)
	}
}

func contentHash(set *datafile.Set) string {
	h := sha256.New()
	var buffer []byte
	write := func(v any) {
		buffer, _ = binary.Append(buffer[:0], binary.LittleEndian, v) // it fails only for other types
		h.Write(buffer)
	}
	write([]int64{int64(set.Rows), int64(set.D)})
	write(set.Start)
	write(set.Positive)
	for part := range slices.Chunk(set.Index, 1<<14) {
		write(part)
	}
	for part := range slices.Chunk(set.Value, 1<<14) {
		write(part)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}
