// Package watch tells whether the files that a user's code may read are still
// those that its stored runs were made with.
//
// Nobody can tell from its text what a program reads. So every file in its folder
// counts as an input, apart from those that its runs, or sweep, are seen to write.
package watch

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
)

// A File is what is known of one file.
type File struct {
	Size int64  `json:"size"`
	Time int64  `json:"time"`           // of its last change, in Unix nanoseconds
	Hash string `json:"hash,omitempty"` // of a small file, which may then be copied or touched
	// Output says that the runs write it.
	Output bool `json:"output,omitempty"`

	read  int64 // when it was last read, if the disk records that
	inode uint64
}

func (f File) sameStamp(other File) bool { return f.Size == other.Size && f.Time == other.Time }

func (f File) sameContent(other File) bool {
	if f.Hash != "" && other.Hash != "" {
		return f.Hash == other.Hash
	}
	return f.sameStamp(other)
}

// A Record holds the files of a folder, by their names from there.
type Record struct {
	Files map[string]File `json:"files"`
	// Doubt, if set, tells why the runs may be wrong even if no file has changed.
	Doubt string `json:"doubt,omitempty"`
	// Stopped lists the files whose change stopped the runs.
	Stopped []string `json:"stopped,omitempty"`
}

// Encode returns the record as compressed JSON.
func (r *Record) Encode() []byte {
	var data bytes.Buffer
	w, _ := gzip.NewWriterLevel(&data, gzip.BestSpeed) // nothing here can fail in memory
	_ = json.NewEncoder(w).Encode(r)
	_ = w.Close()
	return data.Bytes()
}

// Decode reads what Encode wrote, and checks it against gzip's checksum.
func Decode(data []byte) (*Record, error) {
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		return nil, err
	}
	r := new(Record)
	return r, json.Unmarshal(text, r)
}

// Join returns the record of runs from two databases. a may be nil.
func Join(a, b *Record) *Record {
	if a == nil {
		return b
	}
	joined := &Record{Files: maps.Clone(a.Files), Doubt: max(a.Doubt, b.Doubt)}
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		ours, both := a.Files[name]
		switch theirs := b.Files[name]; {
		case !both || theirs.Output && (!ours.Output || theirs.Time > ours.Time):
			joined.Files[name] = theirs
		case ours.Output:
		case ours.Size != theirs.Size || ours.Hash != "" && theirs.Hash != "" && ours.Hash != theirs.Hash:
			joined.Doubt = max(joined.Doubt, "the merged runs were made with different versions of "+name)
		}
	}
	return joined
}

// changes lists the inputs that are not what they were.
func (r *Record) changes(now map[string]File) []string {
	var names []string
	for name, was := range r.Files {
		// A script that appeared while runs went on may be the user's own.
		if is, there := now[name]; there && !was.sameContent(is) && (!was.Output || isScript(name)) {
			names = append(names, name)
		}
	}
	collections := r.collections()
	for name, was := range r.Files {
		if _, there := now[name]; !there && !was.Output && (isScript(name) || isSettings(name) || collections[collectionOf(name)] > 1) {
			names = append(names, name)
		}
	}
	for name := range now {
		if _, known := r.Files[name]; !known && !isScript(name) && (name == ".env" || collections[collectionOf(name)] > 1) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// collections counts the inputs in each collection that holds no output. A program
// may read all of a collection, so there a file counts by being added or removed.
func (r *Record) collections() map[string]int {
	counts := map[string]int{}
	for name := range r.Files {
		counts[collectionOf(name)]++
	}
	for name, f := range r.Files {
		if f.Output {
			delete(counts, collectionOf(name))
		}
	}
	return counts
}

var numbers = regexp.MustCompile(`-?\d[\d.]*(e[-+]?\d+)?`)

// collectionOf returns what like files have in common: their subfolder or, at the
// top, their name without its numbers, as day1.csv and day2.csv do.
func collectionOf(name string) string {
	if folder := path.Dir(name); folder != "." {
		return folder + "/"
	}
	return numbers.ReplaceAllString(name, "#")
}
