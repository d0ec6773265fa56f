package store

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/escape"
)

// A Program is the command that a study tunes, with its placeholders as the grid
// has them. It runs in the folder of the grid. docs/program.md gives the rules.
type Program struct {
	Args []string          `json:"args"`
	Env  map[string]string `json:"env,omitempty"`
	// Params names all the parameters, also those that apply only at times.
	Params []string `json:"params,omitempty"`
	// Logs is the folder that keeps the output of the runs, or empty.
	Logs string `json:"logs,omitempty"`
}

// Command returns the arguments of a run, and its variables as NAME=VALUE.
func (p *Program) Command(params Params, seed int64, worker int) (args, env []string) {
	// A parameter that is named worker comes first, so it wins.
	known := slices.Clone(params)
	for _, name := range p.Params {
		if _, applies := params.Get(name); !applies {
			known = append(known, Param{name, NullValue()})
		}
	}
	known = append(known, Param{"seed", Value{Num: float64(seed)}}, Param{"worker", Value{Num: float64(worker)}})
	for i, template := range p.Args {
		pieces := p.Split(template)
		filled := fillArgument(pieces, known)
		// In ["--momentum", "{momentum}"] the option goes with its value.
		if len(filled) == 0 && len(pieces) == 1 && !pieces[0].Switch && i > 1 && option.MatchString(p.Args[i-1]) {
			args = args[:len(args)-1]
		}
		args = append(args, filled...)
	}
	for _, name := range slices.Sorted(maps.Keys(p.Env)) {
		if pieces := p.Split(p.Env[name]); len(fillArgument(pieces, known)) > 0 {
			env = append(env, name+"="+join(pieces, known, ","))
		}
	}
	return args, env
}

// CommandLine returns the command of a run on worker 0, quoted for a shell.
func (p *Program) CommandLine(params Params, seed int64) string {
	args, words := p.Command(params, seed, 0)
	for i, variable := range words {
		name, value, _ := strings.Cut(variable, "=")
		words[i] = name + "=" + quote(value)
	}
	for _, arg := range args {
		words = append(words, quote(arg))
	}
	return strings.Join(words, " ")
}

// quote also spells out tabs and other control characters, which would not
// survive being shown and pasted.
func quote(word string) string {
	return control.ReplaceAllStringFunc(escape.Shell(word), func(c string) string { return fmt.Sprintf(`'"$(printf '\%03o')"'`, c[0]) })
}

var (
	control = regexp.MustCompile(`[\x01-\x09\x0b-\x1f\x7f]`)
	option  = regexp.MustCompile(`^--?[A-Za-z][\w.-]*$`)
	// In a script a short option may be the shell's own, as in [ -z "{name}" ].
	trailingOption = regexp.MustCompile(`\s--[A-Za-z][\w.-]*(?:=|[ \t]+)(["']?)$`)
)

// fillArgument returns the arguments that one in the grid becomes.
func fillArgument(pieces []Piece, known Params) []string {
	placeholders := slices.DeleteFunc(slices.Clone(pieces), func(p Piece) bool { return p.Name == "" })
	switch {
	case len(placeholders) == 0:
		return []string{join(pieces, known, "")}
	case slices.ContainsFunc(pieces, func(p Piece) bool { return p.Name == "" && strings.ContainsAny(p.Text, " \t\n") }):
		return []string{join(withoutIdleOptions(pieces, known), known, " ")}
	case len(placeholders) > 1 || placeholders[0].Switch && len(pieces) > 1:
		if !slices.ContainsFunc(placeholders, func(p Piece) bool { return p.Switch || len(p.values(known)) > 0 }) {
			return nil
		}
		return []string{join(pieces, known, ",")}
	}
	var args []string
	for _, v := range placeholders[0].values(known) {
		if len(pieces) == 1 && v.Num < 0 && strings.Contains(v.String(), "e") { // argparse takes -1e-05 for an option
			v = Value{Text: strconv.FormatFloat(v.Num, 'f', -1, 64), IsText: true}
		}
		args = append(args, spell(pieces, func(Piece) string { return v.String() }))
	}
	return args
}

// withoutIdleOptions takes out of a script each --option whose value is missing.
func withoutIdleOptions(pieces []Piece, known Params) []Piece {
	pieces = append(slices.Clone(pieces), Piece{})
	for i := 1; i < len(pieces)-1; i++ {
		before, piece, after := &pieces[i-1], pieces[i], &pieces[i+1]
		if piece.Name == "" || piece.Switch || len(piece.values(known)) > 0 {
			continue
		}
		if m := trailingOption.FindStringSubmatch(before.Text); m != nil && strings.HasPrefix(after.Text, m[1]) {
			before.Text, after.Text = strings.TrimSuffix(before.Text, m[0]), after.Text[len(m[1]):]
		}
	}
	return pieces
}

// join fills in the placeholders, with a separator between the items of a list.
func join(pieces []Piece, known Params, separator string) string {
	return spell(pieces, func(p Piece) string {
		var words []string
		for _, v := range p.values(known) {
			words = append(words, v.String())
		}
		return strings.Join(words, separator)
	})
}

// spell puts the pieces together. It never searches a value for further placeholders.
func spell(pieces []Piece, fill func(Piece) string) string {
	var text strings.Builder
	for _, p := range pieces {
		if p.Name == "" {
			text.WriteString(p.Text)
		} else {
			text.WriteString(fill(p))
		}
	}
	return text.String()
}
