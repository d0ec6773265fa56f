// Package constraint reads constraints as people write them: "a + 2*b <= 30" on variables,
// and "late <= 0.05" on the mean of an output.
package constraint

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/usage"
)

// A Constraint is a Row on the variables, or a limit on the mean of an Output.
type Constraint struct {
	Text string
	polytope.Row
	// Output is empty for a linear constraint. With it, A is nil, and Low or High is infinite.
	Output string
}

// Excess returns by how much a value of the output breaks the limit. It is negative within it.
func (c Constraint) Excess(value float64) float64 {
	if math.IsInf(c.High, 1) {
		return c.Low - value
	}
	return value - c.High
}

// A sum is a constant plus some names, each with its factor.
type sum struct {
	constant float64
	factors  map[string]float64
}

func (s sum) plus(factor float64, other sum) sum {
	total := sum{s.constant + float64(factor*other.constant), map[string]float64{}}
	maps.Copy(total.factors, s.factors)
	for name, f := range other.factors {
		total.factors[name] += float64(factor * f)
	}
	return total
}

// word matches names. Go's parser would refuse those that are its keywords, such as range.
var word = regexp.MustCompile(`\b[A-Za-z_]\w*`)

// Parse reads a constraint. A name that is none of the variables is an output, and must stand alone.
func Parse(text string, variables []string) (Constraint, error) {
	c := Constraint{Text: text}
	tree, err := parser.ParseExpr(word.ReplaceAllString(strings.NewReplacer("≤", "<=", "≥", ">=").Replace(text), "_$0"))
	comparison, ok := tree.(*ast.BinaryExpr)
	if err != nil || !ok || !slices.Contains([]token.Token{token.LEQ, token.GEQ, token.EQL}, comparison.Op) {
		return c, errors.New("write one comparison with <=, >= or ==, as in `a + 2*b <= 30`")
	}
	left, leftErr := sumOf(comparison.X)
	right, rightErr := sumOf(comparison.Y)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return c, err
	}
	difference := left.plus(-1, right)
	maps.DeleteFunc(difference.factors, func(_ string, factor float64) bool { return factor == 0 })
	c.Low, c.High = 0-difference.constant, 0-difference.constant
	switch comparison.Op {
	case token.LEQ:
		c.Low = math.Inf(-1)
	case token.GEQ:
		c.High = math.Inf(1)
	}
	if err := c.fill(difference, variables); err != nil {
		return c, err
	}
	if d := len(variables); d > 0 && coordinateName.MatchString(c.Output) && slices.Equal(variables, Coordinates(d)) {
		return c, fmt.Errorf("x0 has only %d coordinates", d)
	}
	return c, nil
}

// Coordinates returns the names that d coordinates have by default: x1, x2 and so on.
func Coordinates(d int) []string {
	names := make([]string, d)
	for i := range names {
		names[i] = fmt.Sprint("x", i+1)
	}
	return names
}

var coordinateName = regexp.MustCompile(`^x\d+$`)

// fill gives the constraint its row or its output.
func (c *Constraint) fill(s sum, variables []string) error {
	if len(s.factors) == 0 {
		return errors.New("it names no variable and no output")
	}
	c.A = make([]float64, len(variables))
	for _, name := range slices.Sorted(maps.Keys(s.factors)) {
		factor, i := s.factors[name], slices.Index(variables, name)
		switch {
		case !number.Finite(factor) || !number.Finite(s.constant):
			return errors.New("its numbers must be finite")
		case i >= 0:
			c.A[i] = factor
		case len(s.factors) > 1:
			return fmt.Errorf("%s is no variable%s, and an output must stand alone, as in `late <= 0.05`", name, usage.Near(name, variables))
		case c.Low == c.High:
			return fmt.Errorf("%s is no variable%s, and the mean of an output takes <= or >=", name, usage.Near(name, variables))
		default:
			c.Output, c.A = name, nil
			c.Low, c.High = min(c.Low/factor, c.High/factor), max(c.Low/factor, c.High/factor)
		}
	}
	return nil
}

var errNotLinear = errors.New("it may only add variables that are multiplied by numbers; return anything else from the simulator, as an output")

func sumOf(e ast.Expr) (sum, error) {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return sumOf(e.X)
	case *ast.Ident:
		return sum{factors: map[string]float64{e.Name[1:]: 1}}, nil
	case *ast.BasicLit:
		if value, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return sum{constant: value}, nil
		}
	case *ast.UnaryExpr:
		return sumOf(&ast.BinaryExpr{X: &ast.BasicLit{Value: "0"}, Op: e.Op, Y: e.X})
	case *ast.BinaryExpr:
		a, aErr := sumOf(e.X)
		b, bErr := sumOf(e.Y)
		switch err := cmp.Or(aErr, bErr); {
		case err != nil:
			return sum{}, err
		case e.Op == token.ADD:
			return a.plus(1, b), nil
		case e.Op == token.SUB:
			return a.plus(-1, b), nil
		case e.Op == token.MUL && len(a.factors) == 0:
			return sum{}.plus(a.constant, b), nil
		case e.Op == token.MUL && len(b.factors) == 0:
			return sum{}.plus(b.constant, a), nil
		case e.Op == token.QUO && len(b.factors) == 0:
			return sum{}.plus(1/b.constant, a), nil
		case e.Op.Precedence() == token.LEQ.Precedence():
			return sum{}, errors.New("write each comparison as a constraint of its own")
		}
	}
	return sum{}, errNotLinear
}
