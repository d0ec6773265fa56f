// Package cli is the command line of sweep. A Go program gets all the commands,
// with its own methods and problems, by calling Main.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/internal/machine"
	"github.com/sweep/sweep/sweep/internal/status"
)

// A command is one of sweep's verbs.
type command struct {
	name, arguments string
	most            int // arguments; -1 for any number
	summary         string
	help, example   string
	flags           []cli.Flag
	passes          bool // takes further words after "--"
	run             func(*call) error
}

func commands() []*command {
	return []*command{runCommand(), tuneCommand(), confirmCommand(), reportCommand(), planCommand(), statusCommand(),
		exportCommand(), logsCommand(), solveCommand(), problemsCommand(), initCommand(), dataCommand(),
		verifyCommand(), submitCommand(), mergeCommand(), jobCommand()}
}

// A call is one invocation of a command.
type call struct {
	*cli.Context
	ctx            context.Context
	stdout, stderr io.Writer
	args, passed   []string
	signals        *signals
	given          sweep.Env
	host           *host // nil unless sweepkit gave the command
}

// Main runs the command line of this process with an Env, and exits.
func Main(env sweep.Env) { os.Exit(Run(env, os.Args[1:], os.Stdout, os.Stderr)) }

// Run runs a command line, and returns the exit status. Results go to stdout, and
// progress and warnings to stderr. It handles Ctrl-C while it runs.
func Run(env sweep.Env, args []string, stdout, stderr io.Writer) int {
	// Untouched ballast spaces out the collections of a small heap at no cost in memory.
	ballast := make([]byte, 24<<20)
	defer runtime.KeepAlive(ballast)

	for _, stream := range []io.Writer{stdout, stderr} {
		if file, ok := stream.(*os.File); ok {
			watch.MarkOwn(file)
		}
	}
	c := &call{stdout: stdout, stderr: stderr, given: env}
	c.ctx, c.signals = watchSignals(stderr)
	err := c.dispatch(args)
	if code := c.signals.stop(); code != 0 && err != nil {
		return code
	}
	if err == nil {
		return 0
	}
	_, _ = fmt.Fprintln(stderr, "sweep:", status.Plain(err.Error()))
	if usage.Is(err) {
		return 2
	}
	return 1
}

func (c *call) dispatch(args []string) error {
	kernels, err := kernel.Name()
	if err != nil {
		return usage.Wrap(err)
	}
	app := &cli.App{Name: "sweep", HelpName: "sweep", Usage: "tune and compare noisy optimisers",
		UsageText: "sweep COMMAND [GRID] [flags]",
		Description: "A grid is a YAML file that lists problems, methods and the settings to try; `sweep init` prints one.\n" +
			"GRID is such a file, or the name of a built-in grid. If you leave it out, a command takes the grid\n" +
			"that was last tuned in the database, or else the grid quick. `sweep COMMAND --help` lists the flags.\n\n" +
			"Example:\n  sweep run quick --out report",
		Version: fmt.Sprintf("%s, %s kernels, %s/%s", machine.Version(), kernels, runtime.GOOS, runtime.GOARCH),
		Writer:  c.stdout, ErrWriter: c.stderr, DisableSliceFlagSeparator: true, HideHelpCommand: true,
		ExitErrHandler: func(*cli.Context, error) {},
		OnUsageError:   func(_ *cli.Context, err error, _ bool) error { return usage.Wrap(err) }}
	all := commands()
	for _, cmd := range all {
		app.Commands = append(app.Commands, &cli.Command{Name: cmd.name, Usage: cmd.summary, HideHelpCommand: true,
			UsageText:   strings.TrimSpace("sweep "+cmd.name+" "+cmd.arguments) + " [flags]",
			Description: strings.TrimSpace(cmd.help + "\n\nExample:\n  " + strings.ReplaceAll(cmd.example, "\n", "\n  ")),
			Flags:       slices.Concat(cmd.flags, commonFlags()), OnUsageError: app.OnUsageError,
			Action: func(parsed *cli.Context) error {
				if c.Context = parsed; c.String("db") == "" {
					return usage.Errorf("--db is empty; it takes the name of a file")
				}
				if c.Bool("hosted") {
					if err := c.connectHost(); err != nil {
						return err
					}
				}
				return cmd.run(c)
			}})
	}
	line, err := c.arrange(all, args)
	if err != nil {
		return err
	}
	return app.RunContext(c.ctx, append([]string{"sweep"}, line...))
}

// logf writes a note to stderr, unless --quiet is set.
func (c *call) logf(format string, args ...any) {
	if !c.Bool("quiet") {
		c.warnf(format, args...)
	}
}

// warnf writes to stderr, even with --quiet.
func (c *call) warnf(format string, args ...any) {
	_, _ = fmt.Fprintln(c.stderr, status.Plain(fmt.Sprintf(format, args...)))
}

// printf writes a result.
func (c *call) printf(format string, args ...any) error {
	_, err := fmt.Fprintf(c.stdout, format, args...)
	return err
}

// closing closes a resource into a function's named error.
func closing(resource io.Closer, err *error) { *err = errors.Join(*err, resource.Close()) }
