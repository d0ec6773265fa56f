package search

import (
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/study"
)

// A space is the cube of a series that is sampled.
type space struct {
	*study.Space
	series *study.Series
}

func newSpace(s *study.Series) *space { return &space{study.NewSpace(s), s} }

// stream returns one of the streams of random numbers that the search's seed picks.
func (sp *space) stream(index int) uint64 {
	return random.Word(random.Word(0x5EA2C4, uint64(sp.series.Search.Seed)), uint64(index))
}

// mostListed is the size of the largest space whose configurations are listed one by one.
const mostListed = 1 << 20

// all returns a series with every configuration of the space, or nil if it has a
// range or is large.
func (sp *space) all() *study.Series {
	size := 1.0
	for _, a := range sp.series.Axes {
		size *= float64(len(a.Values))
	}
	if size == 0 || size > mostListed {
		return nil
	}
	return &study.Series{Axes: sp.series.Axes}
}
