package figure

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// typeface has the widths of Arial and Helvetica, so a layout made with it
// holds for an SVG viewer that has only those.
var typeface = sync.OnceValue(func() *sfnt.Font {
	face, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return face
})

const (
	unitsPerEm  = 2048
	raisedSize  = 0.74 // of a superscript, as a fraction of the size
	raisedShift = 0.38
	capHeight   = 0.7
	maxLetters  = 2000 // more than can be shown of any one text
)

// A letter is one character of a text.
type letter struct {
	r      rune
	raised bool
	width  float64 // as a fraction of the size
}

type text []letter

// A typesetter turns labels into texts.
type typesetter struct {
	size float64 // of axis labels, in points
	// oneFont says that there is no other font to fall back on, so characters
	// that the typeface lacks must be spelt with those it has.
	oneFont bool
}

// small is the size of tick labels and legends.
func (ts typesetter) small() float64 { return ts.size - 1 }

func (ts typesetter) smallWidth(label string) float64 { return ts.parse(label).width(ts.small()) }

func (ts typesetter) smallHeight(string) float64 { return ts.small() }

// parse lays out a label on one line, raising what is in ^{...}.
func (ts typesetter) parse(label string) text {
	var t text
	for label = norm.NFC.String(label); label != ""; {
		plain, rest, _ := strings.Cut(label, "^{")
		raised, after, closed := strings.Cut(rest, "}")
		if !closed {
			plain, raised = label, ""
		}
		t, label = ts.add(ts.add(t, plain, false), raised, true), after
	}
	return t
}

func (ts typesetter) add(t text, s string, raised bool) text {
	for _, r := range s {
		if len(t) >= maxLetters {
			break
		}
		if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
			r = ' '
		}
		width, known := advance(r)
		switch {
		case r == ' ' && (len(t) == 0 || t[len(t)-1].r == ' '):
		case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", r):
			t = ts.add(t, norm.NFKC.String(string(r)), true)
		case r == '‖':
			t = ts.add(t, "||", raised)
		case !known && ts.oneFont:
			t = ts.add(t, fmt.Sprintf("[U+%04X]", r), raised)
		case raised:
			t = append(t, letter{r, true, width * raisedSize})
		default:
			t = append(t, letter{r, false, width})
		}
	}
	return t
}

// advance returns the width of r at size 1, and whether it can be drawn with the
// typeface. ∇ can, as an upturned Δ.
func advance(r rune) (width float64, known bool) {
	if r == '∇' {
		r = 'Δ'
	}
	index, _ := typeface().GlyphIndex(nil, r) // zero on an error too
	units, err := typeface().GlyphAdvance(nil, index, fixed.I(unitsPerEm), 0)
	if index == 0 || err != nil {
		return 1, false
	}
	return float64(units) / 64 / unitsPerEm, true
}

func (t text) width(size float64) float64 {
	var sum float64
	for _, l := range t {
		sum += l.width
	}
	return sum * size
}

// fitting returns how many letters from the start fit in a width.
func (t text) fitting(size, width float64) int {
	for i, l := range t {
		if width -= l.width * size; width < -1e-6 {
			return i
		}
	}
	return len(t)
}

// wrap breaks a text into at most the given number of lines, at spaces if it can.
func (t text) wrap(size, width float64, most int) []text {
	var lines []text
	for len(t) > 0 {
		n := max(t.fitting(size, width), 1)
		if n == len(t) || len(lines) == most-1 {
			return append(lines, t.shorten(size, width))
		}
		rest := n
		for i := n; i > n/3; i-- {
			if t[i].r == ' ' {
				n, rest = i, i+1
				break
			}
		}
		lines, t = append(lines, t[:n]), t[rest:]
	}
	return lines
}
