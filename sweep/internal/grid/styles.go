package grid

import (
	"regexp"
	"strings"

	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var hexColour = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)

// readStyles reads how methods are to be shown. The keys stand apart from the
// methods, since every key under a user's method is an axis.
func (r *resolver) readStyles(methods []namedMethod) error {
	var names []string
	for _, m := range methods {
		names = append(names, m.name)
	}
	labels, colours := r.root.Get("labels"), r.root.Get("colours")
	for _, n := range []*gridfile.Node{labels, colours} {
		if n == nil {
			continue
		}
		if err := n.Only(names...); err != nil {
			return err
		}
		for _, item := range n.Items {
			if n == colours && !hexColour.MatchString(item.Text) {
				return item.Errorf("the colour of %s must be written in quotes as \"#rrggbb\", such as \"#0072b2\"", item.Key)
			} else if _, err := item.Word(""); err != nil {
				return err
			}
		}
	}
	for _, p := range r.Study.Problems {
		for i := range p.Series {
			s := &p.Series[i]
			s.Label, _ = labels.Get(s.Name).Word("") // checked above
			s.Colour, _ = colours.Get(s.Name).Word("")
			s.Colour = strings.ToLower(s.Colour)
		}
	}
	return nil
}
