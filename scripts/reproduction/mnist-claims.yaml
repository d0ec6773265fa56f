# The part of paper-mnist-pruned that the claims compare. No claim names N = 0.1d, and
# the step sizes are those about the best ones of that grid's search. A report checks
# that each configuration that it compares has both its neighbours in alpha, and beats
# them. The runs are that grid's own.
name: paper-mnist-claims
problems: [mnist]
nu: 1e-8
alpha: 2^-4..2^0
search: {method: local}
methods:
  fd:
  gs: {N: [1, 5, d]}
  ss: {N: [1, 5, d]}
  rc: {N: [1, 5, d], alpha: 2^-5..2^0}
