package reports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// spelledOut explains the short names of built-in methods. A method that is not
// here goes by its name alone.
var spelledOut = map[string]string{
	"fd":           "finite differences along every coordinate",
	"gs":           "Gaussian smoothing",
	"ss":           "sphere smoothing",
	"rc":           "finite differences along random coordinates",
	"rs":           "finite differences in a random subspace",
	"fd-lbfgs":     "the quasi-Newton method L-BFGS on finite differences",
	"lbfgs":        "the quasi-Newton method L-BFGS on any estimate of the gradient",
	"spsa":         "simultaneous perturbation stochastic approximation",
	"cma-es":       "the evolution strategy with covariance matrix adaptation",
	"trust-region": "a trust-region method on a fitted model",
	"quadratic":    "a trust-region method on full quadratic models of past points",
	"nelder-mead":  "the simplex search of Nelder and Mead",
	"gauss-newton": "the Gauss–Newton method on the residuals",
	"bayes":        "Bayesian optimisation with a Gaussian process",
	"auto":         "the method that sweep picks for the problem",
}

var roleMeanings = map[study.Role]string{
	study.Group:  "the number of directions in an estimate of the gradient",
	study.Radius: "how far from the iterate the method probes",
	study.Step:   "the step size",
}

// everywhere returns a method on each problem that it runs on.
func (c *composer) everywhere(name string) []*summary.Method {
	var all []*summary.Method
	for _, p := range c.study.Problems {
		if m := p.Method(name); m != nil {
			all = append(all, m)
		}
	}
	return all
}

// first returns a method on the first problem that it runs on.
func (c *composer) first(name string) *summary.Method {
	i := slices.IndexFunc(c.study.Problems, func(p *summary.Problem) bool { return p.Method(name) != nil })
	return c.study.Problems[i].Method(name)
}

// name returns what a report calls a method: the label that the grid gives it,
// or else its name.
func (c *composer) name(method string) string { return cmp.Or(c.Labels[method], method) }

func (c *composer) names(methods []string) []string {
	names := make([]string, len(methods))
	for i, method := range methods {
		names[i] = c.name(method)
	}
	return names
}

func (c *composer) colours() map[string]string {
	colours := map[string]string{}
	for _, name := range c.study.Methods {
		if colour := c.first(name).Series.Colour; colour != "" {
			colours[name] = colour
		}
	}
	return colours
}

// spellMethods says what each method is.
func (c *composer) spellMethods() []string {
	var clauses, supplied []string
	for _, name := range c.study.Methods {
		m, shown := c.first(name), c.name(name)
		meaning := spelledOut[m.Base]
		switch {
		case c.study.Problems[0].Program:
		case m.UsersMethod:
			supplied = append(supplied, shown)
		case m.Base != name:
			clauses = append(clauses, shown+" is a variant of "+cmp.Or(meaning, m.Base))
		case meaning != "" && !strings.EqualFold(shown, meaning):
			clauses = append(clauses, shown+" is "+meaning)
		}
	}
	if len(supplied) > 0 {
		clauses = append(clauses, number.List(supplied)+either(len(supplied) > 1, " are methods", " is a method")+" supplied with the study")
	}
	return clauses
}

// paperAxesUsed returns the roles for which some built-in method has an axis
// with the paper's name. A user's axis of such a name may mean anything.
func (c *composer) paperAxesUsed() []study.Role {
	return slices.DeleteFunc(study.Roles(), func(role study.Role) bool {
		return !slices.ContainsFunc(c.study.Methods, func(name string) bool {
			m := c.first(name)
			return !m.UsersMethod && m.Series.NameOf(role) == role.PaperName()
		})
	})
}

// glossary explains the names and symbols that the report uses.
func (c *composer) glossary() {
	const mostInASentence = 5
	var sentences []doc.Text
	if methods := c.spellMethods(); len(methods) > mostInASentence {
		var list doc.List
		for _, clause := range methods {
			list = append(list, doc.Plain(clause+"."))
		}
		c.say("In this report:")
		c.Add(list)
	} else if len(methods) > 0 {
		sentences = append(sentences, doc.Fill("In this report, {}.", number.List(methods)))
	}
	var axes []string
	for _, role := range c.paperAxesUsed() {
		axes = append(axes, results.Symbol(role.PaperName())+" is "+roleMeanings[role])
	}
	if len(axes) > 0 {
		sentences = append(sentences, doc.Fill("Among the settings, {}.", number.List(axes)))
	}
	if !c.study.Problems[0].Program {
		sentences = append(sentences, doc.Plain("A problem has d variables."))
	}
	if len(sentences) > 0 {
		c.Add(doc.Paragraph(doc.Join(sentences, " ")))
	}
}
