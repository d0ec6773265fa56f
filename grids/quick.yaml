# A small study that needs no download. It tries the paper's values of N and alpha,
# but has fewer problems, one value of nu and a smaller budget.
name: quick

problems:             # `sweep problems` lists them; {data: FILE} adds your own data
  - chebyquad-abs-1e-3
  - osborne-rel-1e-3
  - bdqrtic-abs-1e-3
  - cube-rel-1e-3
budget: 1.5e5         # evaluations in one run; 1000d would be 1000 for each variable

nu: 1e-8              # how far apart the points of a difference lie; 1e-10..1e-6 would be every power of ten
alpha: 2^-17..2^9     # the step sizes to try: every power of two in this range

methods:              # N counts the directions of a gradient estimate; 0.1d is a tenth of the variables
  fd:                                            # finite differences
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}     # Gaussian smoothing
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}     # sphere smoothing
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}     # random coordinates
  rs: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}     # random subspace

seeds: {tune: 3, confirm: 17}   # tuning seeds for every configuration, and fresh seeds for each winner
select: worst                   # judge a configuration by its worst tuning seed; or median, or mean
