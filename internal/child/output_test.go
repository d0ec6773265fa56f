package child

import (
	"errors"
	"strings"
	"testing"
)

// lastValue runs a program, and returns the last "v" that it printed and how it ended.
func lastValue(t *testing.T, script string) (last float64, err error) {
	t.Helper()
	p, err := Run(t.Context(), shell(t, script))
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	for {
		m, err := p.Receive(hasValue)
		if err != nil {
			return last, err
		}
		last, _ = m.Number("v")
	}
}

func TestOutputIsReadToItsEnd(t *testing.T) {
	for name, script := range map[string]string{
		"a late line":                 `echo '{"v": 1}'; (sleep 0.3; echo '{"v": 2}') &`,
		"a late line, without stderr": `echo '{"v": 1}'; (sleep 0.7; echo '{"v": 2}') 2>&- &`,
		"a daemon holds the pipe":     `sleep 600 & echo '{"v": 2}'`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if last, err := lastValue(t, script); last != 2 || !errors.Is(err, ErrExited) {
				t.Errorf("got %v, %v; want 2", last, err)
			}
		})
	}
	t.Run("results without end", func(t *testing.T) {
		t.Parallel()
		_, err := lastValue(t, `while :; do echo '{"v": 1}'; sleep 0.1; done &`)
		if errors.Is(err, ErrExited) || !strings.Contains(err.Error(), "still printing results") {
			t.Errorf("got %v", err)
		}
	})
}

func TestAShortageIsNotTheChildsFault(t *testing.T) {
	usual := capacity
	defer func() { capacity = usual }()
	capacity = func() (int, string) { return 1, "the limit is 1" }
	first := started(t, shell(t, "cat"))
	if _, err := Start(t.Context(), shell(t, "cat")); !errors.Is(err, ErrResources) {
		t.Errorf("the second child gives %v", err)
	}
	first.Close()
	if _, err := Start(t.Context(), Command{Args: []string{"./absent"}}); err == nil || errors.Is(err, ErrResources) {
		t.Errorf("a missing program gives %v", err)
	}
	started(t, shell(t, "cat"))
}
