package reports

import (
	"slices"

	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
	"github.com/sweep/sweep/store"
)

// addWinningCommand ends the report of a program with the command line of its winner.
func addWinningCommand(d *doc.Document, s *summary.Summary, program *store.Program) {
	if program == nil || s.Problems[0].Methods[0].Params == nil {
		return
	}
	winner := s.Problems[0].Methods[0]
	s.Command = program.CommandLine(winner.Params, 1)
	d.Add(doc.Section(either(winner.Tuning.Finished, "The winning command", "The leading command so far")),
		doc.Paragraph(doc.Plain("This repeats the run of seed 1. Run it in the folder of the grid.")), doc.Listing(s.Command))
}

// addWarning opens a report with a caller's warning.
func addWarning(d *doc.Document, s *summary.Summary, warning string) {
	if s.Warning = warning; warning != "" {
		d.Blocks = slices.Insert(d.Blocks, 0, doc.Block(doc.Alert(doc.Plain(warning))))
	}
}
