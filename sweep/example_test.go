package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := store.Create(filepath.Join(dir, "study.db"))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	grid, err := sweep.Parse("study.yaml", `
problems: [cube-abs-1e-3]
budget: 100d
nu: 1e-8
alpha: 2^-14..2^-10
methods: {fd: , ss: {N: [5, d]}}`, sweep.Env{})
	if err != nil {
		log.Fatal(err)
	}
	tuned, err := sweep.Tune(context.Background(), db, grid, sweep.Options{})
	fmt.Println(tuned.Done, "tuning runs", err)
	confirmed, err := sweep.Confirm(context.Background(), db, grid, sweep.Options{})
	fmt.Println(confirmed.Done, "confirming runs", err)
	// Output:
	// 45 tuning runs <nil>
	// 34 confirming runs <nil>
}
