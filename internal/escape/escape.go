// Package escape keeps users' text as text in CSV, Markdown, LaTeX, file names
// and shell commands.
package escape

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// CSVText returns s for a text field of a CSV file, with an apostrophe in front
// if a spreadsheet would take it for a formula. Quoting is left to the CSV
// writer. It is not for numbers, whose minus sign it would guard too.
func CSVText(s string) string {
	rest := strings.TrimLeftFunc(s, unicode.IsSpace)
	if strings.IndexAny(s, "\t\r\n") == 0 || strings.IndexAny(rest, "=+-@＝＋－＠") == 0 {
		return "'" + s
	}
	return s
}

// Markdown returns s as one line of literal text for a paragraph, heading, link
// or table cell. It leaves alone what cannot be markup, such as the underscore
// in a_b, so that the source reads well too.
func Markdown(s string) string {
	runes := []rune(strings.TrimSpace(oneLine(s)))
	inWord := func(i int) bool {
		return i >= 0 && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	marker := blockMarker(string(runes))
	var b strings.Builder
	for i, r := range runes {
		if i == marker || strings.ContainsRune("\\`*[]<>|&~#$", r) || r == '_' && (!inWord(i-1) || !inWord(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

// blockMarker returns the index of the character that would make a line
// starting with s a list item, a rule or an underline, or -1.
func blockMarker(s string) int {
	rest := strings.TrimLeft(s, "0123456789")
	markers := "-+"
	if len(rest) < len(s) {
		markers = ".)"
	}
	listItem := strings.IndexAny(rest, markers) == 0 && (len(rest) == 1 || rest[1] == ' ')
	if listItem || strings.Trim(s, "-= ") == "" {
		return len(s) - len(rest)
	}
	return -1
}

// oneLine turns line breaks and other control characters into spaces, and
// invalid UTF-8 into U+FFFD.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, s)
}

const maxFileName = 64

var (
	plainName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[[:alnum:]]([[:alnum:]._-]*[[:alnum:]])?$`)
	})
	// Windows reserves the names of devices, and FileName those ending in a hash.
	reservedName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)|-[0-9a-f]{12}$`)
	})
)

// FileName returns a name of at most 64 characters from A-Z, a-z, 0-9, dot,
// underscore and hyphen, to which an extension can be added. A name already of
// that form is unchanged. Any other ends in a hash of s, so that distinct names
// stay distinct. Two of them may differ in case alone, which some disks ignore.
func FileName(s string) string {
	if len(s) <= maxFileName && plainName().MatchString(s) && !reservedName().MatchString(s) {
		return s
	}
	words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	sum := sha256.Sum256([]byte(s))
	suffix := fmt.Sprintf("-%x", sum[:6])
	stem := strings.Join(words, "-")
	stem = strings.TrimRight(stem[:min(len(stem), maxFileName-len(suffix))], "-")
	if stem == "" {
		stem = "x"
	}
	return stem + suffix
}

// Shell returns s as one argument of a POSIX shell command, quoted only if it
// needs to be.
func Shell(s string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%"
	// zsh expands a word that starts with "=" to the path of a command.
	if s != "" && s[0] != '=' && strings.Trim(s, plain) == "" {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
