package escape

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// LaTeX returns s as one line of ASCII that pdflatex typesets as s, in any font
// encoding and with no package. Greek letters and common symbols become maths,
// accented Latin letters take TeX's accents, and any other character is shown
// by its code point, as [U+4E2D].
func LaTeX(s string) string {
	var b strings.Builder
	var last rune
	for _, r := range norm.NFC.String(oneLine(s)) {
		if r == last && strings.ContainsRune("-',", r) {
			b.WriteString("{}") // no ligature
		}
		b.WriteString(latexRune(r))
		last = r
	}
	return b.String()
}

func latexRune(r rune) string {
	if command, ok := latexCommands()[r]; ok {
		return command
	}
	if r <= unicode.MaxASCII {
		return string(r)
	}
	if unicode.IsSpace(r) {
		return " "
	}
	if parts := []rune(norm.NFD.String(string(r))); len(parts) == 2 && parts[0] <= unicode.MaxASCII && unicode.IsLetter(parts[0]) {
		// The accents of U+0300 onwards, with a space for those that TeX lacks.
		const accents = "`'^~= u.\" rHv" + "                      " + "d   c"
		if i := int(parts[1] - 0x300); i < len(accents) && accents[i] != ' ' {
			return fmt.Sprintf(`\%c{%c}`, accents[i], parts[0])
		}
	}
	return fmt.Sprintf("{[}U+%04X{]}", r)
}

var latexCommands = sync.OnceValue(func() map[rune]string {
	commands := map[rune]string{
		'#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`, '{': `\{`, '}': `\}`,
		'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
		'"': `\texttt{\char34}`, '`': "\\`{}",
		// At the start of a table row these would be arguments of the \\ before.
		'[': `{[}`, ']': `{]}`, '*': `{*}`,
		'–': `\textendash{}`, '—': `\textemdash{}`, '…': `\ldots{}`, '\u00a0': `~`,
		'‘': "{`}", '’': `{'}`, '“': "{``}", '”': `{''}`, '§': `\S{}`,
		'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
		'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`,
	}
	const maths = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta
		ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau
		υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi
		Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
		×\times −- ∞\infty ≈\approx ≤\leq ≥\geq ≠\neq ±\pm ·\cdot ÷\div ∇\nabla ∂\partial
		‖\| √\surd ∈\in →\rightarrow ←\leftarrow ∼\sim †\dagger ‡\ddagger •\bullet ℓ\ell
		°{}^\circ ⁻{}^- ⁺{}^+`
	for _, entry := range strings.Fields(maths) {
		runes := []rune(entry)
		commands[runes[0]] = `\ensuremath{` + string(runes[1:]) + `}`
	}
	for digit, r := range []rune("⁰¹²³⁴⁵⁶⁷⁸⁹") {
		commands[r] = fmt.Sprintf(`\ensuremath{{}^%d}`, digit)
		commands['₀'+rune(digit)] = fmt.Sprintf(`\ensuremath{{}_%d}`, digit)
	}
	return commands
})
