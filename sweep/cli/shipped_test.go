package cli_test

import (
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/grids"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/internal/status"
)

func TestShippedGridsHaveEnoughFreshSeeds(t *testing.T) {
	examples, err := filepath.Glob("../../docs/examples/*.yaml")
	if err != nil || len(examples) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, name := range append(examples, grids.Names()...) {
		g, err := sweep.Load(name, sweep.Env{})
		if err != nil {
			t.Fatal(err)
		}
		if advice := status.SeedsAdvice(g.Study); advice != "" {
			t.Errorf("%s: %s", name, advice)
		}
	}
}
