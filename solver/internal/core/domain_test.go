package core

import (
	"math"
	"slices"
	"testing"
)

// box is 1 ≤ x₁ ≤ 5, and x₂ ≥ 0 in whole numbers.
func box(t *testing.T) *Domain {
	t.Helper()
	d, err := newDomain(&Problem{X0: []float64{2, 2}, Lower: []float64{1, 0}, Upper: []float64{5, math.Inf(1)}, Integer: []int{1}})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestADomainProjects(t *testing.T) {
	d, x := box(t), []float64{7, -3}
	if d.Contains(x) || d.Whole(0) || !d.Whole(1) {
		t.Errorf("it contains %v, or mistakes its whole numbers", x)
	}
	if d.Project(x); !slices.Equal(x, []float64{5, 0}) || !d.Contains(x) {
		t.Errorf("the projection is %v", x)
	}
	// Downhill leads out of the box in the first coordinate, and into it in the second.
	g := []float64{-1, -1}
	if d.DropHeld(g, x, g); !slices.Equal(g, []float64{0, -1}) {
		t.Errorf("the free part of the gradient is %v", g)
	}
	if down, up := d.Room(0, 2); down != 1 || up != 3 || d.Inset(0, 5, 0, 0.5) != 4.5 || d.Sample(0, 0.25) != 2 {
		t.Errorf("room %v and %v, inset %v, sample %v", down, up, d.Inset(0, 5, 0, 0.5), d.Sample(0, 0.25))
	}
}

// With a margin of 1 the mirrors stand at 0 and 6, and v from 0 to 2 goes to 1 + v²/4.
func TestADomainFolds(t *testing.T) {
	for v, want := range map[float64]float64{3: 3, 2: 2, 1: 1.25, 0: 1, -1: 1.25, -3: 3, 6: 5, 7: 4.75, 15: 3} {
		if got := box(t).Fold(0, v, 1); got != want {
			t.Errorf("%v folds to %v, want %v", v, got, want)
		}
	}
}

func TestChoicesAreWholeNumbersWithBounds(t *testing.T) {
	p := Problem{X0: []float64{0, 0, 0}, Lower: []float64{0, 0, 0}, Upper: []float64{2, 2, math.Inf(1)}, Integer: []int{1, 2}}
	for i, allowed := range []bool{false, true, false, false} {
		p.Choices = []int{i}
		if d, err := newDomain(&p); (err == nil) != allowed || allowed && (!d.Choice(i) || d.Choice(2)) {
			t.Errorf("coordinate %d as a choice gave the error %v", i, err)
		}
	}
}
