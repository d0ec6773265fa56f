package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An rgb is a colour written as 0xRRGGBB.
type rgb uint32

const (
	black      rgb = 0x000000
	white      rgb = 0xffffff
	darkGrey   rgb = 0x444444
	midGrey    rgb = 0x888888
	lightGrey  rgb = 0xe6e6e6
	starColour rgb = 0xffc20a
)

func (c rgb) alpha(a float64) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: uint8(math.Round(255 * a))}
}

func (c rgb) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// mix returns the colour a fraction t of the way from c to d.
func (c rgb) mix(d rgb, t float64) rgb {
	var out rgb
	for _, shift := range []int{0, 8, 16} {
		from, to := float64(c>>shift&0xff), float64(d>>shift&0xff)
		out |= rgb(math.Round(from+float64(t*(to-from)))) << shift
	}
	return out
}

// contrast returns black or white, whichever shows better on c.
func (c rgb) contrast() rgb {
	if n := c.alpha(1); 299*int(n.R)+587*int(n.G)+114*int(n.B) < 125_000 {
		return white
	}
	return black
}

// viridis returns the colour at t in [0, 1] of van der Walt and Smith's ramp,
// whose lightness rises evenly.
func viridis(t float64) rgb {
	stops := [...]rgb{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	t = clamp(t, 0, 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	return stops[i].mix(stops[i+1], t-float64(i))
}

// shade returns c at t in [0, 1] of a ramp from light to dark.
func (c rgb) shade(t float64) rgb {
	if c == black {
		return c.mix(white, 0.7*(1-t))
	}
	if t < 0.55 {
		return c.mix(white, 0.52*(1-t/0.55))
	}
	return c.mix(black, 0.6*(t-0.55)/0.45)
}

// A style is how a method is drawn. No two share their dashes, which is what
// tells them apart in greyscale.
type style struct {
	colour rgb
	dashes []float64 // in points, for a line of ordinary width
	marker marker
}

// A marker is the shape put on the values of a curve with Points.
type marker int

const (
	disc marker = iota
	square
	diamond
	openDisc
	openSquare
	openDiamond
)

var fixedMethods = []string{"fd", "gs", "ss", "rc", "rs", "fd-lbfgs", "spsa"}

// styles starts with those of fixedMethods, in Okabe and Ito's colours. The
// rest are mostly Paul Tol's muted ones. Both sets suit colour-blind readers.
var styles = []style{
	{black, []float64{1.2, 1.5}, openDisc},
	{0x009e73, []float64{5, 1.5, 1.2, 1.5}, diamond},
	{0xd55e00, nil, disc},
	{0x0072b2, []float64{4, 2}, square},
	{0xcc79a7, []float64{9, 2}, openSquare},
	{0x56b4e9, []float64{5, 1.3, 1.2, 1.3, 1.2, 1.3}, openDiamond},
	{0xe69f00, []float64{2.3, 1.2}, openDisc},

	{0x332288, []float64{8, 1.5, 3, 1.5}, openDiamond},
	{0x999933, []float64{1.2, 1.2, 1.2, 3.5}, square},
	{0x882255, []float64{5, 4.5}, disc},
	{0x777777, []float64{10, 1.5, 1.2, 1.5}, diamond},
	{0x117733, []float64{3, 1, 3, 4}, openSquare},
	{0xaa4499, []float64{1.2, 3.2}, openDisc},
	{0x8c510a, []float64{8, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2}, square},
	{0x44aa99, []float64{2.5, 3}, disc},
	{0xee6677, []float64{4.5, 1.2, 4.5, 1.2, 1.2, 1.2}, diamond},
}

// style returns the style of a method, in the colour chosen for it if there is one.
func (f *Figure) style(method string) style {
	s := f.ownStyle(method)
	if chosen, err := strconv.ParseUint(strings.TrimPrefix(f.Colours[method], "#"), 16, 24); err == nil {
		s.colour = rgb(chosen)
	}
	return s
}

// ownStyle returns the usual style of a method. One without a fixed style takes the
// next spare one, then those of the fixed methods that the study lacks, and
// after that a new pairing of colour and dashes.
func (f *Figure) ownStyle(method string) style {
	if method == "" {
		return style{colour: darkGrey}
	}
	if i := slices.Index(fixedMethods, method); i >= 0 {
		return styles[i]
	}
	all := slices.Clone(f.Methods)
	for _, c := range f.Curves {
		all = append(all, c.Method)
	}
	var before []string
	for _, name := range all {
		if name == method {
			break
		}
		if name != "" && !slices.Contains(fixedMethods, name) && !slices.Contains(before, name) {
			before = append(before, name)
		}
	}
	spare := slices.Clone(styles[len(fixedMethods):])
	for i, name := range fixedMethods {
		if !slices.Contains(all, name) {
			spare = append(spare, styles[i])
		}
	}
	n := len(before)
	s := spare[n%len(spare)]
	s.dashes = spare[(n+n/len(spare))%len(spare)].dashes
	return s
}

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }
