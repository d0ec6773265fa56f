package secret

import (
	"strings"
	"testing"
)

func TestOnlyPlainlyHarmlessVariablesAreShown(t *testing.T) {
	for _, v := range [][2]string{
		{"WANDB_API_KEY", "abc"}, {"HF_TOKEN", "1"}, {"PIN", "1234"}, {"X", "FAKE-SECRET-123"}, {"HF", "hf_aBc123dEf"},
		{"DB", "postgres://me:hunter@db/runs"}, {"HOOK", "https://example.org/T0AB1/x9Yz"}, {"P", "hunter22"},
		{"AWS", "wJalrXUtnFEMI/K7MDENG/bPxRfiCY"}, {"PHRASE", "correct horse battery staple"}, {"CODE", "4111111111111111"},
	} {
		if !InVariable(v[0], v[1]) {
			t.Errorf("%s=%s is shown", v[0], v[1])
		}
	}
	for _, v := range [][2]string{
		{"WANDB_MODE", "offline"}, {"OMP_NUM_THREADS", "4"}, {"CUDA_VISIBLE_DEVICES", "{gpu}"}, {"TOKENIZERS_PARALLELISM", "false"},
		{"PYTHONPATH", "../src"}, {"DATA", "/scratch/imagenet2012/train"}, {"RUN", "experiment-one-{lr}-{seed}"}, {"API_KEY", ""},
	} {
		if InVariable(v[0], v[1]) {
			t.Errorf("%s=%s is hidden", v[0], v[1])
		}
	}
}

func TestSecretsAreHiddenHoweverTheyAreWritten(t *testing.T) {
	for _, c := range []struct{ text, value, want string }{
		{"env: {A_KEY: s3cr3t-x} # was s3cr3t-x", "s3cr3t-x", "env: {A_KEY: <hidden>} # was <hidden>"},
		{"env: {A_KEY: '12'}\nparams: {a: 12}", "12", "env: {A_KEY: '<hidden>'}\nparams: {a: 12}"},
		{`A_KEY: "abcdef\"ghijkl"`, `abcdef"ghijkl`, `A_KEY: "<hidden>\"<hidden>"`},
		{"A_KEY: |\n  abcdefg\n  hijklmn\n", "abcdefg\nhijklmn\n", "A_KEY: |\n  <hidden>\n  <hidden>\n"},
		{`[a, --api-key=abc123xyz, --token, "def456uvw", --max-tokens=1000000]`, "", `[a, --api-key=<hidden>, --token, "<hidden>", --max-tokens=1000000]`},
		{`[a, --pad-token, "{pad}", "--db=pg://me:hunter@db"]`, "", `[a, --pad-token, "{pad}", "--db=pg://me:<hidden>@db"]`},
	} {
		if got := Find(c.text, map[string]string{"A_KEY": c.value}).Hide(c.text); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestSecretsInArgumentsAndComments(t *testing.T) {
	for _, text := range []string{
		`"api_key=Zq9FAKEx"`, `wandb.token=Zq9FAKEx`, `--key, Zq9FAKEx`, `--hf_auth, Zq9FAKEx`, `-token Zq9FAKEx`, `--pass, Zq9FAKEx`,
		`"Authorization: Bearer Zq9FAKEx"`, `"https://example.org/x?token=Zq9FAKEx&a=1"`, `https://Zq9FAKEx00@example.org`,
		`hf_Zq9FAKExabcdefghijklmnop`, `--password, "Zq9 FAKEx"`, `[env, HF_TOKEN=Zq9FAKEx, sh]`, `# env: {HF_TOKEN: Zq9FAKEx}`,
	} {
		if got := Find(text, nil).Hide(text); strings.Contains(got, "FAKE") {
			t.Errorf("%s is shown", got)
		}
	}
}

func TestSettingsThatSoundLikeSecretsAreShown(t *testing.T) {
	env := map[string]string{"MODEL": "bert-base-uncased", "SORT_KEY": "sequence_length_in_tokens"}
	text := `env: {MODEL: bert-base-uncased, SORT_KEY: sequence_length_in_tokens}
program: [a, --pad-token, "<|endoftext|>", --eos_token=finish, --key, accuracy, --token, "{t}"]
params: {lowpass: 1e-3..1e0}`
	if got := Find(text, env).Hide(text); got != text {
		t.Errorf("got %s", got)
	}
}

func TestAnInheritedTokenIsHidden(t *testing.T) {
	t.Setenv("HF_TOKEN", "Zq9FAKEx")
	t.Setenv("PWD", "/tmp/Xy12ab")
	if got := Find("", nil).Hide("bad Zq9FAKEx in /tmp/Xy12ab"); got != "bad <hidden> in /tmp/Xy12ab" {
		t.Errorf("got %s", got)
	}
}
