package export

import (
	"slices"
	"time"

	"github.com/sweep/sweep/internal/study"
)

// orderColumns come last, so that the others keep their places.
var orderColumns = []string{"number", "started"}

// A numbering counts the runs of a series from 1, in the order in which the study asks
// for them: the tuning runs, and then the fresh seeds of each configuration that has some.
type numbering struct {
	seeds  study.Seeds
	tuning func(config int, r *study.Run) int // 0 for a run that another search made
	count  int                                // of the runs that have been numbered or are tuning runs
}

func newNumbering(s *study.Series, seeds study.Seeds, proposals []study.Proposal) *numbering {
	if !s.Sampled() {
		configs := s.Configs()
		return &numbering{seeds, func(config int, r *study.Run) int {
			place, _ := slices.BinarySearch(configs, config)
			return place*seeds.Tune + int(r.Seed)
		}, len(configs) * seeds.Tune}
	}
	type name struct {
		params string
		seed   int64
	}
	numbers := map[name]int{}
	for i, p := range proposals {
		numbers[name{s.IdentityOf(p.Params), p.Seed}] = i + 1
	}
	return &numbering{seeds, func(_ int, r *study.Run) int { return numbers[name{r.Params, r.Seed}] }, len(proposals)}
}

// of returns the number of a run, or 0. A fresh run gets the next one.
func (n *numbering) of(config int, r *study.Run) int {
	if n.seeds.Tuning(r.Seed) {
		return n.tuning(config, r)
	}
	n.count++
	return n.count
}

func (e *exporter) orderCells(number int, r *study.Run) {
	if number > 0 {
		e.whole(int64(number))
	} else {
		e.absent()
	}
	if r.Started == 0 {
		e.absent()
		return
	}
	layout := "2006-01-02T15:04:05.000Z"
	if e.json {
		layout = `"` + layout + `"`
	}
	e.cell()
	e.line = time.UnixMilli(r.Started).UTC().AppendFormat(e.line, layout)
}
