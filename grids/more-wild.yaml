# The 53 problems of Moré and Wild, each with relative and with absolute noise.
# Their scales differ widely, so alpha reaches further down than in the paper.
name: more-wild

problems:
  - {set: more-wild, noise: [rel, abs], sigma: 1e-3}
budget: 10000d

nu: 1e-8              # the sampling radius
alpha: 2^-36..2^2     # the step size: every power of two

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
