# What format 2 adds: a search's proposals and its end, stopped runs, and notes.
name: fixture
program:
  - awk
  - 'BEGIN { for (k = 1; k <= 8; k++) printf "{\"step\": %d, \"value\": %.6f, \"rows\": 40}\n", k, (ARGV[1] - 0.3) ^ 2 + ARGV[2] / k + ARGV[3] / 100 }'
  - "{x}"
  - "{pace}"
  - "{seed}"
params: {x: {uniform: [0, 1]}, pace: [1, 2]}
search: {method: bayes, runs: 24, stop_early: true}
seeds: {tune: 2, confirm: 2}
