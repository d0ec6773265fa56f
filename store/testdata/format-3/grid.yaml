# What format 3 adds: checksums, idle runs, and the files beside a user's code.
name: fixture
problems:
  - {data: data.csv, budget: 400}
  - name: bowl
    command:
      - sh
      - -c
      - 'while read -r line; do echo "$line" | tr -d " " | awk -F "[][]+" "$0"; done'
      - '{ n = split($(NF - 1), seeds, ","); split($1, head, "[:,]"); printf "{\"id\": %d, \"values\": [", head[4];
         for (i = 2; i < NF - 2; i += 2) for (j = 1; j <= n; j++) printf "%s%.12g", (i + j > 3 ? "," : ""), ($i - 3) * ($i - 3); print "]}" }'
    x0: [1]
    budget: 8
    score_samples: 2
search: {method: sobol, runs: 6}
methods:
  ss: {N: [1, 5], nu: 1e-3, alpha: {log: [0.01, 0.5]}}
seeds: {tune: 1, confirm: 1}
