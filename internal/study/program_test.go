package study

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestValuesKeepTheirFormInJSON(t *testing.T) {
	for text, identity := range map[string]string{`1`: "1", `1.0`: "1.0", `0.5`: "0.5", `-0.00001`: "-1e-05", `1e-05`: "1e-05",
		`null`: "null", `"null"`: `"null"`, `[1.0,"a b"]`: `[1.0,"a b"]`, `[]`: "[]", `"[]"`: `"[]"`} {
		var values []Value
		if err := json.Unmarshal([]byte("["+text+"]"), &values); err != nil {
			t.Fatal(err)
		}
		again, _ := values[0].MarshalJSON()
		if got := string(values[0].appendIdentity(nil)); string(again) != text || got != identity {
			t.Errorf("%s comes back as %s, with the identity %s", text, again, got)
		}
	}
}

func TestCommandLine(t *testing.T) {
	text := func(s string) Value { return Value{Text: s, IsText: true} }
	params := Params{{"lr", Value{Num: -1e-5}}, {"on", text("true")}, {"off", text("false")}, {"none", NullValue()},
		{"sizes", ListOf([]Value{{Num: 64}, {Num: 32}})}, {"word", text("it's {lr}")}, {"empty", text("")}}
	names := strings.Fields("lr on off none sizes word empty idle")
	for args, want := range map[string]string{
		"--lr|{lr}|--lr={lr}|{seed}|{worker}":                  "--lr -0.00001 --lr=-1e-05 7 0",
		"{word}|{empty}||{{lr}}|{other}|${worker}":             `'it'\''s {lr}' '' '' '{lr}' '{other}' '${worker}'`,
		"{on}|{on?--a}|{off?--b}|{off?--c:--no-c}":             "true --a --no-c",
		"-v|{off?--b}|{none?--c:--no-c}|x{off?y}":              "-v x",
		"--sizes|{sizes}|--size={sizes...}|{sizes}-{seed}.txt": "--sizes 64 32 --size=64 --size=32 64,32-7.txt",
		"--m={none}|--m={idle}|-v|--m|{idle}|{none}|-q":        "-v -q",
		"--|{none}|{none}{idle}|out-{idle}-{seed}":             "-- out--7",
		`a --m {idle} --n="{none}" --s {sizes} {on?-v}; b`:     "'a --s 64 32 -v; b'",
		"a\tb":            `'a'"$(printf '\011')"'b'`,
		`[ -z "{idle}" ]`: `'[ -z "" ]'`,
	} {
		p := &Program{Args: strings.Split("run|"+args, "|"), Params: names}
		if got := p.CommandLine(params, 7); got != "run "+want {
			t.Errorf("%s\ngives %s\nwant  run %s", args, got, want)
		}
	}
	p := &Program{Args: []string{"run"}, Params: names, Env: map[string]string{"A": "{sizes}", "B": "{idle}", "C": "a b", "D": ""}}
	if got, want := p.CommandLine(params, 7), "A=64,32 C='a b' D='' run"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnEmptyListAndAWrittenNullReachTheProgram(t *testing.T) {
	p := Program{Args: []string{"train", "--sizes={sizes,}", "wd={wd}", "lr={lr}", "--wd={wd}", "wd={wd?}"}, Params: []string{"sizes", "wd", "lr"}}
	args, _ := p.Command(Params{{"sizes", ListOf(nil)}, {"wd", NullValue()}}, 1, Place{})
	if want := []string{"train", "--sizes=", "wd=null"}; !slices.Equal(args, want) {
		t.Errorf("got %q, want %q", args, want)
	}
}
