package gridfile

import (
	"regexp"
	"strings"
)

// Editors and web pages put tabs and no-break spaces where YAML allows spaces
// alone. Between values those become spaces. Inside a value they are the user's
// text, but the YAML library drops some of them, so there they pass through it as
// stand-ins, which are code points that Unicode keeps for such uses.
const (
	spaceStandIn = "\ufdd2"
	blanks       = " \t\u00a0"
	tabWidth     = 8
)

var (
	toSpaces     = strings.NewReplacer("\t", strings.Repeat(" ", tabWidth), "\u00a0", " ")
	toStandIns   = strings.NewReplacer("\t", "\ufdd0", "\u00a0", "\ufdd1")
	fromStandIns = strings.NewReplacer("\ufdd0", "\t", "\ufdd1", "\u00a0", spaceStandIn, " ")

	// blockHeader matches the | or > that opens a block, with its indentation if given.
	blockHeader = regexp.MustCompile(`^[|>][-+]?([1-9]?)[-+]?[ \t\x{a0}]*(#.*)?$`)
)

// A spacer follows the text of a grid just far enough to tell values from the
// space between them.
type spacer struct {
	out      strings.Builder
	brackets int  // that are open
	quote    byte // that is open, or 0
	plain    bool // a value without quotes has begun

	block  byte // the | or > of the block that is open, or 0
	parent int  // the indentation of what the block belongs to
	indent int  // of the block's text; 0 before its first line
}

// normalizeSpacing prepares a grid for the YAML library, and keeps its line
// numbers. It also blanks the fences of a grid that was copied out of Markdown.
func normalizeSpacing(text string) string {
	var s spacer
	for i, line := range strings.Split(text, "\n") {
		if i > 0 {
			s.out.WriteByte('\n')
		}
		if !strings.HasPrefix(line, "```") && !s.blockLine(line) {
			s.line(line)
		}
	}
	return s.out.String()
}

// splitIndent returns the indentation of a line, as spaces, and the rest.
func splitIndent(line string) (indent, rest string) {
	rest = strings.TrimLeft(line, blanks)
	return toSpaces.Replace(line[:len(line)-len(rest)]), rest
}

// blockLine writes a line of the open block, and reports false if it is none.
func (s *spacer) blockLine(line string) bool {
	indent, rest := splitIndent(line)
	if s.block == 0 || rest != "" && len(indent) < max(s.indent, s.parent+1) {
		s.block = 0
		return false
	}
	if s.indent == 0 && rest == "" {
		return true
	}
	if s.indent == 0 {
		s.indent = len(line) - len(strings.TrimLeft(line, " "))
		if s.indent <= s.parent { // so tabs or no-break spaces indent it
			s.indent = len(indent)
		}
	}
	width, text := 0, ""
	for at, r := range line {
		if width >= s.indent {
			text = line[at:]
			break
		}
		width += len(toSpaces.Replace(string(r)))
	}
	s.out.WriteString(strings.Repeat(" ", min(width, s.indent)))
	if s.block == '>' && strings.IndexAny(text, " \t") == 0 { // the library must see that this line is not folded
		s.out.WriteByte(text[0])
		text = text[1:]
	}
	words := strings.TrimRight(text, " ")
	s.out.WriteString(toStandIns.Replace(words) + strings.Repeat(spaceStandIn, len(text)-len(words)))
	return true
}

// line writes a line that is outside any block.
func (s *spacer) line(line string) {
	indent, rest := splitIndent(line)
	if s.quote == 0 && strings.HasPrefix(rest, "#") {
		return
	}
	s.out.WriteString(indent)
	s.plain = s.plain && s.brackets > 0
	start := len(indent) // the column at which the latest key or value began
	for end := len(indent) + len(rest); rest != ""; {
		switch {
		case s.quote != 0:
			rest = s.quoted(rest)
		case startsBlank(rest):
			rest = s.gap(rest)
		default:
			if !s.plain && rest[0] != ':' {
				start = end - len(rest)
			}
			rest = s.symbol(rest, start)
		}
	}
}

func startsBlank(text string) bool {
	return text == "" || text[0] == ' ' || text[0] == '\t' || strings.HasPrefix(text, "\u00a0")
}

// quoted writes the text up to the closing quote, and returns what follows.
func (s *spacer) quoted(text string) string {
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '\\' && s.quote == '"', strings.HasPrefix(text[i:], "''") && s.quote == '\'':
			i++
		case text[i] == s.quote:
			s.quote = 0
			s.out.WriteString(toStandIns.Replace(text[:i+1]))
			return text[i+1:]
		}
	}
	s.out.WriteString(toStandIns.Replace(strings.TrimRight(text, " \t")))
	return ""
}

// gap writes the blanks that text starts with, and returns what follows.
func (s *spacer) gap(text string) string {
	rest := strings.TrimLeft(text, blanks)
	gap := text[:len(text)-len(rest)]
	switch {
	case rest == "" || rest[0] == '#':
		return ""
	case s.plain && !s.endsPlain(rest):
		s.out.WriteString(toStandIns.Replace(gap))
	default:
		s.out.WriteString(strings.ReplaceAll(gap, "\u00a0", " "))
	}
	return rest
}

// endsPlain reports whether text starts with a sign that ends a value without quotes.
func (s *spacer) endsPlain(text string) bool {
	return text[0] == ':' && startsBlank(text[1:]) || s.brackets > 0 && strings.IndexByte(",[]{}", text[0]) >= 0
}

// symbol writes the sign or letter that text starts with, and returns what
// follows. The key or value that it belongs to began at the column start.
func (s *spacer) symbol(text string, start int) string {
	size := 1
	switch c := text[0]; {
	case s.plain && !s.endsPlain(text):
	case c == ':' && (startsBlank(text[1:]) || s.brackets > 0), c == '-' && startsBlank(text[1:]):
		s.plain, s.parent = false, start
	case c == '[' || c == '{':
		s.plain, s.brackets = false, s.brackets+1
	case c == ']' || c == '}':
		s.plain, s.brackets = false, max(s.brackets-1, 0)
	case c == ',':
		s.plain = false
	case c == '"' || c == '\'':
		s.quote = c
	case c == '&': // an anchor, which a value follows
		size = max(strings.IndexAny(text, blanks+",[]{}"), 1)
	case s.brackets == 0 && blockHeader.MatchString(text):
		s.block, s.indent = c, 0
		text = strings.TrimRight(strings.SplitN(text, "#", 2)[0], blanks)
		size = len(text)
		if digit := blockHeader.FindStringSubmatch(text)[1]; digit != "" {
			s.indent = s.parent + int(digit[0]-'0')
		}
	default:
		s.plain = true
	}
	s.out.WriteString(text[:size])
	return text[size:]
}
