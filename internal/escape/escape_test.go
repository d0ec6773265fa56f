package escape

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func check(t *testing.T, escape func(string) string, want map[string]string) {
	t.Helper()
	for in, out := range want {
		if got := escape(in); got != out {
			t.Errorf("%q became %q, want %q", in, got, out)
		}
	}
}

func TestCSVText(t *testing.T) {
	check(t, CSVText, map[string]string{
		"": "", "fd (N = 2)": "fd (N = 2)", "a-b": "a-b",
		"=cmd()": "'=cmd()", "+1": "'+1", "-x": "'-x", "@a": "'@a", " =1": "' =1", "\tx": "'\tx",
	})
}

func TestMarkdown(t *testing.T) {
	check(t, Markdown, map[string]string{
		"": "", "cube-abs-1e-5": "cube-abs-1e-5", "my_method": "my_method", "1.5": "1.5", "-3": "-3",
		"_a_": `\_a\_`, "a__b": `a\_\_b`, "a|b\nc": `a\|b c`, "<b>&amp;": `\<b\>\&amp;`,
		"[x](y)": `\[x\](y)`, "*`$~\\": "\\*\\`\\$\\~\\\\", "# a": `\# a`,
		"- a": `\- a`, "12. a": `12\. a`, "---": `\---`, "    code": "code",
	})
}

func TestLaTeX(t *testing.T) {
	check(t, LaTeX, map[string]string{
		"a_b 5% R&D": `a\_b 5\% R\&D`, `\input{x}`: `\textbackslash{}input\{x\}`,
		"ν ≤ ∞": `\ensuremath{\nu} \ensuremath{\leq} \ensuremath{\infty}`, "−1": `\ensuremath{-}1`,
		"Moré": `Mor\'{e}`, "More\u0301": `Mor\'{e}`, "çšạő": `\c{c}\v{s}\d{a}\H{o}`,
		"--race": "-{}-race", "中": "{[}U+4E2D{]}", "a\n\nb": "a  b",
	})
}

func TestLaTeXCompiles(t *testing.T) {
	pdflatex := testenv.Program(t, "pdflatex")
	var doc strings.Builder
	doc.WriteString("\\documentclass{article}\\begin{document}\n")
	doc.WriteString("\\section{" + LaTeX("α_1 & \"é\" 10⁻⁸ \xff😀") + "}\n")
	for _, block := range [][2]rune{{0, 0x400}, {0x1e00, 0x2300}} {
		for r := block[0]; r < block[1]; r++ {
			text := LaTeX(string([]rune{r, r}))
			doc.WriteString("\\begin{tabular}{l}x\\\\" + text + "\\end{tabular}\n\n")
		}
	}
	doc.WriteString("\\end{document}\n")
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.tex"), []byte(doc.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(pdflatex, "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "a.tex")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestFileName(t *testing.T) {
	check(t, FileName, map[string]string{
		"cube-abs-1e-5": "cube-abs-1e-5", "a_b-0.001": "a_b-0.001", "ZO-Adam": "ZO-Adam",
		"": "x-e3b0c44298fc", // the start of the SHA-256 of no bytes
	})
	long := strings.Repeat("a", 300)
	safe := regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)
	seen := map[string]string{}
	for _, name := range []string{
		"a", "A", FileName("a b"), "NUL", "a b", "a-b", "a/b", "../a", "..", ".", "-a", "a.", "é", "e\u0301",
		"中", "\xff", "nul", long, long + "b",
	} {
		got := FileName(name)
		if other, taken := seen[got]; taken || !safe.MatchString(got) || strings.EqualFold(got, "nul") {
			t.Errorf("%q became %q (as did %q)", name, got, other)
		}
		seen[got] = name
	}
}

func TestShell(t *testing.T) {
	check(t, Shell, map[string]string{"--db=runs/a-1.db": "--db=runs/a-1.db", "": "''", "a b": "'a b'"})
	words := []string{"", "a b", "it's", "$HOME", "`echo x`", "*", "~", "a\nb", `"\`, "#", "{a,b}", "ν", "a;b"}
	script := `printf '%s\0'`
	for _, word := range words {
		script += " " + Shell(word)
	}
	out, err := exec.Command(testenv.Program(t, "sh"), "-c", script).Output()
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); !slices.Equal(got, words) {
		t.Errorf("the shell saw %q, want %q", got, words)
	}
}
