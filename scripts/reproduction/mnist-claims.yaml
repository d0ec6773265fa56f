# The part of paper-mnist-pruned whose best configuration at each N the claims compare.
# Its tuning runs are that grid's own.
problems: [mnist]
nu: 1e-8
alpha: 2^-17..2^9
search: {method: local}
methods:
  gs: {N: [5, d]}
  ss: {N: [1, 5, d]}
  rc: {N: [1, 5, d]}
