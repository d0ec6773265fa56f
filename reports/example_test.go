package reports_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
)

// This example stores runs by hand. With a database that sweep has filled, use
// store.Open, and take the study from DB.Studies.
func Example() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	db, err := store.Create(filepath.Join(dir, "sweep.db"))
	check(err)
	defer func() { check(db.Close()) }()

	train := store.Series{Name: "train", Key: "train", FreshKey: "train", Axes: []store.Axis{
		{Name: "lr", Values: []store.Value{{Num: 0.01}, {Num: 0.1}}},
	}}
	study := &store.Study{
		Name: "demo", Select: "worst", Seeds: store.Seeds{Tune: 3},
		Problems: []store.Problem{{Name: "model", Kind: "program", Series: []store.Series{train}}},
	}
	for config, losses := range [][]float64{{5, 6, 7}, {1, 2, 3}} {
		for i, loss := range losses {
			run := store.Run{Series: train.Key, Params: train.Identity(config), Seed: int64(i + 1), Status: store.OK, Value: loss}
			check(db.Put([]store.Run{run}))
		}
	}

	var report strings.Builder
	check(reports.Write(&report, db, study, reports.Options{Format: "markdown"}))
	_, section, _ := strings.Cut(report.String(), "## model")
	winners, _, _ := strings.Cut(section, "The runners-up")
	fmt.Print(winners)
	// Output:
	// Final objective; lower is better.
	//
	// | method |  lr | worst of 3 | median of 3 |   35% |   65% | diverged |
	// |--------|----:|-----------:|------------:|------:|------:|---------:|
	// | train  | 0.1 |      3.000 |       2.000 | 1.700 | 2.300 |      0/3 |
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
