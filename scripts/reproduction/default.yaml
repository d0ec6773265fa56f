# The candidates for the default of `sweep solve`, on the Moré–Wild set without the
# paper's four functions. None has a step size to tune.
name: default-choice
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
  brown_dennis-abs-1e-3, brown_dennis_far-rel-1e-3, brown_dennis_far-abs-1e-3,
  brown_almost_linear-rel-1e-3, brown_almost_linear-abs-1e-3, osborne1-rel-1e-3, osborne1-abs-1e-3,
  mancino_5-rel-1e-3, mancino_5-abs-1e-3, mancino_5_far-rel-1e-3, mancino_5_far-abs-1e-3,
  mancino_8-rel-1e-3, mancino_8-abs-1e-3, mancino_10-rel-1e-3, mancino_10-abs-1e-3,
  mancino_12-rel-1e-3, mancino_12-abs-1e-3, mancino_12_far-rel-1e-3, mancino_12_far-abs-1e-3,
  heart8-rel-1e-3, heart8-abs-1e-3, heart8_far-rel-1e-3, heart8_far-abs-1e-3]
budget: 10000d
share: true
seeds: {tune: 3, confirm: 0}
methods:
  fd-lbfgs: {nu: [1e-8, 1e-6], difference: [forward, central], theta: [0.5, 0.9], memory: [10, 30]}
  fd-lbfgs-geometric: {method: fd-lbfgs, nu: 1e-6, difference: central, sampling: geometric, growth: [1.01, 1.1]}
  fd: {nu: 1e-8, step: line-search}
  ss: {nu: 1e-8, N: d, step: line-search, sampling: averaged}
