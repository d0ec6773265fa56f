package store

import (
	"regexp"
	"slices"
	"strings"
)

// A Piece is a part of a program's argument: a placeholder or plain text.
type Piece struct {
	Text string // of plain text
	Name string // of a placeholder
	// A Switch, {name?on:off}, gives On where its parameter is true and Off where
	// it is false.
	Switch  bool
	On, Off string
}

// braces matches {name}, and {{name}}, which stands for the text {name}.
var braces = regexp.MustCompile(`\{\{[\w.-]+\}\}|\{[^{}]+\}`)

// Split returns the pieces of an argument. Braces round an unknown name are plain text.
func (p *Program) Split(arg string) []Piece {
	var pieces []Piece
	plain, done := "", 0
	for _, at := range braces.FindAllStringIndex(arg, -1) {
		plain += arg[done:at[0]]
		done = at[1]
		inside := arg[at[0]+1 : at[1]-1]
		name, choices, _ := strings.Cut(inside, "?")
		var piece Piece
		switch {
		case inside[0] == '{':
			plain += inside
			continue
		case slices.Contains(p.Params, inside) || inside == "seed",
			inside == "worker" && !strings.HasSuffix(plain, "$"): // ${worker} is a shell's variable
			piece.Name = inside
		case slices.Contains(p.Params, name) && choices != "":
			piece.Name, piece.Switch = name, true
			piece.On, piece.Off, _ = strings.Cut(choices, ":")
		default:
			plain += arg[at[0]:at[1]]
			continue
		}
		if plain != "" {
			pieces = append(pieces, Piece{Text: plain})
		}
		pieces, plain = append(pieces, piece), ""
	}
	if plain += arg[done:]; plain != "" {
		pieces = append(pieces, Piece{Text: plain})
	}
	return pieces
}

// values returns what a placeholder stands for: one value, the items of a list, or nothing.
func (p Piece) values(known Params) []Value {
	v, _ := known.Get(p.Name)
	if !p.Switch {
		return v.Items()
	}
	text := p.Off
	truth, ok := v.Bool()
	if truth {
		text = p.On
	}
	if !ok || text == "" {
		return nil
	}
	return []Value{{Text: text, IsText: true}}
}
