package figure

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// render returns a figure in every format.
func render(t *testing.T, f *Figure, width float64) (svg, pdf, html, table string) {
	t.Helper()
	var out [3]strings.Builder
	if err := errors.Join(f.SVG(&out[0], width), f.PDF(&out[1], width), f.CSV(&out[2])); err != nil {
		t.Fatal(err)
	}
	return out[0].String(), out[1].String(), f.HTML(), out[2].String()
}

func TestSameBytes(t *testing.T) {
	again := samples()
	for i, s := range samples() {
		svg, pdf, html, _ := render(t, s.Figure, 360)
		svg2, pdf2, html2, _ := render(t, again[i].Figure, 360)
		if svg != svg2 || pdf != pdf2 || html != html2 {
			t.Errorf("%s differs from one drawing to the next", s.name)
		}
		if strings.Count(pdf, "(D:20000101") != 2 || len(pdf) > 100_000*max(1, len(s.Panels)) {
			t.Errorf("%s: the PDF has today's date, or is too large at %d bytes", s.name, len(pdf))
		}
	}
}

// checkSVG checks that an SVG is well formed, with all its paths on the page.
func checkSVG(t *testing.T, svg string) {
	t.Helper()
	var size [2]float64
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		element, _ := token.(xml.StartElement)
		for _, a := range element.Attr {
			switch a.Name.Local {
			case "viewBox":
				if _, err := fmt.Sscanf(a.Value, "0 0 %g %g", &size[0], &size[1]); err != nil {
					t.Fatal(err)
				}
			case "d":
				for i, field := range strings.FieldsFunc(a.Value, func(r rune) bool { return strings.ContainsRune("MLZ,", r) }) {
					if v, err := strconv.ParseFloat(field, 64); err != nil || math.IsNaN(v) || v < 0 || v > size[i%2] {
						t.Fatalf("%s is off a page of %v in %.200s", field, size, a.Value)
					}
				}
			}
		}
	}
}

func oddFigure(rng *rand.Rand) *Figure {
	numbers := []float64{0, -1, 1, 1, 0.5, 1 + 1e-15, 1e11, 5e-324, 1e-300, math.MaxFloat64, -math.MaxFloat64, nan, inf, -inf}
	words := []string{"", "fd", "α = 2^{−3}", "^{", "}^{}", "<&\"'", "\x00\n\xff\uffff", "中😀", "$\\", strings.Repeat("wide ", 60)}
	word := func() string { return words[rng.IntN(len(words))] }
	flip := func() bool { return rng.IntN(2) == 0 }
	list := func() []float64 {
		values := make([]float64, rng.IntN(5))
		for i := range values {
			values[i] = numbers[rng.IntN(len(numbers))]
		}
		return values
	}
	axis := func() Axis { return Axis{Label: word(), Log: flip(), Base: rng.IntN(3), Clip: flip()} }
	f := &Figure{Title: word(), X: axis(), Y: axis(), Profile: rng.IntN(4) == 0}
	for range []int{0, 1, 1, 2, 3, 25}[rng.IntN(6)] {
		f.Curves = append(f.Curves, Curve{
			Label: word(), Method: words[rng.IntN(2)], X: list(), Y: list(), Low: list(), High: list(),
			Level: rng.IntN(9) - 2, Levels: rng.IntN(6), Emphasis: flip(), Steps: flip(), Points: flip(), Scatter: rng.IntN(4) == 0,
		})
	}
	if rng.IntN(3) == 0 {
		f.Map = &Map{Label: word(), Log: flip(), Reversed: flip(), Columns: []string{word(), word(), word()}[rng.IntN(4):]}
		for range rng.IntN(4) {
			var row []Cell
			for _, v := range list() {
				row = append(row, Cell{v, flip(), flip(), rng.IntN(5) == 0})
			}
			f.Map.Rows, f.Map.Cells = append(f.Map.Rows, word()), append(f.Map.Cells, row)
		}
	}
	switch rng.IntN(8) {
	case 0:
		f.X.Words = []string{word(), word(), word()}
	case 1:
		for _, v := range list() {
			f.Bars = append(f.Bars, Bar{word(), v})
		}
	case 2:
		for range rng.IntN(5) {
			f.Panels = append(f.Panels, *oddFigure(rng))
		}
	}
	return f
}

func TestAnyFigureStaysOnThePage(t *testing.T) {
	all := samples()
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 150 {
		all = append(all, sample{fmt.Sprint("odd-", i), oddFigure(rng)})
	}
	for i, s := range all {
		t.Run(s.name, func(t *testing.T) {
			svg, _, html, _ := render(t, s.Figure, []float64{238, MinWidth, 500}[i%3])
			checkSVG(t, svg)
			if strings.Count(html, "<") != 6 {
				t.Errorf("a label became markup: %.300s", html)
			}
		})
	}
}

func TestSVGText(t *testing.T) {
	svg, _, _, _ := render(t, &Figure{Title: "ν = 10^{−8} & x"}, 360)
	var got []string
	for _, match := range regexp.MustCompile(`font-size:([\d.]+)px">([^<]+)`).FindAllStringSubmatch(svg, 3) {
		got = append(got, match[1]+" "+match[2])
	}
	if want := []string{"9.5 ν = 10", "7.03 −8", "9.5 &amp; x"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if strings.Contains(svg, "font-family:") || !strings.Contains(svg, "Arial, Helvetica, sans-serif") {
		t.Error("the font has no fallback")
	}
}

// filter returns a program's output. It must have no complaint about its input.
func filter(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, program), args...)
	cmd.Stdin = strings.NewReader(input)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %.300s", program, err, complaints.String())
	}
	return string(out)
}

func rasterise(t *testing.T, input, program string, args ...string) image.Image {
	t.Helper()
	img, err := png.Decode(strings.NewReader(filter(t, input, program, args...)))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestBandIsTranslucent(t *testing.T) {
	f := &Figure{Curves: []Curve{{Method: "ss", X: []float64{0, 1}, Y: []float64{0, 0}, Low: []float64{0, 0}, High: []float64{1, 1}}}}
	svg, pdf, _, _ := render(t, f, 360)
	for name, img := range map[string]image.Image{
		"SVG": rasterise(t, svg, "rsvg-convert", "-d", "72", "-p", "72"),
		"PDF": rasterise(t, pdf, "pdftoppm", "-r", "72", "-png", "-"),
	} {
		r, g, b, _ := img.At(160, 85).RGBA()
		for i, want := range []float64{0.8*255 + 0.2*0xd5, 0.8*255 + 0.2*0x5e, 0.8 * 255} {
			if got := float64([]uint32{r, g, b}[i] >> 8); math.Abs(got-want) > 2 {
				t.Errorf("%s: channel %d is %g, want %g", name, i, got, want)
			}
		}
	}
}

// Two independent renderers must put the ink of Greek text in the same place.
func TestPDFTextMatchesSVG(t *testing.T) {
	svg, pdf, _, _ := render(t, &Figure{Title: "ν α θ σ 2^{−11} ≤ ∞"}, 360)
	ink := func(img image.Image) (bounds image.Rectangle) {
		for y := range 4 * 17 {
			for x := range img.Bounds().Dx() {
				if r, _, _, _ := img.At(x, y).RGBA(); r < 0x8000 {
					bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
				}
			}
		}
		return bounds
	}
	want := ink(rasterise(t, svg, "rsvg-convert", "-d", "288", "-p", "288"))
	got := ink(rasterise(t, pdf, "pdftoppm", "-r", "288", "-png", "-"))
	if got.Empty() || !got.In(want.Inset(-12)) || !want.In(got.Inset(-12)) {
		t.Errorf("the title covers %v in PDF and %v in SVG", got, want)
	}
}

func TestPDFTextIsTextInAnEmbeddedSubset(t *testing.T) {
	_, pdf, _, _ := render(t, &Figure{Title: "ν α τ σ ≤ ∞ (Moré) 10^{−8}", X: Axis{Label: "∇F"}, Y: Axis{Label: "optimality gap"}}, 360)
	text := filter(t, pdf, "pdftotext", "-", "-")
	for _, want := range []string{"ν α τ σ ≤ ∞ (Moré) 10−8", "∇", "optimality gap"} {
		if !strings.Contains(text, want) {
			t.Errorf("the text lacks %q:\n%s", want, text)
		}
	}
	// The columns say that the font is embedded, is a subset, and maps to Unicode.
	fonts := filter(t, pdf, "pdffonts", "-")
	if !regexp.MustCompile(`-\n[A-Z]{6}\+LiberationSans .* yes yes yes .*\n$`).MatchString(fonts) {
		t.Errorf("the fonts are\n%s", fonts)
	}
}

func TestCSV(t *testing.T) {
	_, _, _, got := render(t, &Figure{Curves: []Curve{
		{Label: "=cmd(), x", Method: "fd", X: []float64{0, 2e6, 3}, Y: []float64{-1e-9, inf, nan}, Low: []float64{0.25}, High: []float64{2}},
	}}, 360)
	want := `curve,method,x,y,low,high
"'=cmd(), x",fd,0,-1e-09,0.25,2
"'=cmd(), x",fd,2000000,inf,,
"'=cmd(), x",fd,3,,,
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
	_, _, _, got = render(t, &Figure{Map: &Map{
		Rows: []string{"@a"}, Columns: []string{"1", "2"}, Cells: [][]Cell{{{Value: 0.5, Winner: true}, {Value: 3, Bound: true}}},
	}}, 360)
	if got != "row,column,value,bound,winner\n'@a,1,0.5,false,true\n'@a,2,3,true,false\n" {
		t.Errorf("got\n%s", got)
	}
}

func TestCSVRoundTrip(t *testing.T) {
	c := descent(rand.New(rand.NewPCG(5, 6)), -30, 0)
	_, _, _, table := render(t, &Figure{Curves: []Curve{c}}, 360)
	records, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil || len(records) != 101 {
		t.Fatal(len(records), err)
	}
	for i, record := range records[1:] {
		for j, want := range []float64{c.X[i], c.Y[i], c.Low[i], c.High[i]} {
			if got, err := strconv.ParseFloat(record[2+j], 64); err != nil || got != want {
				t.Errorf("%v came back as %q", want, record[2+j])
			}
		}
	}
}

// The largest reports have 18 problems of 20 figures, here all of the heaviest
// kinds, and with no two curves on the same X values.
func TestHTMLSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, f := range []*Figure{stepSizesSample(rng), familySample(rng, "ss", "rc"), mapSample()} {
		for _, c := range f.Curves {
			for i := range c.X {
				c.X[i] += float64(rng.IntN(1000))
			}
		}
		_, _, html, _ := render(t, f, 360)
		t.Logf("%s: %d bytes", f.Title, len(html))
		if total := 18 * 20 * len(html); total > 10e6 {
			t.Errorf("%s: a report of these has %d bytes", f.Title, total)
		}
	}
}
