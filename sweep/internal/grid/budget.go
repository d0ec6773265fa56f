package grid

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// shiftedDimension matches the end of a budget such as 100(d+1).
var shiftedDimension = regexp.MustCompile(`\(\s*d\s*\+\s*(\d{1,9})\s*\)\s*$`)

// budget reads a number of evaluations, a multiple of d, or a multiple of d plus a constant.
func budget(n *gridfile.Node, p *problems.Problem) (int64, error) {
	if n == nil {
		return p.Budget, nil
	}
	text, d := n.Text, p.D
	if m := shiftedDimension.FindStringSubmatch(text); m != nil {
		shift, _ := strconv.Atoi(m[1]) // nine digits fit
		text, d = strings.TrimSpace(strings.TrimSuffix(text, m[0]))+"d", d+shift
	}
	switch v, ok, err := gridfile.ParseShare(text, d); {
	case err != nil:
		return 0, n.Bad(err)
	case ok:
		return int64(v), nil
	case strings.Contains(text, "d"):
		return 0, n.Bad("is not a number of evaluations; write it as 1e6, 1000d or 100(d+1)")
	}
	return n.Whole(0, 1, gridfile.MaxWhole)
}
