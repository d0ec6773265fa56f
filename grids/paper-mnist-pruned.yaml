# The part of paper-mnist that the paper's claims need, at the full budget: one nu,
# four values of N, and a local search in place of every step size.
# It needs `sweep data fetch mnist`. scripts/reproduce also runs a second nu at each
# winner, without which a report does not judge the claims.
name: paper-mnist-pruned

problems: [mnist]

nu: 1e-8              # the sampling radius
alpha: 2^-17..2^9     # the step size: every power of two
search: {method: local}

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, d]}
  ss: {N: [1, 5, 0.1d, d]}
  rc: {N: [1, 5, 0.1d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
