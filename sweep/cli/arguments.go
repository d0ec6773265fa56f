package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/usage"
)

// arrange takes the arguments out of a command line, and returns the command
// followed by its flags. urfave/cli would take a flag after an argument for
// another argument, and lose one that stands before the command.
func (c *call) arrange(all []*command, words []string) ([]string, error) {
	var names []string
	everyFlag := commonFlags()
	for _, cmd := range all {
		names, everyFlag = append(names, cmd.name), append(everyFlag, cmd.flags...)
	}
	if i := slices.Index(words, "--"); i >= 0 {
		words, c.passed = words[:i], words[i+1:]
	}
	var flags, used []string
	for i := 0; i < len(words); i++ {
		name, isFlag := strings.CutPrefix(words[i], "-")
		if !isFlag || name == "" {
			c.args = append(c.args, words[i])
			continue
		}
		name, _, hasValue := strings.Cut(strings.TrimPrefix(name, "-"), "=")
		flags, used = append(flags, words[i]), append(used, name)
		if f, ok := findFlag(everyFlag, name).(cli.DocGenerationFlag); ok && f.TakesValue() && !hasValue {
			i++
			if i == len(words) || isFlagName(everyFlag, words[i]) {
				return nil, usage.Errorf("--%s needs a value", name)
			}
			flags = append(flags, words[i])
		}
	}
	asks := func(names ...string) bool {
		return slices.ContainsFunc(used, func(name string) bool { return slices.Contains(names, name) })
	}
	help := asks("h", "help")
	if len(c.args) > 0 && c.args[0] == "help" {
		help, c.args = true, c.args[1:]
	}
	switch {
	case len(c.args) == 0 && len(c.passed) == 0 && asks("v", "version"), slices.Equal(c.args, []string{"version"}):
		return []string{"--version"}, nil
	case len(c.args) == 0 && (help || len(words)+len(c.passed) == 0):
		return []string{"--help"}, nil
	case len(c.args) == 0:
		return nil, usage.Errorf("no command; `sweep --help` lists them")
	}
	i := slices.Index(names, c.args[0])
	if i < 0 {
		return nil, usage.Errorf("unknown command %q%s; `sweep --help` lists them", c.args[0], usage.Near(c.args[0], names))
	}
	if c.args = c.args[1:]; help {
		return []string{names[i], "--help"}, nil
	}
	if !all[i].passes {
		c.args, c.passed = append(c.args, c.passed...), nil
	}
	return append([]string{names[i]}, flags...), all[i].accepts(used, c.args)
}

func findFlag(flags []cli.Flag, name string) cli.Flag {
	if i := slices.IndexFunc(flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) }); i >= 0 {
		return flags[i]
	}
	return nil
}

// isFlagName reports whether a word is one of the flags, and so no value of the flag before it.
func isFlagName(flags []cli.Flag, word string) bool {
	name, long := strings.CutPrefix(word, "--")
	name, _, _ = strings.Cut(name, "=")
	return long && findFlag(flags, name) != nil
}

func (cmd *command) accepts(flags, args []string) error {
	var known []string
	for _, f := range slices.Concat(cmd.flags, commonFlags()) {
		known = append(known, f.Names()...)
	}
	for _, name := range flags {
		if slices.Contains(known, name) {
			continue
		}
		if name == "v" || name == "version" {
			return usage.Errorf("%s has no flag -v or --version; `sweep --version` prints the version, and `sweep %[1]s --help` lists the flags", cmd.name)
		}
		return usage.Errorf("%s has no flag --%s%s; see `sweep %[1]s --help`", cmd.name, name, usage.Near(name, known))
	}
	if cmd.most >= 0 && len(args) > cmd.most {
		return usage.Errorf("unexpected argument %q; the form is `sweep %s %s [flags]`", args[cmd.most], cmd.name, cmd.arguments)
	}
	return nil
}
