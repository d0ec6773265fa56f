package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// mostPublishedBytes bounds the database in the repository, which every clone holds.
const mostPublishedBytes = 600_000

// unpackMNIST puts the published database in a folder, as sweep.db.
func unpackMNIST(t *testing.T, f *folder) {
	docs := &folder{t: t, dir: filepath.Join(testenv.Root(), "docs")}
	packed, db := docs.read("mnist.db.gz"), docs.unpack("mnist.db")
	if len(packed) > mostPublishedBytes || strings.Contains(db, `"source":"/`) {
		t.Errorf("the database names a folder, or its %d bytes are too many", len(packed))
	}
	f.write("sweep.db", db)
}

type judgedClaim struct {
	Claim, Sampling, Verdict string
	Parts                    []struct{ Ratio *float64 }
}

// cell gives the verdict as the manual writes it, with the range of its parts' ratios.
func (c judgedClaim) cell() string {
	mark := map[string]string{"reproduced": "yes", "not reproduced": "**no**", "inconclusive": "?"}[c.Verdict]
	if mark == "" {
		return c.Verdict
	}
	var ratios []float64
	for _, part := range c.Parts {
		if part.Ratio != nil {
			ratios = append(ratios, *part.Ratio)
		}
	}
	short := func(ratio float64) string { return strconv.FormatFloat(ratio, 'g', 3, 64) }
	ends := slices.Compact([]string{short(slices.Min(ratios)), short(slices.Max(ratios))})
	return fmt.Sprintf("%s (%s)", mark, strings.Join(ends, " to "))
}

// The report names the shipped grid, so this also fails if its runs change their identity.
func TestTheManualsVerdictsOnMNISTComeFromThePublishedRuns(t *testing.T) {
	f := newFolder(t)
	unpackMNIST(t, f)
	var report struct{ Claims []judgedClaim }
	f.json(&report, "report", "paper-mnist-pruned")

	left, right := report.Claims[:len(report.Claims)/2], report.Claims[len(report.Claims)/2:]
	table := fmt.Sprintf("| claim | %s | %s |\n| --- | --- | --- |\n", left[0].Sampling, right[0].Sampling)
	for i, c := range left {
		table += fmt.Sprintf("| %s | %s | %s |\n", c.Claim, c.cell(), right[i].cell())
	}
	if !strings.Contains(pages(t)[filepath.Join(testenv.Root(), "docs", "reproduction.md")], table+"\n") {
		t.Errorf("docs/reproduction.md lacks this table:\n%s", table)
	}
}
