# Tunes two of the paper's methods on the queue in tandem.py. It is kept small,
# to end in seconds.
problems:
  - command: [python3, tandem.py]
    x0: [1.5, 1.5]
    lower: 0.1
    upper: 2
    budget: 600
    score_samples: 30
    timeout: 30s
nu: 1e-6
alpha: 2^-8..2^-3
methods:
  fd:
  ss: {N: 1}
seeds: {tune: 3, confirm: 7}
