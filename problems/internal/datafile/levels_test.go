package datafile

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// Each file must give the rows of its twin, which is written out in numbers.
func TestCategoriesBecomeOneFeatureForEachLevel(t *testing.T) {
	const (
		mixed = "colour,size,y\nred,2,no\n?,3,yes\nblue,0,yes\nred,5,no\ngreen,?,no\nred,1,yes\n"
		words = "dem,y,n\nrep,n,?\ndem,y,y\nrep,y,n\nrep,n,y\n"
		votes = "0,1,1,0,0,dem\n1,0,0,0,1,rep\n0,1,0,1,0,dem\n0,1,1,0,0,rep\n1,0,0,1,0,rep\n"
	)
	for _, c := range []struct{ name, contents, keys, twin, says string }{
		{"gap as a level", strings.Replace(mixed, "green,?", "green,4", 1), "",
			"0,0,1,0,2,no\n0,0,0,1,3,yes\n1,0,0,0,0,yes\n0,0,1,0,5,no\n0,1,0,0,4,no\n0,0,1,0,1,yes\n", `4 for column 1 ("colour")), took 1 gap`},
		{"drop", mixed, "missing=drop", "0,1,2,no\n1,0,0,yes\n0,1,5,no\n0,1,1,yes\n", "dropped 2 rows"},
		{"zero", mixed, "missing=zero", "0,0,1,2,no\n0,0,0,3,yes\n1,0,0,0,yes\n0,0,1,5,no\n0,1,0,0,no\n0,0,1,1,yes\n", "with zeros"},
		{"mean", mixed, "missing=mean", "0,0,1,2,no\n0.2,0.2,0.6,3,yes\n1,0,0,0,yes\n0,0,1,5,no\n0,1,0,2.2,no\n0,0,1,1,yes\n", "share"},
		{"codes", "zip,y\n10,0\n9,1\n10,1\nnone,0\n", "categorical=zip", "0,1,0,0\n1,0,0,1\n0,1,0,1\n0,0,1,0\n", "3 in all"},
		{"spaces", "A11 6 1\nA12 48 2\nA11 12 1\nA12 1 1\n", "", "1,0,6,1\n0,1,48,2\n1,0,12,1\n0,1,1,1\n", "spaces, no header"},
		{"two spellings", "caf\u00e9,1\ncafe\u0301,0\ntea,1\ntea,0\n", "", "1,0,1\n1,0,0\n0,1,1\n0,1,0\n", "2 in all"},
		{"two cases", "tea,1\nTea,0\ntea,0\ntea,1\n", "categorical=1", "0,1,1\n1,0,0\n0,1,0\n0,1,1\n", "2 in all"},
		{"Windows-1252", "K\xf6ln,1\nk\xe4se,0\nK\xf6ln,0\nK\xe4lte,1\nK\xf6ln,1\n", "", "0,0,1,1\n0,1,0,0\n0,0,1,0\n1,0,0,1\n0,0,1,1\n", "3 in all"},
		{"numbers inside levels", "age,y\n18 to 24,1\n25 to 34,0\n18 to 24,0\n25 to 34,1\n", "", "1,0,1\n0,1,0\n1,0,0\n0,1,1\n", "commas, header on line 1"},
		{"no decimal comma", "x,term,y\n1,36 months,no\n2,60 months,yes\n3,36 months,yes\n4,60 months,no\n", "",
			"1,1,0,no\n2,0,1,yes\n3,1,0,yes\n4,0,1,no\n", "commas, header on line 1"},
		{"decimal comma under a title", "Flowers, 1936\n" + strings.Repeat("1,5 2 no\n2,5 3 yes\n", 3), "",
			strings.Repeat("1.5,2,no\n2.5,3,yes\n", 3), "spaces"},
		{"phrases alone", "y\tjob\nyes\tgrade 1 clerk\nno\tgrade 2 clerk\nno\tgrade 1 clerk\nyes\tgrade 2 clerk\n", "label=y",
			"1,0,yes\n0,1,no\n1,0,no\n0,1,yes\n", "tabs, header on line 1"},
		{"words alone", words, "label=1", votes, "no header"},
		{"words with a header", "party,water,budget\n" + words, "label=party", votes, "header on line 1"},
		{"words with a title", "The votes of 1984\n\nparty;water;budget\n" + strings.ReplaceAll(words, ",", ";"), "label=1", votes, "header on line 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := Read(write(t, t.TempDir(), "data", c.contents), keysOf(c.keys))
			if err != nil {
				t.Fatal(err)
			}
			want, err := Read(write(t, t.TempDir(), "twin", c.twin), nil)
			if err != nil {
				t.Fatal(err)
			}
			if !strings.Contains(got.Description, c.says) {
				t.Errorf("%q is not in: %s", c.says, got.Description)
			}
			if got.Description, got.SHA256 = want.Description, want.SHA256; !reflect.DeepEqual(got, want) {
				t.Errorf("got  %+v\nwant %+v", got, want)
			}
		})
	}
}

func TestUnevenColumnsAreNamed(t *testing.T) {
	const file = "none,age,rate,income,y\n0,30,0.5,52000,no\n0,41,-2,900,yes\n"
	for keys, want := range map[string]string{
		"": `column 4 ("income") reaches 5.2e+04, but column 3 ("rate") only 2`, "scale=true": "", "ignore=income": "",
	} {
		if s, err := Read(write(t, t.TempDir(), "data", file), keysOf(keys)); err != nil || s.Uneven != want {
			t.Errorf("with %q: %+v, %v; want %q", keys, s, err, want)
		}
	}
}

// Amounts would lose their order as categories, while a few ranges or ranks have none to lose.
func TestAmountsAreNotTakenForCategories(t *testing.T) {
	read := func(form string, levels int) error {
		file := "x,amount,y\n0,free,no\n"
		for i := range 100 {
			file += fmt.Sprintf("%d,"+form+",%s\n", i%7, 10+i%levels, []string{"no", "yes"}[i%2])
		}
		_, err := Read(write(t, t.TempDir(), "data", file), nil)
		return err
	}
	for _, form := range []string{"$%d", "%dkg", "%d months", "%d°C", "USD %d", "R$ %d", "(%d)", "%d.0D+00", "%d:30", "20%d-01-01"} {
		if err := read(form, 30); err == nil || !strings.Contains(err.Error(), `column 2 ("amount")`) {
			t.Errorf("30 levels of the form %q: %v", form, err)
		}
	}
	for form, levels := range map[string]int{"%dth": 12, "%d-99": 12, "%d months": 2, "A%d": 30, "store %d": 30} {
		if err := read(form, levels); err != nil {
			t.Errorf("%d levels of the form %q: %v", levels, form, err)
		}
	}
}
