problems: [{suite: cutest, d: 3, noise: abs, sigma: [0, 1e-3], common_random_numbers: false}]
budget: 100d
seeds: {tune: 1, confirm: 1}
methods:
  quadratic:
  cobyqa: {command: [python3, ../../docs/examples/scipy_minimize.py, COBYQA], handles: constraints, samples: 1, radius: 1}
