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
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
	"github.com/sweep/sweep/store"
)

// A report is a summary with its prose, ready for any format.
type report struct {
	summary  *summary.Summary
	document *document.Document
	figures  document.Gallery // those of the document, and any that are only files
	beside   bool             // figure files lie beside it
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

func prepare(db *store.DB, study *study.Study, o Options, beside bool) (format, report, error) {
	f := formats[o.format()]
	if err := o.Check(study, beside); err != nil {
		return f, report{}, err
	}
	figures := beside || f.embeds
	s, err := summary.Build(db, study, summary.Options{
		Figures: figures && !o.Brief, Flags: o.Flags, ClaimFlags: o.claimFlags(), Baseline: o.Baseline, Profiles: o.profiles(),
	})
	if err != nil {
		return f, report{}, err
	}
	s.Warning = o.Warning
	c := compose(s, o, figures)
	return f, report{s, c.Document, append(c.Figures(), c.filesOnly...), beside}, nil
}

// Write writes the report of a study, which may be narrowed or unfinished. HTML
// holds its figures; the other formats have none. Nothing is written until all
// the runs are read.
func Write(w io.Writer, db *store.DB, study *study.Study, o Options) error {
	f, r, err := prepare(db, study, o, false)
	if err != nil {
		return err
	}
	return f.write(w, r)
}

// WriteDir makes dir if need be, and writes report.md, .html, .tex or .json in
// it, beside each figure as SVG, PDF and CSV. It returns the report's path. Each
// file is replaced whole or not at all, and the report last.
func WriteDir(dir string, db *store.DB, study *study.Study, o Options) (path string, err error) {
	f, r, err := prepare(db, study, o, true)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", usage.Errorf("cannot make the report's folder: %w", err)
	}
	if err := writeFigures(dir, r.figures, cmp.Or(o.Width, f.width)); err != nil {
		return "", err
	}
	if o.Tables {
		for _, table := range r.document.Tables() {
			if err := atomicfile.Write(filepath.Join(dir, table.Name+".tex"), table.LaTeX); err != nil {
				return "", err
			}
		}
	}
	version := strconv.FormatInt(time.Now().UnixNano(), 10)
	if o.Live {
		r.document.Version = version
	}
	path = filepath.Join(dir, "report"+f.extension)
	if err := atomicfile.Write(path, func(w io.Writer) error { return f.write(w, r) }); err != nil {
		return "", err
	}
	// A live page may be open, also where this one is not live.
	versionPath := filepath.Join(dir, document.VersionFile)
	if _, err := os.Stat(versionPath); o.format() == "html" && (o.Live || err == nil) {
		return path, atomicfile.WriteBytes(versionPath, document.VersionScript(version))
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
