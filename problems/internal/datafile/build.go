package datafile

import (
	"math"
	"slices"
)

// A builder counts a parser's rows, and then stores them.
type builder struct {
	src     *source
	missing string
	classes *classes

	rows, values  int
	dropped, gaps int
}

// skips reports whether a row is dropped for its gaps.
func (b *builder) skips(r *row) bool {
	return b.missing == "drop" && (isGap(r.label) || slices.ContainsFunc(r.value, math.IsNaN))
}

// count takes a row of the first scan.
func (b *builder) count(r *row) error {
	if b.skips(r) {
		b.dropped++
		return nil
	}
	if isGap(r.label) {
		return b.src.errorAt(r.place, "the label is missing (%s); set `missing: drop` to skip such rows%s", quote(r.label), b.classes.advice)
	}
	c, err := b.classes.find(r)
	if err != nil {
		return err
	}
	c.rows++
	b.rows++
	b.values += len(r.value)
	switch {
	case b.rows > maxRows:
		return b.src.errorAt(r.place, "there are more rows than the limit of %d", maxRows)
	case b.values > maxNonZeros:
		return b.src.errorAt(r.place, "there are more non-zero values than the limit of %d", maxNonZeros)
	}
	return nil
}

func (b *builder) checkRows() error {
	switch {
	case b.rows > 0:
		return nil
	case b.dropped > 0:
		return b.src.errorf("every row has a gap, so `missing: drop` leaves none; `ignore` the column with the gaps, or use zero or mean")
	}
	return b.src.errorf("there are no rows of data")
}

// fill scans the file again, into arrays of the sizes that count found.
func (b *builder) fill(p parser, l layout) (*Set, error) {
	s := &Set{
		Rows:     b.rows,
		D:        l.d,
		Start:    make([]int32, 1, b.rows+1),
		Index:    make([]int32, 0, b.values),
		Value:    make([]float64, 0, b.values),
		Positive: make([]bool, 0, b.rows),
	}
	err := p.scan(func(r *row) error {
		if b.skips(r) {
			return nil
		}
		c, err := b.classes.find(r)
		if err != nil {
			return err
		}
		n := len(r.index)
		if len(s.Positive) == b.rows || len(s.Index)+n > b.values || n > 0 && (r.index[0] < 0 || int(r.index[n-1]) >= l.d) {
			return b.src.changed()
		}
		s.Positive = append(s.Positive, c.positive)
		s.Index = append(s.Index, r.index...)
		s.Value = append(s.Value, r.value...)
		s.Start = append(s.Start, int32(len(s.Index)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(s.Positive) != b.rows {
		return nil, b.src.changed()
	}
	if b.missing == "zero" || b.missing == "mean" {
		return s, b.fillGaps(s, l)
	}
	return s, nil
}

// fillGaps replaces every NaN with zero or its column's mean.
func (b *builder) fillGaps(s *Set, l layout) error {
	var columns []moments
	if b.missing == "mean" {
		columns = s.columns(l.d)
	}
	for k, v := range s.Value {
		if !math.IsNaN(v) {
			continue
		}
		b.gaps++
		s.Value[k] = 0
		if columns != nil {
			c := &columns[s.Index[k]]
			if int(c.gaps) == s.Rows {
				return b.src.errorf("%s has no values to take the mean of; drop it with `ignore`", l.name(int(s.Index[k])))
			}
			s.Value[k] = math.Ldexp(c.mean, int(c.exponent))
		}
	}
	s.dropZeros()
	return nil
}

// notes says what became of the gaps.
func (b *builder) notes() []string {
	switch {
	case b.dropped > 0:
		return []string{"dropped " + plural(b.dropped, "row") + " with gaps"}
	case b.gaps > 0 && b.missing == "mean":
		return []string{"filled " + plural(b.gaps, "gap") + " with the column's mean"}
	case b.gaps > 0:
		return []string{"filled " + plural(b.gaps, "gap") + " with zero"}
	}
	return nil
}

// dropZeros removes the stored zeros, in place.
func (s *Set) dropZeros() {
	var from, to int32
	for i := range s.Rows {
		for ; from < s.Start[i+1]; from++ {
			if s.Value[from] != 0 {
				s.Index[to], s.Value[to] = s.Index[from], s.Value[from]
				to++
			}
		}
		s.Start[i+1] = to
	}
	s.Index, s.Value = s.Index[:to], s.Value[:to]
}
