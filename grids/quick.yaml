# A first look, in seconds and with no download. It keeps the paper's N and alpha,
# and has fewer problems, one nu and a fifth of the budget.
name: quick

problems:             # `sweep problems` lists them; {data: FILE} adds your own data
  - chebyquad-abs-1e-3
  - osborne-rel-1e-3
  - bdqrtic-abs-1e-3
  - cube-rel-1e-3
budget: 1.5e5         # evaluations in a run; 1000d also works

nu: 1e-8              # the sampling radius; 1e-10..1e-6 is every power of ten
alpha: 2^-17..2^9     # the step size: every power of two

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}
  rs: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
