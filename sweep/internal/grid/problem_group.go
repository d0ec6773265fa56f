package grid

import (
	"strconv"
	"strings"

	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// problemGroup returns the study.Problem.Group of an entry: its key `group`, or
// else a simulator's command without its settings.
func problemGroup(n *gridfile.Node) (string, error) {
	if n.Get("group") != nil || n.Get("command") == nil {
		return n.Get("group").Word("")
	}
	args, err := n.Get("command").Words()
	return withoutSettings(args), err
}

// withoutSettings drops the numbers that set something, as in `--sigma 1`, `d=10`
// and a bare `0.01`. Words and bare whole numbers stay, since they are how one
// script picks among its functions.
func withoutSettings(args []string) string {
	isNumber := func(arg string) bool {
		_, err := strconv.ParseFloat(arg, 64)
		return err == nil
	}
	var kept []string
	for i, arg := range args {
		name, value, _ := strings.Cut(arg, "=")
		followsOption := i > 0 && strings.HasPrefix(args[i-1], "-") && !isNumber(args[i-1])
		switch {
		case isNumber(value):
			kept = append(kept, name)
		case !isNumber(arg), !followsOption && !strings.ContainsAny(arg, ".eE"):
			kept = append(kept, arg)
		}
	}
	return strings.Join(kept, " ")
}
