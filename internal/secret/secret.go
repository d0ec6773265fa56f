// Package secret finds the tokens and passwords in a grid, so that they reach the
// user's program and nothing else: no database, report or message.
package secret

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"
)

// Mask stands in the place of a secret.
const Mask = "<hidden>"

// unmistakable is the length from which a secret is hidden wherever it stands. A
// shorter one, such as 1234, would match much else, so it is hidden beside its name.
const unmistakable = 6

// secretWord ends the name of an option or a setting that may take a secret.
const secretWord = `(?:key|token|secret|pass(?:word|wd|phrase)?|auth)`

var (
	secretName = regexp.MustCompile(`(?i)(^|_)(\w*key|\w*token|secrets?|pass(word|wd|phrase)?|pwd|pin|auth|credentials?)$|secret|password`)
	// harmlessName matches the keys of tables, and the tokens of language models.
	harmlessName = regexp.MustCompile(`(?i)(^|[_.-])((sort|cache|group|primary|label|target|text|input|output|metric)[_-]?key|(pad|eos|bos|unk|sep|cls|mask|stop)[_-]?token)$`)
	// labelName matches the variables whose values are names, such as bert-base-uncased.
	labelName = regexp.MustCompile(`(?i)(^|_)(model|dataset|project|name|group|arch|task|mode|backend|key)$`)

	// namedValue matches `--api-key=VALUE`, `--token, VALUE`, `db.password=VALUE`, `HF_TOKEN: VALUE` and the like.
	namedValue = regexp.MustCompile(`(?i)(?:(-[\w.-]*` + secretWord + `)["']?(?:,\s*|\s+-\s+| +)|([\w.-]*` + secretWord + `)(?:=|["']?: +))` +
		`(?:"([^"{}$\n-][^"{}\\\n]{5,})"|'([^'{}$\n-][^'{}\n]{5,})'|([^\s"',{}\[\]$-][^\s"',{}\[\]&]{5,}))`)
	// byShape match the secrets in URLs and headers, and those whose issuers mark them with a prefix.
	byShape = []*regexp.Regexp{
		regexp.MustCompile(`://[^\s/:@"']*:([^\s/@"']{3,})@`),
		regexp.MustCompile(`https?://([\w-]{10,})@`),
		regexp.MustCompile(`(?:Bearer|Authorization: \w+) +([\w.~+/=-]{6,})`),
		regexp.MustCompile(`\b((?:hf_|gh[pousr]_|github_pat_|glpat-|sk-|xox[abp]-|AKIA|AIza)[\w-]*[A-Za-z0-9]{16}[\w-]*)`),
	}

	sureName   = regexp.MustCompile(`(?i)(api|access)[-_]?key|token|secret|passw|passphrase`)
	plainWords = regexp.MustCompile(`^([a-z_. /-]+|[\d.^e-]+)$`)

	placeholder = regexp.MustCompile(`\{[\w.?:-]+\}`)
	shortWord   = regexp.MustCompile(`^[A-Za-z _',.:/-]{0,12}$`)
	shortNumber = regexp.MustCompile(`^[\d,.: -]{0,7}$`)
	// plainPath is made of short words in one case, each perhaps with a number.
	plainPath = regexp.MustCompile(`^[~./_ -]*(([A-Z]?[a-z]{1,16}\d{0,4}|\d{1,4})([./_ -]+|:/|$))*$`)
	// escapable matches what YAML may write in another way than it reads.
	escapable = regexp.MustCompile(`["'\\\s]+`)
)

// IsName reports whether the name of a variable says that it holds a secret.
func IsName(variable string) bool {
	return secretName.MatchString(variable) && !harmlessName.MatchString(variable)
}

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
	mayBePlain := strings.Contains(literal, "/") || literal != value || labelName.MatchString(name)
	return !mayBePlain || !plainPath.MatchString(literal)
}

// A Set holds the secrets of one grid. The zero Set hides nothing.
type Set struct {
	anywhere   []string // the longest first
	besideName []*regexp.Regexp
}

// inText returns the secrets that a text marks as such, by a name or by their shape.
func inText(text string) []string {
	var found []string
	for _, match := range namedValue.FindAllStringSubmatch(text, -1) {
		name, value := match[1]+match[2], match[3]+match[4]+match[5]
		// A name such as "key" or "monkey" may be innocent, so there a plain word stays.
		vague := !sureName.MatchString(name) && plainWords.MatchString(value)
		if !vague && !harmlessName.MatchString(name) && value != Mask {
			found = append(found, value)
		}
	}
	for _, pattern := range byShape {
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			found = append(found, match[1])
		}
	}
	return found
}

// inherited returns the secrets among sweep's own variables. A program gets them
// too, and may print one as it fails.
func inherited() []string {
	var found []string
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if IsName(name) && len(value) >= unmistakable && !strings.HasPrefix(value, "/") && !plainPath.MatchString(value) {
			found = append(found, value)
		}
	}
	return found
}

// Find returns the secrets in the text of a grid, in its variables and in those that its programs inherit.
func Find(text string, env map[string]string) Set {
	s := Set{anywhere: append(inText(text), inherited()...)}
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
