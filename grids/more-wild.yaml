# The 53 problems of Moré and Wild, each with relative and with absolute noise.
# Their scales differ widely, so alpha reaches further down than in the paper.
name: more-wild

problems: [
  linear_full_rank-rel-1e-3, linear_full_rank-abs-1e-3, linear_full_rank_far-rel-1e-3,
  linear_full_rank_far-abs-1e-3, linear_rank1-rel-1e-3, linear_rank1-abs-1e-3,
  linear_rank1_far-rel-1e-3, linear_rank1_far-abs-1e-3, linear_rank1_zero-rel-1e-3,
  linear_rank1_zero-abs-1e-3, linear_rank1_zero_far-rel-1e-3, linear_rank1_zero_far-abs-1e-3,
  rosenbrock-rel-1e-3, rosenbrock-abs-1e-3, rosenbrock_far-rel-1e-3, rosenbrock_far-abs-1e-3,
  helical_valley-rel-1e-3, helical_valley-abs-1e-3, helical_valley_far-rel-1e-3,
  helical_valley_far-abs-1e-3, powell_singular-rel-1e-3, powell_singular-abs-1e-3,
  powell_singular_far-rel-1e-3, powell_singular_far-abs-1e-3, freudenstein_roth-rel-1e-3,
  freudenstein_roth-abs-1e-3, freudenstein_roth_far-rel-1e-3, freudenstein_roth_far-abs-1e-3,
  bard-rel-1e-3, bard-abs-1e-3, bard_far-rel-1e-3, bard_far-abs-1e-3, kowalik_osborne-rel-1e-3,
  kowalik_osborne-abs-1e-3, meyer-rel-1e-3, meyer-abs-1e-3, watson_6-rel-1e-3, watson_6-abs-1e-3,
  watson_6_far-rel-1e-3, watson_6_far-abs-1e-3, watson_9-rel-1e-3, watson_9-abs-1e-3,
  watson_9_far-rel-1e-3, watson_9_far-abs-1e-3, watson_12-rel-1e-3, watson_12-abs-1e-3,
  watson_12_far-rel-1e-3, watson_12_far-abs-1e-3, box3d-rel-1e-3, box3d-abs-1e-3,
  jennrich_sampson-rel-1e-3, jennrich_sampson-abs-1e-3, brown_dennis-rel-1e-3,
  brown_dennis-abs-1e-3, brown_dennis_far-rel-1e-3, brown_dennis_far-abs-1e-3, chebyquad_6-rel-1e-3,
  chebyquad_6-abs-1e-3, chebyquad_7-rel-1e-3, chebyquad_7-abs-1e-3, chebyquad_8-rel-1e-3,
  chebyquad_8-abs-1e-3, chebyquad_9-rel-1e-3, chebyquad_9-abs-1e-3, chebyquad_10-rel-1e-3,
  chebyquad_10-abs-1e-3, chebyquad_11-rel-1e-3, chebyquad_11-abs-1e-3, brown_almost_linear-rel-1e-3,
  brown_almost_linear-abs-1e-3, osborne1-rel-1e-3, osborne1-abs-1e-3, osborne2-rel-1e-3,
  osborne2-abs-1e-3, osborne2_far-rel-1e-3, osborne2_far-abs-1e-3, bdqrtic_8-rel-1e-3,
  bdqrtic_8-abs-1e-3, bdqrtic_10-rel-1e-3, bdqrtic_10-abs-1e-3, bdqrtic_11-rel-1e-3,
  bdqrtic_11-abs-1e-3, bdqrtic_12-rel-1e-3, bdqrtic_12-abs-1e-3, cube_5-rel-1e-3, cube_5-abs-1e-3,
  cube_6-rel-1e-3, cube_6-abs-1e-3, cube_8-rel-1e-3, cube_8-abs-1e-3, mancino_5-rel-1e-3,
  mancino_5-abs-1e-3, mancino_5_far-rel-1e-3, mancino_5_far-abs-1e-3, mancino_8-rel-1e-3,
  mancino_8-abs-1e-3, mancino_10-rel-1e-3, mancino_10-abs-1e-3, mancino_12-rel-1e-3,
  mancino_12-abs-1e-3, mancino_12_far-rel-1e-3, mancino_12_far-abs-1e-3, heart8-rel-1e-3,
  heart8-abs-1e-3, heart8_far-rel-1e-3, heart8_far-abs-1e-3]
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
