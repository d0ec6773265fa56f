# A cut of paper-mnist that two cores do within an hour, with --race and
# `confirm --per N`: every N, one nu, the step sizes round the winners, and 3% of
# the budget.
# It needs `sweep data fetch mnist`.
name: paper-mnist-small

problems: [mnist]
budget: 180000d       # 3 · d · rows; the paper has 100 · d · rows

nu: 1e-8              # the sampling radius
alpha: 2^-12..2^0     # the step size: every power of two

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
