// Package secret finds the tokens and passwords in a grid, so that they reach the
// user's program and nothing else: no database, report or message.
package secret

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Mask stands in the place of a secret.
const Mask = "<hidden>"

// unmistakable is the length from which a secret is hidden wherever it stands. A
// shorter one, such as 1234, would match much else, so it is hidden beside its name.
const unmistakable = 6

var (
	secretName = regexp.MustCompile(`(?i)(^|_)(\w*key|\w*token|secrets?|pass(word|wd|phrase)?|pwd|pin|auth|credentials?)$|secret|password`)
	// secretOption matches `--api-key=VALUE`, `--token, VALUE` and the like.
	secretOption = regexp.MustCompile(`(?i)--[\w.-]*(?:api[-_]?key|access[-_]?key|token|secret|password|passwd)(?:=|["']?(?:,\s*|\s+-\s+| +))["']?([^\s"',{}\[\]$-][^\s"',{}\[\]]{5,})`)
	urlPassword  = regexp.MustCompile(`://[^\s/:@"']*:([^\s/@"']{3,})@`)

	placeholder = regexp.MustCompile(`\{[\w.?:-]+\}`)
	shortWord   = regexp.MustCompile(`^[A-Za-z _',.:/-]{0,12}$`)
	shortNumber = regexp.MustCompile(`^[\d,.: -]{0,7}$`)
	// plainPath is made of short words in one case, each perhaps with a number.
	plainPath = regexp.MustCompile(`^[~./_ -]*(([A-Z]?[a-z]{1,16}\d{0,4}|\d{1,4})([./_ -]+|:/|$))*$`)
	// escapable matches what YAML may write in another way than it reads.
	escapable = regexp.MustCompile(`["'\\\s]+`)
)

// IsName reports whether the name of a variable says that it holds a secret.
func IsName(variable string) bool { return secretName.MatchString(variable) }

// InVariable reports whether a variable may hold a secret. Any does, unless both
// its name and its value are plainly harmless.
func InVariable(name, value string) bool {
	literal := placeholder.ReplaceAllString(value, "")
	switch {
	case literal == "":
		return false
	case IsName(name):
		return true
	case shortWord.MatchString(literal), shortNumber.MatchString(literal):
		return false
	}
	pathOrPattern := strings.Contains(literal, "/") || literal != value
	return !pathOrPattern || !plainPath.MatchString(literal)
}

// A Set holds the secrets of one grid. The zero Set hides nothing.
type Set struct {
	anywhere   []string // the longest first
	besideName []*regexp.Regexp
}

// Find returns the secrets in the text of a grid, and in its variables.
func Find(text string, env map[string]string) Set {
	var s Set
	for _, pattern := range []*regexp.Regexp{secretOption, urlPassword} {
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			s.anywhere = append(s.anywhere, match[1])
		}
	}
	for name, value := range env {
		if !InVariable(name, value) {
			continue
		}
		s.besideName = append(s.besideName, regexp.MustCompile(`(\b`+regexp.QuoteMeta(name)+`["']?\s*[:=]\s*["']?)`+regexp.QuoteMeta(value)))
		forms := []string{value}
		if !strings.Contains(text, value) { // it is escaped, or folded over lines
			forms = append(forms, escapable.Split(value, -1)...)
		}
		s.anywhere = append(s.anywhere, slices.DeleteFunc(forms, func(form string) bool { return len(form) < unmistakable })...)
	}
	slices.SortFunc(s.anywhere, func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
	return s
}

// Hide returns a text with Mask in the place of each secret.
func (s Set) Hide(text string) string {
	for _, value := range s.anywhere {
		text = strings.ReplaceAll(text, value, Mask)
	}
	for _, pattern := range s.besideName {
		text = pattern.ReplaceAllString(text, "${1}"+Mask)
	}
	return text
}
