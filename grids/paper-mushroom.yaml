# The paper's grid on logistic regression with the mushroom data, under both samplings.
# It needs `sweep data fetch mushroom`.
name: paper-mushroom

problems:
  - mushroom                                                # rows drawn without replacement
  - {name: mushroom, as: mushroom-replace, replace: true}   # and with, as in the paper

nu: 1e-10..1e-6       # the sampling radius: every power of ten
alpha: 2^-17..2^9     # the step size: every power of two

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
