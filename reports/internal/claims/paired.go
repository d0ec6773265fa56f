package claims

import (
	"cmp"
	"math"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
)

// A relation judges the comparison of A with B.
type relation struct {
	sign  string
	judge func(stats.Comparison) Verdict
}

var (
	less = relation{"<", func(c stats.Comparison) Verdict {
		const margin = 1.1
		switch {
		case c.P < 0.05 && c.Ratio >= margin:
			return Reproduced
		case c.P < 0.05 && c.Ratio <= 1/margin, c.Low >= 1/margin && c.High <= margin:
			return NotReproduced
		}
		return Inconclusive
	}}
	alike = relation{"≈", func(c stats.Comparison) Verdict {
		switch {
		case c.Low >= 0.5 && c.High <= 2:
			return Reproduced
		case c.High < 0.5 || c.Low > 2:
			return NotReproduced
		}
		return Inconclusive
	}}
)

// compare adds the part "a r b" to the claim.
func (t trial) compare(m measure, a side, r relation, b side) {
	part := Part{Rule: a.String() + " " + r.sign + " " + b.String(), Measure: m.name}
	as, obstacleA := t.sample(m, a)
	bs, obstacleB := t.sample(m, b)
	if o := cmp.Or(obstacleA, obstacleB); o != nil {
		part.Verdict, part.Note = o.verdict, o.note
		t.claim.Parts = append(t.claim.Parts, part)
		return
	}
	if m.isGap {
		for i := range as {
			as[i], bs[i] = t.scale.Pair(as[i], bs[i])
		}
	}
	c := stats.Compare(as, bs)
	part.Verdict = r.judge(c)
	part.Paired = &Paired{
		MedianA: number.Float(stats.Median(as)), MedianB: number.Float(stats.Median(bs)),
		Wins: c.Wins, Losses: c.Losses, Ties: c.Ties, P: c.P, Ratio: number.Float(c.Ratio),
	}
	if !c.HasRatio {
		part.Verdict, part.Note, part.Ratio = Inconclusive, "gaps at or below zero have no ratio", number.Float(math.NaN())
	} else if c.HasInterval {
		part.Interval = number.Floats{c.Low, c.High}
	}
	t.claim.Parts = append(t.claim.Parts, part)
}

// sample measures a side on every fresh seed, in order.
func (t trial) sample(m measure, s side) ([]float64, *obstacle) {
	confirm := "confirm"
	if s.n != "" {
		confirm = "confirm --per N"
	}
	table, config, o := t.pick(s)
	if o != nil {
		if table := t.tables[s.method]; table != nil && !table.Finished() {
			t.need(confirm)
		}
		return nil, o
	}
	if t.study.Seeds.Confirm == 0 {
		return nil, &obstacle{NotTested, "the grid has no fresh seeds"}
	}
	runs := t.freshRuns(table, config)
	if len(runs) < t.study.Seeds.Confirm {
		t.need(confirm)
		return nil, &obstacle{NotTested, "fresh seeds are missing"}
	}
	return t.measured(m, runs), nil
}

// crossing lines up ss and rc at each N that both have confirmed.
func (t trial) crossing() *Crossing {
	ss, rc := t.tables["ss"], t.tables["rc"]
	if ss == nil || rc == nil || !ss.Finished() || !rc.Finished() {
		return nil
	}
	at := func(table *results.Table, n float64) float64 {
		if config := table.Best(groupAt(table, n)); config != results.None {
			if runs := t.freshRuns(table, config); len(runs) == t.study.Seeds.Confirm {
				return stats.Median(t.measured(finalGap, runs))
			}
		}
		return math.NaN()
	}
	var c Crossing
	for _, n := range ss.Series.Axes[0].Values {
		a, b := at(ss, n.Num), at(rc, n.Num)
		if math.IsNaN(a) || math.IsNaN(b) {
			continue
		}
		c.N, c.SS, c.RC = append(c.N, n.Num), append(c.SS, a), append(c.RC, b)
		if c.First == nil && t.scale.Below(b, a) {
			c.First = &n.Num
		}
	}
	if len(c.N) < 2 {
		return nil
	}
	return &c
}
