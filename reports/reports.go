// Package reports turns a study's stored runs into tables, comparisons and
// figures, as Markdown, HTML, LaTeX or JSON. It needs the database alone, and the
// same runs always give the same bytes.
package reports

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
	"github.com/sweep/sweep/store"
)

// The least and the greatest Options.Width.
const (
	MinWidth = figure.MinWidth
	MaxWidth = figure.MaxWidth
)

// Options choose the form of a report. The zero value gives Markdown.
type Options struct {
	// Format is "markdown" (the default), "html", "latex" or "json".
	Format string
	// Width is that of the figure files in points of 1/72 inch, from 144 to 3600.
	// Zero means 360, or 252 for LaTeX, which sets two side by side.
	Width float64
	// Flags is the grid and the flags, quoted for a shell, that follow "sweep
	// tune" and "sweep confirm" in the command that finishes an unfinished study,
	// such as "grid.yaml --db x.db".
	Flags string
	// ClaimFlags, if not nil, replaces Flags in the commands that make the runs
	// which a claim lacks. Those may be of methods that the report leaves out.
	ClaimFlags *string
	// Warning, if not empty, stands at the top of the report.
	Warning string
}

// A report is a summary with its prose, ready for any format.
type report struct {
	summary  *summary.Summary
	document *document.Document
	beside   bool // figure files lie beside it
}

type format struct {
	extension string
	embeds    bool    // it holds its figures
	width     float64 // of figure files, unless the options give one
	write     func(io.Writer, report) error
}

var formats = map[string]format{
	"markdown": {".md", false, 360, func(w io.Writer, r report) error { return r.document.Markdown(w, r.beside) }},
	"latex":    {".tex", false, 252, func(w io.Writer, r report) error { return r.document.LaTeX(w, r.beside) }},
	"html":     {".html", true, 360, func(w io.Writer, r report) error { return r.document.HTML(w, r.summary.Methods) }},
	"json": {".json", false, 360, func(w io.Writer, r report) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r.summary)
	}},
}

func prepare(db *store.DB, study *store.Study, o Options, beside bool) (format, report, error) {
	f, ok := formats[cmp.Or(o.Format, "markdown")]
	if !ok {
		return f, report{}, usage.Errorf("unknown report format %q; use markdown, html, latex or json", o.Format)
	}
	if fits := o.Width == 0 || o.Width >= figure.MinWidth && o.Width <= figure.MaxWidth; !fits {
		return f, report{}, usage.Errorf("a figure's width must be from %d to %d points, not %g", figure.MinWidth, figure.MaxWidth, o.Width)
	}
	claimFlags := *cmp.Or(o.ClaimFlags, &o.Flags)
	s, err := summary.Build(db, study, summary.Options{Figures: beside || f.embeds, Flags: o.Flags, ClaimFlags: claimFlags})
	if err != nil {
		return f, report{}, err
	}
	d := compose(s, o.Flags, claimFlags)
	addWarning(d, s, o.Warning)
	addWinningCommand(d, s, study.Program)
	return f, report{s, d, beside}, nil
}

// Write writes the report of a study, which may be narrowed or unfinished. HTML
// holds its figures; the other formats have none. Nothing is written until all
// the runs are read.
func Write(w io.Writer, db *store.DB, study *store.Study, o Options) error {
	f, r, err := prepare(db, study, o, false)
	if err != nil {
		return err
	}
	return f.write(w, r)
}

// WriteDir makes dir if need be, and writes report.md, .html, .tex or .json in
// it, beside each figure as SVG, PDF and CSV. It returns the report's path. Each
// file is replaced whole or not at all, and the report last.
func WriteDir(dir string, db *store.DB, study *store.Study, o Options) (path string, err error) {
	f, r, err := prepare(db, study, o, true)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", usage.Errorf("cannot make the report's folder: %w", err)
	}
	if err := writeFigures(dir, r.document.Figures(), cmp.Or(o.Width, f.width)); err != nil {
		return "", err
	}
	path = filepath.Join(dir, "report"+f.extension)
	if err := atomicfile.Write(path, func(w io.Writer) error { return f.write(w, r) }); err != nil {
		return "", err
	}
	return path, nil
}

// maxDrawers bounds the memory that drawing takes on a machine of many cores.
const maxDrawers = 8

func writeFigures(dir string, figures []document.Figure, width float64) error {
	group, ctx := errgroup.WithContext(context.Background())
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxDrawers))
	for _, f := range figures {
		write := func(extension string, fill func(io.Writer) error) {
			if ctx.Err() == nil {
				group.Go(func() error { return atomicfile.Write(filepath.Join(dir, f.Name+extension), fill) })
			}
		}
		write(".svg", func(w io.Writer) error { return f.Plot.SVG(w, width) })
		write(".pdf", func(w io.Writer) error { return f.Plot.PDF(w, width) })
		write(".csv", f.Plot.CSV)
	}
	return group.Wait()
}
