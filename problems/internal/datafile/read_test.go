package datafile

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/ulikunitz/xz"

	"github.com/sweep/sweep/internal/testenv"
)

const (
	cleanCSV    = "a,b,c,y\n1.5,0,-2,yes\n0,1250.25,0,no\n3,4,0.125,yes\n0,0,0,no\n7,0,1,no\n"
	cleanLIBSVM = "+1 1:1.5 3:-2\n-1 2:1250.25\n+1 1:3 2:4 3:0.125\n-1\n-1 1:7 3:1\n"
)

// clean is what cleanCSV and cleanLIBSVM hold.
var clean = Set{
	Rows: 5, D: 3,
	Start:    []int32{0, 2, 3, 6, 6, 8},
	Index:    []int32{0, 2, 1, 0, 1, 2, 0, 2},
	Value:    []float64{1.5, -2, 1250.25, 3, 4, 0.125, 7, 1},
	Positive: []bool{true, false, true, false, false},
}

// keysOf parses "key=value key=value".
func keysOf(text string) map[string][]string {
	keys := map[string][]string{}
	for _, pair := range strings.Fields(text) {
		key, value, _ := strings.Cut(pair, "=")
		keys[key] = []string{value}
	}
	return keys
}

func write(t testing.TB, dir, name, contents string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustRead(t *testing.T, contents, keys string) *Set {
	t.Helper()
	s, err := Read(write(t, t.TempDir(), "data", contents), keysOf(keys))
	if err != nil {
		t.Fatal(err)
	}
	checkSet(t, s)
	return s
}

func replace(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func wide(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

// Writes to a bytes.Buffer do not fail.
func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func xzipped(text string) string {
	var b bytes.Buffer
	w, _ := xz.WriterConfig{DictCap: 1 << 12}.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func dense(s *Set) [][]float64 {
	rows := make([][]float64, s.Rows)
	for i := range rows {
		rows[i] = make([]float64, s.D)
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			rows[i][s.Index[k]] = s.Value[k]
		}
	}
	return rows
}

func checkSame(t *testing.T, got *Set, want Set) {
	t.Helper()
	want.Description, want.Uneven, want.SHA256, want.LabelsSHA256 = got.Description, got.Uneven, got.SHA256, got.LabelsSHA256
	if !reflect.DeepEqual(*got, want) {
		t.Errorf("got  %v\nwant %v", *got, want)
	}
}

// A form is another way to save the clean data, with the keys that it needs.
type form struct{ name, contents, keys string }

func forms() []form {
	body := strings.TrimPrefix(cleanCSV, "a,b,c,y\n")
	german := replace(cleanCSV, ",", ";", ".", ",")
	all := []form{
		{"no header", body, ""},
		{"tabs", replace(cleanCSV, ",", "\t"), ""},
		{"pipes", replace(cleanCSV, ",", "|"), ""},
		{"spaces", replace(cleanCSV, ",", "   ", "\n", "\n  "), ""},
		{"tabs and spaces", replace(cleanCSV, ",y", "\ty", ",n", "\tn", ",", " "), ""},
		{"semicolons", replace(cleanCSV, ",", ";"), ""},
		{"decimal commas", german, ""},
		{"decimal commas, no header", replace(body, ",", ";", ".", ","), ""},
		{"decimal commas and tabs", replace(german, ";", "\t"), ""},
		{"decimal commas in quotes", replace(cleanCSV, "1.5", `"1,5"`, "1250.25", `"1250,25"`, "0.125", `"0,125"`), ""},
		{"thousands points", replace(german, "1250", "1.250"), ""},
		{"thousands spaces", replace(german, "1250", "1\u00a0250"), ""},
		{"thousands commas", replace(cleanCSV, "1250.25", `"1,250.25"`), ""},
		{"typography", replace(cleanCSV, "-2", "\u22122", "1.5", "１．５", "1250", "１２５０"), ""},
		{"spellings", replace(cleanCSV, "1.5", "+15E-1", "0.125", ".125", "0,0,0", "0.0,-0,0e5"), ""},
		{"quotes", `"` + strings.TrimSuffix(replace(cleanCSV, ",", `" , "`, "\n", "\"\n\""), `"`), ""},
		{"single quotes", replace(cleanCSV, "yes", "'yes'"), ""},
		{"padding", replace(cleanCSV, ",", " ,\t"), ""},
		{"trailing delimiter", replace(cleanCSV, "\n", ",\n") + ",,,,\n", ""},
		{"margin", "," + replace(cleanCSV, "\n", "\n,"), ""},
		{"title", "Survey of 2024, second wave\n\n" + cleanCSV, ""},
		{"title from a spreadsheet", "Survey,,,\nRows:,5,,\n,,,\n" + cleanCSV, "label=y"},
		{"title, no header", "Survey of 2024\n" + body, ""},
		{"title and spaces", "My own little survey\n\n" + replace(cleanCSV, ",", " "), "label=y"},
		{"label named after a class", replace(cleanCSV, ",y\n", ",yes\n"), ""},
		{"sep line", "sep=;\n" + german, ""},
		{"units", "a,b,c,y\nm,kg,s,\n" + body, "label=Y"},
		{"groups", "size,,other,\n" + cleanCSV, "label=y"},
		{"commented header", "# made by numpy\n# a,b,c,y\n" + body, "label=y"},
		{"title in quotes", "\"Survey\" of 2024\n" + cleanCSV, ""},
		{"thousands spaces in Windows-1252", replace(german, "1250", "1\xa0250"), ""},
		{"fence", "```csv\n" + cleanCSV + "```\n", ""},
		{"pandas array", "0,1,2,3\n" + replace(body, "yes", "1", "no", "0"), ""},
		{"pandas array with a label", "0,1,2,y\n" + body, ""},
		{"years as names", "2020,2021,2022,y\n" + body, "label=y"},
		{"years as names, said so", "2020,2021,2022,2023\n" + body, "header=true"},
		{"pandas index", ",a,b,c,y\n0,1.5,0,-2,yes\n1,0,1250.25,0,no\n2,3,4,0.125,yes\n3,0,0,0,no\n4,7,0,1,no\n", ""},
		{"R row names", "a b c y\n\"1\" 1.5 0 -2 yes\n\"2\" 0 1250.25 0 no\n\"3\" 3 4 0.125 yes\n\"4\" 0 0 0 no\n\"5\" 7 0 1 no\n", "label=y"},
		{"label first", "y,a,b,c\n4,1.5,0,-2\n2,0,1250.25,0\n4.0,3,4,0.125\n2,0,0,0\n2,7,0,1\n", "label=1"},
		{"ignored text", replace(cleanCSV, "y\n", "y,note\n", "yes\n", "yes,\"two\n# \"\"lines\"\", 1\"\n", "no\n", "no,5\" at 12:30\n"), "ignore=note"},
		{"Windows-1252", replace(cleanCSV, ",y\n", ",r\xe9sultat\n", "yes", "s\xed"), "label=4"},
		{"later word in any case", replace(cleanCSV, "yes", "Yes"), ""},
		{"larger number", replace(cleanCSV, "yes", "10", "no", "9"), ""},
		{"signs as labels", replace(cleanCSV, "yes", "+", "no", "-"), "positive=+"},
		{"three classes", replace(cleanCSV, "-2,yes", "-2,maybe"), "positive=yes,maybe"},
		{"dropped rows", cleanCSV + "?,1,1,yes\n#N/A,1,1,no\n1,1,1,\n", "missing=drop"},
		{"gaps as zero", replace(cleanCSV, "0,0,0", "?,,NaN"), "missing=zero"},

		{"libsvm tabs", replace(cleanLIBSVM, " ", "\t", "\n", " \n"), ""},
		{"libsvm qid", replace(cleanLIBSVM, "+1 ", "1 qid:7 "), ""},
		{"libsvm comments", replace(cleanLIBSVM, "\n", " # a note 9:9\n"), ""},
		{"libsvm title", "Survey of 2024\n" + cleanLIBSVM, ""},
		{"libsvm from zero", replace(cleanLIBSVM, "1:", "0:", "2:", "1:", "3:", "2:"), ""},
		{"libsvm unsorted", replace(cleanLIBSVM, "1:3 2:4 3:0.125", "3:0.125 1:3 2:4"), ""},
		{"libsvm zeros", replace(cleanLIBSVM, "-1\n", "-1 1:0 2:-0.0\n"), ""},
		{"libsvm words", replace(cleanLIBSVM, "+1", "spam", "-1", "ham"), ""},
		{"libsvm sum", replace(cleanLIBSVM, "1:7", "1:3 2:1 1:4 2:-1"), "duplicates=sum"},
		{"libsvm first", replace(cleanLIBSVM, "1:7", "1:7 1:4"), "duplicates=first"},
		{"libsvm last", replace(cleanLIBSVM, "1:7", "1:4 1:7"), "duplicates=last"},
		{"libsvm ignored", replace(cleanLIBSVM, "3:", "3:9 4:"), "ignore=3"},
		{"libsvm gaps", replace(cleanLIBSVM, "-1\n", "-1 2:nan\n"), "missing=zero"},
	}
	for _, f := range []form{{"csv ", cleanCSV, "label=y"}, {"libsvm ", cleanLIBSVM, ""}} {
		text := f.contents
		for _, v := range [][2]string{
			{"clean", text},
			{"BOM", "\ufeff" + text},
			{"CRLF", replace(text, "\n", "\r\n") + "\x1a"},
			{"CR", replace(text, "\n", "\r")},
			{"no final newline", strings.TrimSpace(text)},
			{"blank rows", replace(text, "\n", "\n\n \t\n")},
			{"comment lines", strings.Repeat("% one, 1\n", 300) + replace(text, "\n", "\n# two\n")},
			{"UTF-16LE", wide("\ufeff"+text, binary.LittleEndian)},
			{"UTF-16BE", wide("\ufeff"+text, binary.BigEndian)},
			{"gzip", gzipped(text)},
			{"gzip in two parts", gzipped(text[:9]) + gzipped(text[9:])},
			{"xz", xzipped(text)},
		} {
			all = append(all, form{f.name + v[0], v[1], f.keys})
		}
	}
	return all
}

func TestEveryFormGivesTheSameSet(t *testing.T) {
	for _, f := range forms() {
		t.Run(f.name, func(t *testing.T) { checkSame(t, mustRead(t, f.contents, f.keys), clean) })
	}
}

func TestCompressedByRealPrograms(t *testing.T) {
	for _, name := range []string{"bzip2", "xz"} {
		t.Run(name, func(t *testing.T) {
			cmd := exec.Command(testenv.Program(t, name), "-9")
			cmd.Stdin = strings.NewReader(cleanCSV)
			packed, err := cmd.Output()
			if err != nil {
				t.Fatal(err)
			}
			s := mustRead(t, string(packed), "")
			checkSame(t, s, clean)
			if want := fmt.Sprintf("%x", sha256.Sum256(packed)); s.SHA256 != want {
				t.Errorf("SHA256 = %s, want %s", s.SHA256, want)
			}
		})
	}
}

func TestDescription(t *testing.T) {
	for _, c := range []struct{ contents, keys, want string }{
		{"Title\n" + cleanCSV + "# end\n1,?,1,no\n", "ignore=a missing=drop", `CSV (commas, header on line 2), 5 rows, d = 2, ` +
			`label in column 4 ("y"), ignored column 1 ("a"), skipped 1 line above the data, skipped 1 comment line among the rows, ` +
			`dropped 1 row with gaps; +1 is label "yes" (2 rows), -1 is label "no" (3 rows)`},
		{cleanLIBSVM, "features=9 index_base=0 positive=-1", `LIBSVM, 5 rows, d = 9, label first on each line, index base 0; ` +
			`+1 is label -1 (3 rows), -1 is label 1 (2 rows)`},
	} {
		if got := mustRead(t, c.contents, c.keys).Description; got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestValues(t *testing.T) {
	// The first column has mean 1 and deviation 1, the second 5 and 3.
	const table = "0,2,0.1,0,a\n2,2,0.1,0,b\n0,8,0.1,0,a\n2,8,0.1,0,b\n"
	huge := fmt.Sprint(math.Ldexp(1, 1023))
	for _, c := range []struct {
		name, contents, keys string
		want                 [][]float64
	}{
		{"centred", table, "scale=true", [][]float64{{-1, -1, 0, 0}, {1, -1, 0, 0}, {-1, 1, 0, 0}, {1, 1, 0, 0}}},
		{"not centred", "a 2:2 3:5\nb 1:4 2:8 3:5\n", "scale=yes", [][]float64{{0, 2.0 / 3, 5}, {2, 8.0 / 3, 5}}},
		{"sparse table", "0,0,0,0,0,0,a\n6,0,0,0,0,0,b\n", "scale=true", [][]float64{{0, 0, 0, 0, 0, 0}, {2, 0, 0, 0, 0, 0}}},
		{"no overflow", huge + ",a\n-" + huge + ",b\n", "scale=true", [][]float64{{1}, {-1}}},
		{"mean", "0,1,a\n?,-1,b\n6,,a\n", "missing=mean", [][]float64{{0, 1}, {3, -1}, {6, 0}}},
		{"features", "1 1:1\n2 2:1\n", "features=3", [][]float64{{1, 0, 0}, {0, 1, 0}}},
		{"index base", "1 1:1\n2 2:1\n", "index_base=0", [][]float64{{0, 1, 0}, {0, 0, 1}}},
		{"thousands", "1.234;a\n5;b\n", "decimal=comma", [][]float64{{1234}, {5}}},
		{"decimals", "1.234;a\n5;b\n", "decimal=point", [][]float64{{1.234}, {5}}},
		{"mark settled late", "1.234;a\n5,5;b\n", "", [][]float64{{1234}, {5.5}}},
		{"three decimals", "1,234;a\n5;b\n", "", [][]float64{{1.234}, {5}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := dense(mustRead(t, c.contents, c.keys)); !reflect.DeepEqual(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func idxFile(kind byte, values string, sizes ...uint32) string {
	b := []byte{0, 0, kind, byte(len(sizes))}
	for _, n := range sizes {
		b = binary.BigEndian.AppendUint32(b, n)
	}
	return string(b) + values
}

var (
	threeImages = idxFile(idxUint8, "\x00\xff\x33\x00"+"\x00\x00\x00\x00"+"\x66\x00\x00\xcc", 3, 2, 2)
	threeLabels = idxFile(idxUint8, "\x07\x02\x07", 3)
)

func TestIDX(t *testing.T) {
	dir := t.TempDir()
	labels := write(t, dir, "t-labels-idx1-ubyte", threeLabels)
	for _, c := range []struct {
		name, contents string
		keys           map[string][]string
		want           [][]float64
	}{
		{"t-images-idx3-ubyte.gz", gzipped(threeImages), nil, [][]float64{{0, 1, 0.2, 0}, {0, 0, 0, 0}, {0.4, 0, 0, 0.8}}},
		{"other", threeImages, keysOf("ignore=2 labels=" + labels), [][]float64{{0, 0.2, 0}, {0, 0, 0}, {0.4, 0, 0.8}}},
		{"short", idxFile(idxInt16, "\xff\xfe\x00\x00\x01\x00", 3, 1), keysOf("labels=" + labels), [][]float64{{-2}, {0}, {256}}},
		{"float", idxFile(idxFloat32, "\x3f\xc0\x00\x00\x7f\xc0\x00\x00\x40\x20\x00\x00", 3, 1),
			keysOf("missing=mean labels=" + labels), [][]float64{{1.5}, {2}, {2.5}}},
	} {
		s, err := Read(write(t, dir, c.name, c.contents), c.keys)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(dense(s), c.want) || !slices.Equal(s.Positive, []bool{true, false, true}) {
			t.Errorf("%s: got %v and %v", c.name, dense(s), s.Positive)
		}
		if want := fmt.Sprintf("%x", sha256.Sum256([]byte(threeLabels))); s.LabelsSHA256 != want {
			t.Errorf("%s: LabelsSHA256 = %s, want %s", c.name, s.LabelsSHA256, want)
		}
	}
}

func TestPublicFiles(t *testing.T) {
	for _, c := range []struct {
		name, keys        string
		rows, d, positive int
	}{
		{"mushrooms", "", 8124, 112, 4208},
		{"train-images-idx3-ubyte.gz", "positive=0,2,4,6,8", 60000, 784, 29492},
		{"samples/heart_scale", "", 270, 13, 120},
		{"samples/a1a", "", 1605, 119, 395},
		{"samples/ionosphere.csv", "", 351, 34, 225},
		{"samples/spambase.csv", "label=spam", 4601, 57, 1813},
		{"samples/divorce.csv", "", 170, 54, 84},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := Read(testenv.Shared(t, "data/"+c.name), keysOf(c.keys))
			if err != nil {
				t.Fatal(err)
			}
			checkSet(t, s)
			positive := len(slices.DeleteFunc(s.Positive, func(p bool) bool { return !p }))
			if s.Rows != c.rows || s.D != c.d || positive != c.positive || cap(s.Value) != len(s.Value) {
				t.Errorf("%s, with room for %d of %d values", s.Description, cap(s.Value), len(s.Value))
			}
		})
	}
}

func BenchmarkReadMNIST(b *testing.B) {
	path, o := testenv.Shared(b, "data/train-images-idx3-ubyte.gz"), keysOf("positive=0,2,4,6,8")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(path, o); err != nil {
			b.Fatal(err)
		}
	}
}
