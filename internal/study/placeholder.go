package study

import (
	"regexp"
	"slices"
	"strings"
)

// A Piece is a part of a program's argument: a placeholder or plain text.
type Piece struct {
	Text string // of plain text
	Name string // of a placeholder
	Mode Mode
	// A Switch gives On where its parameter has a value other than false, and Off
	// where it is false.
	On, Off string
}

// A Mode says how a placeholder writes its parameter.
type Mode int

// The modes, with their spellings.
const (
	Plain    Mode = iota // {name}
	Joined               // {name,} joins a list with commas
	Repeated             // {name...} repeats its argument for each item of a list
	Optional             // {name?} takes no option with it where its value is missing
	Switch               // {name?on:off}
)

// RunNames are the placeholders that are no parameters.
var RunNames = []string{"seed", "worker", "gpu"}

var (
	// braces matches {name}, and {{name}}, which stands for the text {name}.
	braces       = regexp.MustCompile(`\{\{[\w.-]+\}\}|\{[^{}]+\}`)
	modeByEnding = map[string]Mode{",": Joined, "...": Repeated, "?": Optional}
)

// Split returns the pieces of an argument. Braces round an unknown name are plain text.
func (p *Program) Split(arg string) []Piece {
	var pieces []Piece
	plain, done := "", 0
	for _, at := range braces.FindAllStringIndex(arg, -1) {
		plain += arg[done:at[0]]
		done = at[1]
		inside := arg[at[0]+1 : at[1]-1]
		switch piece, ok := p.placeholder(inside); {
		case inside[0] == '{':
			plain += inside
		case !ok, (inside == "worker" || inside == "gpu") && strings.HasSuffix(plain, "$") && !slices.Contains(p.Params, inside): // a shell's variable
			plain += arg[at[0]:at[1]]
		case plain != "":
			pieces, plain = append(pieces, Piece{Text: plain}, piece), ""
		default:
			pieces = append(pieces, piece)
		}
	}
	if plain += arg[done:]; plain != "" {
		pieces = append(pieces, Piece{Text: plain})
	}
	return pieces
}

// placeholder reads what stands between two braces.
func (p *Program) placeholder(inside string) (Piece, bool) {
	if slices.Contains(p.Params, inside) || slices.Contains(RunNames, inside) {
		return Piece{Name: inside}, true
	}
	if name, choices, _ := strings.Cut(inside, "?"); choices != "" {
		on, off, _ := strings.Cut(choices, ":")
		return Piece{Name: name, Mode: Switch, On: on, Off: off}, slices.Contains(p.Params, name)
	}
	for ending, mode := range modeByEnding {
		if name, ok := strings.CutSuffix(inside, ending); ok && slices.Contains(p.Params, name) {
			return Piece{Name: name, Mode: mode}, true
		}
	}
	return Piece{}, false
}

// values returns what a placeholder stands for: one value, the items of a list, or nothing.
func (p Piece) values(known Params) []Value {
	v, _ := known.Get(p.Name)
	if p.Mode != Switch || len(v.Items()) == 0 {
		return v.Items()
	}
	text := p.On
	if truth, ok := v.Bool(); ok && !truth {
		text = p.Off
	}
	if text == "" {
		return nil
	}
	return []Value{{Text: text, IsText: true}}
}
