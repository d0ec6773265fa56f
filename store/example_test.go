package store_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sweep/sweep/store"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := store.Create(filepath.Join(dir, "sweep.db"))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	// The series of a real study come from db.Studies.
	s := &store.Series{Key: "k", FreshKey: "k", Axes: []store.Axis{{Name: "alpha", Values: []store.Value{{Num: 0.5}, {Num: 1}}}}}
	err = db.Put([]store.Run{{Series: s.Key, Params: s.Identity(1), Seed: 1, Status: store.OK, Value: 0.25}})
	if err != nil {
		log.Fatal(err)
	}
	for _, config := range s.Configs() {
		runs, err := db.Runs(s, config, store.Seeds{Tune: 3}, false)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Params(config), "runs:", len(runs))
	}
	// Output:
	// alpha=0.5 runs: 0
	// alpha=1 runs: 1
}
