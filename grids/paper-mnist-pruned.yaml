# The part of paper-mnist that the paper's claims need, at the full budget and under both
# samplings: one nu, the values of N that the claims name, and a local search among the
# step sizes about the best. It needs `sweep data fetch mnist`. scripts/reproduce also
# runs a second nu at each winner, without which a report does not judge the claims.
name: paper-mnist-pruned

problems:
  - mnist                                             # rows drawn without replacement
  - {name: mnist, as: mnist-replace, replace: true}   # and with, as in the paper

nu: 1e-8              # the sampling radius
alpha: 2^-4..2^0      # the step size: every power of two
search: {method: local}

methods:              # N counts directions; d is the dimension
  fd:
  gs: {N: [5, d]}
  ss: {N: [1, 5, d], alpha: 2^-6..2^0}   # with replacement, N = 1 needs smaller steps
  rc: {N: [1, 5, d], alpha: 2^-8..2^1}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
