package document

import (
	"errors"
	"strings"
	"testing"
)

func TestTextInEachFormat(t *testing.T) {
	text := Fill("{} is {} for {} in {}", Strong(Plain("α ")), Number("2^-3"), "<a_b & {}>", Code("x`y"))
	for _, c := range [][2]string{
		{text.markdown(nil), "**α**  is 2^-3 for \\<a_b \\& {}\\> in `` x`y ``"},
		{text.html(nil), "<strong>α </strong> is 2<sup>−3</sup> for &lt;a_b &amp; {}&gt; in <code>x`y</code>"},
		{text.latex(), `{\bfseries\boldmath \ensuremath{\alpha} } is $2^{-3}$ for \textless{}a\_b \& \{\}\textgreater{} in \texttt{x\` + "`{}y}"},
	} {
		if c[0] != c[1] {
			t.Errorf("got  %s\nwant %s", c[0], c[1])
		}
	}
}

func TestMarkdownTableIsAligned(t *testing.T) {
	table := Table{
		Columns: []Column{{Head: "name"}, {Head: "ν", Right: true}},
		Rows:    [][]Text{{Plain("数据"), Number("1e-8")}, {Code("a|b"), Plain("x|\ny")}},
	}
	const want = "" +
		"| name   |     ν |\n" +
		"|--------|------:|\n" +
		"| 数据   |  1e-8 |\n" +
		"| `a\\|b` | x\\| y |\n"
	if got := table.markdown(nil); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestFillingStartsNoBlock(t *testing.T) {
	for _, marker := range []string{"-", "+", "3.", "12)", "="} {
		filled := markdownBlock(Paragraph(Plain(strings.Repeat("x", lineWidth)+" "+marker+" word")), nil)
		if !strings.HasSuffix(filled, "x "+marker+"\nword\n") {
			t.Errorf("%q starts a line:\n%s", marker, filled)
		}
	}
}

func TestListingCannotBeEnded(t *testing.T) {
	if got, want := markdownBlock(Listing("```\r\n\x1b[31mred\a\n"), nil), "````\n```\nred \n````\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLinks(t *testing.T) {
	d := &Document{Title: "A b"}
	d.Add(Paragraph(Fill("See {} and {}.", Link(Strong(Plain("x]")), `A "B"`), Link(Plain("y"), "absent"))), Section(`A "B"`))
	var markdown, terminal, html, latex strings.Builder
	if err := errors.Join(d.Markdown(&markdown, true), d.Markdown(&terminal, false), d.HTML(&html, nil), d.LaTeX(&latex, false)); err != nil {
		t.Fatal(err)
	}
	// GitHub numbers the second heading that would be "a-b".
	for _, c := range [][2]string{
		{markdown.String(), `See [**x\]**](#a-b-1) and y.`},
		{terminal.String(), `See **x\]** and y.`},
		{html.String(), `See <a href="#a-b-1"><strong>x]</strong></a> and y.</p>` + "\n" + `<h2 id="a-b-1">`},
		{latex.String(), `See {\bfseries\boldmath x{]}} and y.`},
	} {
		if !strings.Contains(c[0], c[1]) {
			t.Errorf("%s is not in\n%s", c[1], c[0])
		}
	}
}
