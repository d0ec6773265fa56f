package datafile

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// withColumn returns 300 rows, sorted by class, with one more column at a place from 0.
// With no value it leaves that column out, and with the name "-" the header.
func withColumn(name string, place int, value func(i int) string) string {
	var text strings.Builder
	add := func(extra string, cells ...string) {
		if value != nil {
			cells = append(cells[:place:place], append([]string{extra}, cells[place:]...)...)
		}
		text.WriteString(strings.Join(cells, ",") + "\n")
	}
	if name != "-" {
		add(name, "u", "v", "y")
	}
	for i := range 300 {
		extra := ""
		if value != nil {
			extra = value(i)
		}
		add(extra, strconv.Itoa(i*7%5), strconv.Itoa(i*11%13), strconv.Itoa(i/150))
	}
	return text.String()
}

func fromOne(i int) string   { return strconv.Itoa(i + 1) }
func shuffled(i int) string  { return strconv.Itoa(i * 7 % 300) }
func scattered(i int) string { return strconv.Itoa(15_000_000 + i*7919%100_003) }
func few(i int) string       { return strconv.Itoa(i%12 + 1) }
func fractions(i int) string { return fmt.Sprint(float64(i) / 4) }

type extraColumn struct {
	name  string
	place int
	value func(i int) string
}

func TestIdentifiersAreLeftOut(t *testing.T) {
	want := *mustRead(t, withColumn("", 0, nil), "")
	columns := []extraColumn{
		{"id", 3, fromOne}, // after the label
		{"id", 0, func(i int) string { return fmt.Sprintf("%d.0", 3*i) }},
		{"customerID", 1, func(i int) string { return fmt.Sprintf("%04d-VHVEG", i) }},
		{"", 0, func(i int) string { return strconv.Itoa(i % 150) }}, // two tables, joined
		{"", 0, func(i int) string { return fmt.Sprint("car ", i) }},
		{"X", 0, fromOne}, {"#", 0, fromOne}, {"Nr.", 2, fromOne}, {"case", 1, shuffled}, {"-", 0, fromOne},
	}
	for _, name := range []string{"id", "ID", "index", "row", "Unnamed: 0", "Unnamed: 0.1", "", "customer_id", "PassengerId", "RowNumber", "ID number"} {
		columns = append(columns, extraColumn{name, 0, scattered})
	}
	for _, c := range columns {
		t.Run(c.name, func(t *testing.T) {
			got := mustRead(t, withColumn(c.name, c.place, c.value), "")
			checkSame(t, got, want)
			if !strings.Contains(got.Description, fmt.Sprint("left out column ", c.place+1)) {
				t.Errorf("the column is not named in: %s", got.Description)
			}
		})
	}
}

func TestGapInAnIdentifierDropsNoRow(t *testing.T) {
	file := strings.Replace(withColumn("id", 0, fromOne), "\n7,", "\n,", 1)
	checkSame(t, mustRead(t, file, "missing=drop"), *mustRead(t, withColumn("", 0, nil), ""))
}

// checkFeature checks that the extra column is a feature, with the values of the file.
func checkFeature(t *testing.T, c extraColumn, keys string) {
	t.Helper()
	for i, row := range dense(mustRead(t, withColumn(c.name, c.place, c.value), keys)) {
		if want, _ := strconv.ParseFloat(c.value(i), 64); len(row) != 3 || row[c.place] != want {
			t.Fatalf("with the column %q, row %d is %v; want %v in it", c.name, i, row, want)
		}
	}
}

func TestFeaturesAreNotTakenForIdentifiers(t *testing.T) {
	for _, c := range []extraColumn{
		{"income", 0, scattered}, {"index", 0, fractions}, {"uv_index", 0, few}, {"NO", 0, few}, {"paid", 1, few}, {"-", 0, few},
		{"has_id", 0, func(i int) string { return strconv.Itoa(i % 2) }},
		{"day", 0, func(i int) string { return strconv.Itoa(i%250 + 1) }}, // it counts only the first rows
	} {
		checkFeature(t, c, "")
	}
	checkFeature(t, extraColumn{"id", 0, fromOne}, "keep=id")
	if s := mustRead(t, "x,class_id\n1,1\n5,2\n2,1\n7,2\n", ""); s.D != 1 {
		t.Errorf("a label named like an id gives %s", s.Description)
	}
}

func TestPossibleIdentifiersAreRefused(t *testing.T) {
	for _, c := range []extraColumn{
		{"store_id", 1, few}, {"Account No", 1, scattered}, {"userid", 1, scattered}, {"-", 0, scattered}, {"", 0, fractions},
		{"year", 1, func(i int) string { return strconv.Itoa(1700 + i) }},
		{"case", 0, func(i int) string { return strconv.Itoa(i + i/3) }}, // a count of rows, of which some were deleted
	} {
		path := write(t, t.TempDir(), "data", withColumn(c.name, c.place, c.value))
		_, err := Read(path, nil)
		checkRefused(t, err, path, fmt.Sprintf("`ignore: [%d]`|`keep: [%[1]d]`|`categorical: [%[1]d]`", c.place+1))
		checkFeature(t, c, fmt.Sprint("keep=", c.place+1))
	}
}
