package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
)

// A note reads "LEAD METHOD: CLAUSE. ADVICE", where only the clause is required.
type note struct {
	lead, method, clause string
	advice               doc.Text
}

// warning is the lead of a note that casts doubt on a result.
const warning = "Warning: "

func (n note) readsLike(other note) bool {
	return n.lead == other.lead && n.clause == other.clause && n.advice.String() == other.advice.String()
}

// An entry is a note with the problems that it holds for.
type entry struct {
	note
	problems []string
}

// A notebook holds the notes of a study, each once for each method.
type notebook []entry

func (c *composer) gatherNotes() {
	places := map[[4]string]int{}
	for _, p := range c.study.Problems {
		for _, n := range c.notesOn(p) {
			key := [4]string{n.lead, n.method, n.clause, n.advice.String()}
			if _, ok := places[key]; !ok {
				places[key] = len(c.notes)
				c.notes = append(c.notes, entry{note: n})
			}
			e := &c.notes[places[key]]
			e.problems = append(e.problems, p.Name)
		}
	}
}

func (b notebook) where(test func(entry) bool) notebook {
	return slices.DeleteFunc(slices.Clone(b), func(e entry) bool { return !test(e) })
}

func (b notebook) hasWarnings() bool {
	return slices.ContainsFunc(b, func(e entry) bool { return e.lead == warning })
}

// isCommon reports whether a note holds for so many problems that it stands in
// the overview, and not under each of them.
func (c *composer) isCommon(e entry) bool {
	return len(e.problems) > 2 || len(e.problems) == 2 && len(c.study.Problems) == 2
}

// grouped gathers the entries that read alike, and puts warnings first. The
// entries of a warning must also agree in their problems, to keep it exact.
func (b notebook) grouped() []notebook {
	var warnings, others []notebook
	for _, e := range b {
		groups := either(e.lead == warning, &warnings, &others)
		i := slices.IndexFunc(*groups, func(g notebook) bool {
			return e.readsLike(g[0].note) && (e.lead != warning || slices.Equal(e.problems, g[0].problems))
		})
		if i < 0 {
			*groups = append(*groups, notebook{e})
		} else {
			(*groups)[i] = append((*groups)[i], e)
		}
	}
	return append(warnings, others...)
}

// subject names the methods of a group and, unless it has none, its problems.
func (c *composer) subject(group notebook) string {
	var methods, counted, all []string
	for _, e := range group {
		methods = append(methods, c.name(e.method))
		counted = append(counted, fmt.Sprintf("%s on %s", c.name(e.method), number.Count(len(e.problems), "problem")))
	}
	for _, p := range c.study.Problems {
		all = append(all, p.Name)
	}
	switch problems := group[0].problems; {
	case slices.ContainsFunc(group, func(e entry) bool { return !slices.Equal(e.problems, problems) }):
		return number.List(counted)
	case problems == nil:
		return number.List(methods)
	default:
		return strings.TrimSpace(number.List(methods) + " on " + number.Among(problems, all))
	}
}

func (c *composer) sentence(group notebook) doc.Text {
	e, subject := group[0], c.subject(group)
	text := subject + either(subject == "", "", ": ") + e.clause + "."
	if e.lead == "" && e.method == "" {
		text = capital(text)
	}
	lead := either(e.lead == warning, doc.Fill("{} ", bold(strings.TrimSpace(warning))), doc.Plain(e.lead))
	return doc.Fill("{}{}{}{}", lead, text, either(len(e.advice) > 0, " ", ""), e.advice)
}

// capital is for the report's own sentences, which start in ASCII.
func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// maxBriefWarnings is how many warnings about single problems a brief report lists.
const maxBriefWarnings = 8

// commonNotes prints the notes that hold for many problems. One without sections has no
// other place for the remaining warnings, so it lists or counts them here.
func (c *composer) commonNotes() {
	shown := c.notes.where(c.isCommon)
	rest := c.notes.where(func(e entry) bool {
		return (c.options.Brief || c.study.ByGroups) && !c.isCommon(e) && e.lead == warning
	})
	if len(rest) <= maxBriefWarnings {
		shown, rest = append(shown, rest...), nil
	}
	var list doc.List
	for _, group := range shown.grouped() {
		list = append(list, c.sentence(group))
	}
	if len(rest) > 0 {
		list = append(list, doc.Fill("{} has {} about single problems.", either(c.study.ByGroups, "The JSON report", "The full report"), number.Count(len(rest), "further warning")))
	}
	if len(list) > 0 {
		c.Add(doc.Subsection("Warnings and notes"), list)
	}
}

// ownNotes prints the notes on a problem that the overview does not have.
func (s section) ownNotes() {
	here := s.notes.where(func(e entry) bool { return slices.Contains(e.problems, s.Name) })
	own := here.where(func(e entry) bool { return !s.isCommon(e) })
	for i := range own {
		own[i].problems = nil
	}
	var list doc.List
	for _, group := range own.grouped() {
		list = append(list, s.sentence(group))
	}
	if common := here.where(func(e entry) bool { return s.isCommon(e) && e.lead == warning }); len(common) > 0 {
		var methods []string
		for _, e := range common.where(func(e entry) bool { return e.method != "" }) {
			methods = addNew(methods, s.name(e.method))
		}
		list = append(list, doc.Fill("The {} has {} for this problem too{}.", s.link("overview", "Overview"),
			either(len(common) == 1, "a warning that holds", "warnings that hold"), either(len(methods) > 0, ", about "+number.List(methods), "")))
	}
	if len(list) > 0 {
		s.Add(list)
	}
}
