package secret

import "testing"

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
