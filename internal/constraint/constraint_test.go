package constraint

import (
	"fmt"
	"slices"
	"testing"
)

var variables = []string{"a", "range", "e1"}

func TestConstraintsAreReadAsWritten(t *testing.T) {
	for text, want := range map[string]string{
		"a + 2*range <= 30":       "[1 2 0] -Inf 30 ",
		"3 - (a - e1)/2 >= 1e1*a": "[-10.5 0 0.5] -3 +Inf ",
		"-a == range*1.5e-1 + 1":  "[-1 -0.15 0] 1 1 ",
		"late ≤ 0.05":             "[] -Inf 0.05 late",
		"5 <= 100*served":         "[] 0.05 +Inf served",
	} {
		c, err := Parse(text, variables)
		if got := fmt.Sprint(c.A, " ", c.Low, " ", c.High, " ", c.Output); err != nil || got != want {
			t.Errorf("%s is %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestWhatIsNoConstraintIsRefused(t *testing.T) {
	for _, text := range []string{"a*range <= 1", "a < 1", "a = 1", "0 <= a <= 1", "a + late <= 1", "late == 1", "1 <= 2",
		"a/0 <= 1", "1/a <= 1", "a^2 <= 1", "abs(a) <= 1", "a <= '1'", "2a <= 1", ""} {
		if c, err := Parse(text, variables); err == nil {
			t.Errorf("%q was read as %+v", text, c)
		}
	}
}

func TestACoordinateBeyondTheLastIsNoOutput(t *testing.T) {
	if c, err := Parse("x3 <= 1", Coordinates(2)); err == nil {
		t.Errorf("it was read as %+v", c)
	}
	if c, err := Parse("x2 <= 1", Coordinates(2)); err != nil || !slices.Equal(c.A, []float64{0, 1}) {
		t.Errorf("got %+v, %v", c, err)
	}
}
