package study

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/secret"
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
	// Function names the function in Python that Args stand for, or is empty.
	Function string `json:"function,omitempty"`
}

// A Place tells apart the runs that go on side by side.
type Place struct {
	Worker int
	GPU    string
}

// absent is the value of a parameter that does not apply. It differs from a null that was written.
var absent = Value{IsText: true, Form: Null}

// known returns the value of every placeholder in a run. Parameters come first,
// so one that is named worker or gpu wins.
func (p *Program) known(params Params, seed int64, place Place) Params {
	known := slices.Clone(params)
	for _, name := range p.Params {
		if _, applies := params.Get(name); !applies {
			known = append(known, Param{name, absent})
		}
	}
	return append(known, Param{"seed", Value{Num: float64(seed)}}, Param{"worker", Value{Num: float64(place.Worker)}},
		Param{"gpu", Value{Text: place.GPU, IsText: true}})
}

// Command returns the arguments of a run, and its variables as NAME=VALUE.
func (p *Program) Command(params Params, seed int64, place Place) (args, env []string) {
	known := p.known(params, seed, place)
	for i, template := range p.Args {
		pieces := p.Split(template)
		filled := fillArgument(pieces, known)
		// In ["--momentum", "{momentum}"] the option goes with its value.
		if len(filled) == 0 && len(pieces) == 1 && pieces[0].takesOption() && p.optionBefore(i, pieces, 0) != "" {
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

func (p Piece) takesOption() bool { return p.Name != "" && p.Mode != Switch && p.Mode != Optional }

// Variable returns the value that a variable has in a run of seed 1, or "".
func (p *Program) Variable(name string, params Params, place Place) string {
	return join(p.Split(p.Env[name]), p.known(params, 1, place), ",")
}

// Uses reports whether an argument or a variable has one of the RunNames.
func (p *Program) Uses(name string) bool {
	return !slices.Contains(p.Params, name) && slices.ContainsFunc(slices.AppendSeq(slices.Clone(p.Args), maps.Values(p.Env)), func(template string) bool {
		return slices.ContainsFunc(p.Split(template), func(piece Piece) bool { return piece.Name == name })
	})
}

// without returns a copy of the program that holds no secret.
func (p *Program) without(secrets secret.Set) *Program {
	shown := &Program{Params: p.Params, Logs: p.Logs, Function: p.Function, Env: maps.Clone(p.Env)}
	for _, arg := range p.Args {
		shown.Args = append(shown.Args, secrets.Hide(arg))
	}
	for name, value := range p.Env {
		if secret.InVariable(name, value) {
			shown.Env[name] = secret.Mask
		}
	}
	return shown
}

// CommandLine returns the command of a run on worker 0, quoted for a shell. Hidden
// variables, and those that pick a GPU, are left to that shell. A function has no
// command, and gives "".
func (p *Program) CommandLine(params Params, seed int64) string {
	if p.Function != "" {
		return ""
	}
	args, env := p.Command(params, seed, Place{GPU: "0"})
	var words []string
	for _, variable := range env {
		switch name, value, _ := strings.Cut(variable, "="); {
		case value == secret.Mask:
			words = append(words, name+`="$`+name+`"`)
		case p.Env[name] != "{gpu}" || !p.Uses("gpu"):
			words = append(words, name+"="+quote(value))
		}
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
	// override matches "wd=" and "+opt.wd=", after which Hydra takes null for no value.
	override = regexp.MustCompile(`^\+*[A-Za-z_][\w.]*=$`)
	option   = regexp.MustCompile(`^--?[A-Za-z][\w.-]*$`)
	// In a script a short option may be the shell's own, as in [ -z "{name}" ].
	trailingOption = regexp.MustCompile(`\s--[A-Za-z][\w.-]*(?:=|[ \t]+)(["']?)$`)
)

// IsScript reports whether an argument has a space, as a line for a shell does.
func IsScript(pieces []Piece) bool {
	return slices.ContainsFunc(pieces, func(p Piece) bool { return strings.ContainsAny(p.Text, " \t\n") })
}

// inBrackets reports whether the i-th piece stands as a list does in Python or JSON.
func inBrackets(pieces []Piece, i int) bool {
	return i > 0 && i+1 < len(pieces) && strings.HasSuffix(pieces[i-1].Text, "[") && strings.HasPrefix(pieces[i+1].Text, "]")
}

// fillArgument returns the arguments that one in the grid becomes.
func fillArgument(pieces []Piece, known Params) []string {
	if IsScript(pieces) {
		return []string{join(withoutIdleOptions(pieces, known), known, " ")}
	}
	if len(pieces) == 2 && pieces[1].Mode == Plain && override.MatchString(pieces[0].Text) {
		if v, _ := known.Get(pieces[1].Name); v == NullValue() {
			return []string{pieces[0].Text + v.Text}
		}
	}
	placeholders, present := 0, false
	for i, p := range pieces {
		if p.Mode == Repeated || len(pieces) == 1 && p.Name != "" && p.Mode != Joined {
			return repeat(pieces, i, known)
		}
		if v, _ := known.Get(p.Name); p.Name != "" {
			placeholders++
			present = present || p.Mode == Switch || len(v.Items()) > 0 || v.Form == List && (p.Mode == Joined || inBrackets(pieces, i))
		}
	}
	if placeholders > 0 && !present {
		return nil
	}
	return []string{join(pieces, known, ",")}
}

// repeat returns an argument for each value of the i-th piece.
func repeat(pieces []Piece, i int, known Params) []string {
	var args []string
	for _, v := range pieces[i].values(known) {
		text := v.String()
		if len(pieces) == 1 && v.Num < 0 && strings.Contains(text, "e") { // argparse takes -1e-05 for an option
			text = strconv.FormatFloat(v.Num, 'f', -1, 64)
		}
		args = append(args, join(pieces[:i], known, ",")+text+join(pieces[i+1:], known, ","))
	}
	return args
}

// withoutIdleOptions takes out of a script each --option whose value is missing.
func withoutIdleOptions(pieces []Piece, known Params) []Piece {
	pieces = append(slices.Clone(pieces), Piece{})
	for i := 1; i < len(pieces)-1; i++ {
		before, piece, after := &pieces[i-1], pieces[i], &pieces[i+1]
		if !piece.takesOption() || len(piece.values(known)) > 0 {
			continue
		}
		if m := trailingOption.FindStringSubmatch(before.Text); m != nil && strings.HasPrefix(after.Text, m[1]) {
			before.Text, after.Text = strings.TrimSuffix(before.Text, m[0]), after.Text[len(m[1]):]
		}
	}
	return pieces
}

// join fills in the placeholders, with a separator between the items of a list. It
// never searches a value for further placeholders.
func join(pieces []Piece, known Params, separator string) string {
	var text strings.Builder
	for i, p := range pieces {
		text.WriteString(p.Text)
		if p.Name == "" {
			continue
		}
		var words []string
		for _, v := range p.values(known) {
			words = append(words, v.String())
		}
		if p.Mode == Joined || inBrackets(pieces, i) {
			text.WriteString(strings.Join(words, ","))
		} else {
			text.WriteString(strings.Join(words, separator))
		}
	}
	return text.String()
}
