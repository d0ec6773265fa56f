# Every built-in method, a variant, diverged runs and a data file.
name: fixture
problems:
  - osborne-rel-1e-3
  - {data: data.csv, label: class}
budget: 600
nu: 1e-7
alpha: [2^-8, 2^9]
N: 2
methods:
  fd:
  gs:
  ss:
  rc:
  rs:
  fd-lbfgs:
  spsa: {N: 1}
  strict: {method: ss, theta: 0.5, difference: central}
seeds: {tune: 1, confirm: 1}
