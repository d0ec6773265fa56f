# The paper's grid on its 16 noisy least-squares problems. It needs no download.
name: paper-nlls

problems: [
  chebyquad-rel-1e-3, chebyquad-abs-1e-3, chebyquad-rel-1e-5, chebyquad-abs-1e-5,
  osborne-rel-1e-3, osborne-abs-1e-3, osborne-rel-1e-5, osborne-abs-1e-5,
  bdqrtic-rel-1e-3, bdqrtic-abs-1e-3, bdqrtic-rel-1e-5, bdqrtic-abs-1e-5,
  cube-rel-1e-3, cube-abs-1e-3, cube-rel-1e-5, cube-abs-1e-5]

nu: 1e-10..1e-6       # the sampling radius: every power of ten
alpha: 2^-17..2^9     # the step size: every power of two

methods:              # N counts directions; 0.1d is a tenth of the dimension
  fd:
  gs: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  ss: {N: [1, 5, 0.1d, 0.2d, 0.5d, d, 1.2d]}
  rc: {N: [1, 5, 0.1d, 0.2d, 0.5d, 0.7d, d]}

seeds: {tune: 3, confirm: 17}   # seeds for every configuration, then for each winner
select: worst                   # the winner has the best worst case; or median, mean
