package datafile

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/usage"
)

// A refusal is a file, its keys, and the parts of the message, split at |.
type refusal struct{ name, contents, keys, want string }

var refusals = []refusal{
	{"gap", cleanCSV + "1,?,1,no\n", "", "line 7|column 2 (\"b\")|\"?\"|`missing`"},
	{"gap after CRLF", "# x\r\n\r\n1,a\r\n,b\r\n", "", "line 4|empty|`missing`"},
	{"gap in the first row", "?,?,?,no\n1,2,3,no\n1,2,3,yes\n", "", "line 1|`missing`"},
	{"spreadsheet error", cleanCSV + "#DIV/0!,1,1,no\n", "", "line 7|`missing`"},
	{"no label", cleanCSV + "1,1,1,?\n", "missing=zero", "line 7|`missing: drop`"},
	{"only gaps", "a,b,y\n?,1,0\n?,2,1\n", "missing=mean", "column 1|`ignore`"},
	{"all dropped", "a,b,y\n?,1,0\n?,2,1\n", "missing=drop", "every row"},
	{"text", cleanCSV + "1,red,1,no\n", "missing=drop", "line 7|\"red\"|`ignore`|`label`"},
	{"text in the first row", "red,2,3,0\n1,2,3,1\n4,5,6,0\n", "", "line 1|\"red\"|`header: true`"},
	{"text below the header", "a,y\nred,no\n1,no\n2,yes\n", "", "line 2|\"red\""},
	{"all doubts at once", "a,b,c,d,y\n1,ann,$5,red,no\nx,bob,$5,red,yes\n3,cy,$6,7,no\n", "",
		"line 2|column 1 (\"a\") has \"x\" on line 3|column 2 (\"b\") has 3 levels in 3 rows|unit, such as \"$5\"|number \"7\" on line 4|`categorical`"},
	{"another case", "tea,1\nTea,0\ntea,0\ntea,1\n", "", "\"Tea\" and \"tea\"|`categorical`"},
	{"a full stop", "tea,1\ntea.,0\ntea,0\ntea,1\n", "", "\"tea\" and \"tea.\""},
	{"a no-break space", "a b,1\na\u00a0b,0\na b,0\na b,1\n", "", "typed in two ways"},
	{"pounds in Windows-1252", "\xa35,1\n\xa36,0\n\xa35,0\n\xa35,1\n", "", "with a unit"},
	{"a name in Windows-1252", "a,r\xe9el\n1,0\n5,1\n", "label=réel", "line 1|not UTF-8|number"},
	{"quote that closes in the next row", "a,y,note\n1,no,\"x\n5,yes,\"y\"\n1,no,z\n5,yes,z\n", "ignore=note", "line 2|quote"},
	{"text after gzip", gzipped(cleanCSV) + cleanCSV, "", "gzip -d"},
	{"header again among words", "a,y\nred,no\nred,yes\na,y\nred,no\n", "", "line 4|repeats the header"},
	{"gap beside words", "a,b,y\nred,?,no\nred,1,yes\n", "", "line 2|column 2|`missing`"},
	{"categorical label", cleanCSV, "categorical=y", "`categorical`|no feature"},
	{"categorical libsvm", cleanLIBSVM, "categorical=1", "`categorical`|LIBSVM"},
	{"prose", "Dear Ann, how are you\nI am well, and so on\nYours, Bob\n", "", "line 2|2 levels in 2 rows"},
	{"header again", cleanCSV + cleanCSV, "", "line 7|repeats the header of line 1"},
	{"header denied", cleanCSV, "header=false", "line 1|\"a\""},
	{"header or class", "2020,2021,y\n1,2,a\n3,4,b\n5,6,a\n", "positive=a", "line 1|`header`"},
	{"infinity", cleanCSV + "1,1e999,1,no\n", "missing=drop", "line 7|not finite"},
	{"hexadecimal", cleanCSV + "0x1p3,1,1,no\n", "", "line 7|not a number"},
	{"short row", cleanCSV + "1,1,no\n", "", "line 7|3 cells|4"},
	{"short first row", "1,2,no\n1,2,3,no\n1,2,3,yes\n", "", "line 1|3 cells"},
	{"long row", cleanCSV + "1,1,1,1,no\n", "", "line 7|5 cells|`delimiter`"},
	{"open quote", cleanCSV + "1,\"1,1,no\n1,1,1,no\n", "", "line 7|quote"},
	{"two marks", "1,5;a\n2.5;b\n", "", "line 2|\"1,5\" on line 1"},
	{"doubtful point", "1;a\n1.234;b\n", "", "line 2|\"1.234\"|`decimal`"},
	{"doubtful comma", "1\ta\n1,234\tb\n", "", "line 2|\"1,234\"|`decimal`"},
	{"three classes", "1,odd\n1,a\n1,b\n1,a\n1,b\n", "header=false", "line 1|3 classes|\"a\" (2 rows)|`positive`|`label`"},
	{"one class", "1,a\n2,a\n", "", "two classes"},
	{"unknown class", cleanCSV, "positive=maybe", "\"maybe\"|\"yes\" (2 rows)"},
	{"all positive", cleanCSV, "positive=yes,no", "every class"},
	{"unknown column", cleanCSV, "label=z", "line 1|\"z\"|\"y\""},
	{"name without header", "1,a\n2,b\n", "ignore=id", "no header|`ignore`"},
	{"one name twice", "y,y,x\n1,2,3\n2,3,4\n", "label=y", "columns 1 and 2"},
	{"ignored label", cleanCSV, "label=y ignore=4", "both"},
	{"too few features", cleanCSV, "features=2", "3 features|`features`"},
	{"key of another format", cleanLIBSVM, "label=2", "`label`|LIBSVM"},
	{"empty", " \n\n", "", "empty"},
	{"header alone", "a,b,y\n", "", "line 1|no row"},
	{"workbook", "PK\x03\x04....", "", "save it as CSV"},
	{"binary", "\x7fELF\x02\x01\x01\x00", "", "binary"},
	{"cut gzip", gzipped(cleanCSV)[:40], "", "gzip|cut short"},
	{"cut xz", xzipped(cleanCSV)[:60], "", "xz|cut short"},
	{"index twice", cleanLIBSVM + "1 2:1 1:1 2:1\n", "", "line 6|index 2|`duplicates`"},
	{"huge index", "1 1099511627776:1\n", "", "line 1|limit of 16777216"},
	{"negative index", "1 -1:1\n", "", "line 1|\"-1:1\""},
	{"index past features", cleanLIBSVM, "features=2", "line 1|index 3|`features`"},
	{"index zero", "1 0:1\n", "index_base=1", "line 1|`index_base`"},
	{"libsvm gap", cleanLIBSVM + "1 1:?\n", "", "line 6|`missing`"},
	{"libsvm text", cleanLIBSVM + "1 1:1,234\n", "", "line 6|not a number"},
	{"libsvm no label", cleanLIBSVM + "1:1 2:1\n", "", "line 6|no label"},
	{"several labels", "1,2 1:1 2:1\n", "", "line 1|several labels"},
	{"unknown index", cleanLIBSVM, "ignore=4", "`ignore`|1 to 3"},
}

func checkRefused(t *testing.T, err error, path, want string) {
	t.Helper()
	if !usage.Is(err) {
		t.Fatalf("got %v, want bad input", err)
	}
	for _, part := range append(strings.Split(want, "|"), path) {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%s is not in: %v", part, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	var many strings.Builder
	for i := range maxClasses + 1 {
		fmt.Fprintf(&many, "1,%d.5\n", i)
	}
	for _, c := range append([]refusal{
		{"endless line", cleanCSV + strings.Repeat("1", maxLineBytes+9), "", "line 7|limit of 8 MiB"},
		{"endless quote", cleanCSV + "\"" + strings.Repeat(strings.Repeat("x", 1<<16)+"\n", 200), "", "line 7|quote"},
		{"endless columns", strings.Repeat(",", maxColumns+9), "", "line 1|limit of 262144"},
		{"endless row", "1" + strings.Repeat(" 1:1", maxRowValues+1), "duplicates=sum", "line 1|limit of 1048576"},
		{"bomb", strings.Repeat(gzipped(strings.Repeat("\n", 1<<20)), 1000), "", "expands more than"},
		{"many classes", many.String(), "", "line 1001|`label`"},
		{"long label", cleanCSV + "1,1,1," + strings.Repeat("x", 999), "", "line 7|limit of 256"},
	}, refusals...) {
		t.Run(c.name, func(t *testing.T) {
			path := write(t, t.TempDir(), "data", c.contents)
			_, err := Read(path, keysOf(c.keys))
			checkRefused(t, err, path, c.want)
		})
	}
}

var badIDX = []struct{ name, images, labels, want string }{
	{"too many items", idxFile(idxUint8, "", 1<<32-1, 28, 28), threeLabels, "4294967295 items|limit"},
	{"too many features", idxFile(idxUint8, "", 3, 1<<32-1, 1<<32-1), threeLabels, "features|limit"},
	{"too many bytes", idxFile(idxFloat64, "", 1<<26, 1<<20), threeLabels, "GiB"},
	{"lying header", idxFile(idxUint8, "abc", 3, 1024, 1024), threeLabels, "item 1|ends here"},
	{"cut header", threeImages[:9], threeLabels, "cut short"},
	{"surplus", threeImages + "x", threeLabels, "goes on"},
	{"other labels", threeImages, idxFile(idxUint8, "ab", 2), "2 labels|`labels`"},
	{"three classes", threeImages, idxFile(idxUint8, "abc", 3), "item 3|`positive`"},
	{"labels as images", threeLabels, threeLabels, "holds labels"},
	{"no labels", threeImages, "", "labels-idx1|`labels`"},
}

func TestIDXRefusals(t *testing.T) {
	for _, c := range badIDX {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			if c.labels != "" {
				write(t, dir, "labels-idx1", c.labels)
			}
			path := write(t, dir, "images-idx3", c.images)
			_, err := Read(path, nil)
			checkRefused(t, err, path, c.want)
		})
	}
}

func TestNotAFile(t *testing.T) {
	dir := t.TempDir()
	_, err := Read(dir, nil)
	checkRefused(t, err, dir, "folder")
	if _, err = Read(filepath.Join(dir, "absent"), nil); !errors.Is(err, fs.ErrNotExist) || !usage.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestFileThatChanges(t *testing.T) {
	dir := t.TempDir()
	src, err := openSource(write(t, dir, "data", cleanCSV))
	if err != nil {
		t.Fatal(err)
	}
	defer src.close()
	path := write(t, dir, "data", cleanCSV+"1,1,1,no\n")
	_, err = src.checksum()
	checkRefused(t, err, path, "changed")
}

func TestKeys(t *testing.T) {
	got, err := parseOptions(keysOf("label=y labels=l positive=a ignore=b keep=c features=1e3 missing=Mean scale=yes format=tsv " +
		"header=no delimiter=; decimal=, index_base=0 duplicates=sum"))
	want := options{
		label: "y", labels: "l", positive: []string{"a"}, ignore: []string{"b"}, keep: []string{"c"}, features: 1000, missing: "mean",
		scale: "true", format: "csv", header: "false", delimiter: "semicolon", decimal: "comma", indexBase: "0", duplicates: "sum",
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
	for _, bad := range [][]string{
		{"colour", "red"}, {"label"}, {"label", ""}, {"label", "a", "b"}, {"positive"}, {"features", "0"}, {"features", "1.5"},
		{"features", "NaN"}, {"features", "1e12"}, {"missing", "median"}, {"scale", "2"}, {"index_base", "2"},
	} {
		checkRefused(t, CheckKey(bad[0], bad[1:]), "", bad[0])
	}
}
