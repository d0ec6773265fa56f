# The paper's methods beside their rivals, on the seven simulation models and the 53
# problems of Moré and Wild, with and without common random numbers.
# It needs no download. docs/methods.md has the results.
name: rivals

problems:
  - {set: simulation, common_random_numbers: [true, false], score_samples: 200}
  - {set: more-wild, noise: abs, sigma: [1e-3, 1e-1], common_random_numbers: [true, false], budget: 100(d+1)}

# Every method but auto has two axes, which the same search tunes on each problem:
# one for the size of its moves or probes, and one for its step or its batch.
search: {method: local}
seeds: {tune: 3, confirm: 15}
select: median

nu: [1e-8, 1e-4, 1e-2, 1e-1, 1, 10]
alpha: 2^-36..2^8
spread: [0.03, 0.1, 0.3, 1]

methods:
  fd:
  gs: {N: 0.5d}
  ss: {N: 0.5d}
  rc: {N: 0.5d}
  fd-lbfgs: {batch0: [2, 8]}
  gauss-newton: {batch0: [2, 8]}
  cma-es: {batch0: [1, 4]}
  trust-region: {batch0: [1, 5]}
  quadratic: {batch0: [1, 4]}
  nelder-mead: {batch0: [1, 4, 16]}
  random-search: {batch0: [1, 4, 16]}
  auto:
