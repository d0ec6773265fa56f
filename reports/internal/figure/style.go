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

// luma returns the grey, from 0 to 255, that is as light as c (ITU-R BT.601).
func (c rgb) luma() float64 {
	n := c.alpha(1)
	return float64(299*int(n.R)+587*int(n.G)+114*int(n.B)) / 1000
}

// contrast returns black or white, whichever shows better on c.
func (c rgb) contrast() rgb {
	if c.luma() < 125 {
		return white
	}
	return black
}

// A gradient runs evenly through some colours.
type gradient []rgb

var (
	// viridis is van der Walt and Smith's, whose lightness rises evenly.
	viridis = gradient{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	// familyColours go from light to dark. They follow the same authors' plasma,
	// less the part that is too pale for a line on white.
	familyColours = gradient{0xe66c3c, 0xd6556d, 0xb83289, 0x8b0aa5, 0x5302a3, 0x0d0887}
)

// at returns the colour at t in [0, 1].
func (g gradient) at(t float64) rgb {
	t = clamp(t, 0, 1) * float64(len(g)-1)
	i := min(int(t), len(g)-2)
	return g[i].mix(g[i+1], t-float64(i))
}

// shade returns c at t in [0, 1] of a ramp from light to dark.
func (c rgb) shade(t float64) rgb {
	const lightest, darkest = 130, 30 // a lighter line would be faint, and a darker one have no hue
	own, wanted := c.luma(), lightest+float64(t*(darkest-lightest))
	if wanted > own {
		return c.mix(white, (wanted-own)/(255-own))
	}
	return c.mix(black, 1-wanted/own)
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

// palette starts with those of fixedMethods. The first five colours are Okabe and
// Ito's. The others were picked to lie far from those and from each other, also
// for red-green colour blindness. All have a contrast of at least 3 to 1 on white,
// and no dashes are more than 60% gaps.
var palette = []style{
	{black, []float64{1.2, 1.5}, openDisc},
	{0x009e73, []float64{5, 1.5, 1.2, 1.5}, diamond},
	{0xd55e00, nil, disc},
	{0x0072b2, []float64{4, 2}, square},
	{0xcc79a7, []float64{9, 2}, openSquare},
	{0x3377ff, []float64{5, 1.3, 1.2, 1.3, 1.2, 1.3}, openDiamond},
	{0xbb7744, []float64{2.3, 1.2}, openDisc},

	{0x220099, []float64{8, 1.5, 3, 1.5}, openDiamond},
	{0xbb0000, []float64{2, 1, 2, 2.8}, square},
	{0x116666, []float64{6, 3.5}, disc},
	{0xcc66dd, []float64{10, 1.5, 1.2, 1.5}, diamond},
	{0x773322, []float64{4, 1, 4, 3.2}, openSquare},
	{0x6644bb, []float64{1.2, 0.8}, openDisc},
	{0x550055, []float64{8, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2}, square},
	{0x881144, []float64{2.5, 3}, disc},
	{0x003388, []float64{4.5, 1.2, 4.5, 1.2, 1.2, 1.2}, diamond},
}

// styles returns the style of each method. One without a fixed style takes the next
// spare one, then those of the fixed methods that the study lacks, and after that
// a new pairing of colour and dashes. Colours overrules the colour.
func (f *Figure) styles() map[string]style {
	methods := slices.Clone(f.Methods)
	for _, plot := range append([]Figure{*f}, f.Panels...) {
		for _, c := range plot.Curves {
			methods = append(methods, c.Method)
		}
	}
	dealt, spare := map[string]style{"": {colour: darkGrey}}, slices.Clone(palette[len(fixedMethods):])
	for i, method := range fixedMethods {
		dealt[method] = palette[i]
		if !slices.Contains(methods, method) {
			spare = append(spare, palette[i])
		}
	}
	n := 0
	for _, method := range methods {
		s, has := dealt[method]
		if !has {
			s = spare[n%len(spare)]
			s.dashes = spare[(n+n/len(spare))%len(spare)].dashes
			n++
		}
		if chosen, err := strconv.ParseUint(strings.TrimPrefix(f.Colours[method], "#"), 16, 24); err == nil {
			s.colour = rgb(chosen)
		}
		dealt[method] = s
	}
	return dealt
}

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }
