# Tunes SciPy's Nelder–Mead and COBYQA (SciPy 1.14 or later) beside the paper's
# methods. It is kept small, to end in seconds.
problems: [rosenbrock-abs-1e-3]
budget: 500
nu: 1e-8
alpha: 2^-12..2^-7
methods:
  fd:
  gs: {N: [1, d]}
  ss: {N: [1, d]}
  rc: {N: [1, d]}
  nelder-mead:
    command: [python3, scipy_minimize.py, Nelder-Mead]
    samples: [10, 20]
    radius: [0.1, 1]
  cobyqa:
    command: [python3, scipy_minimize.py, COBYQA]
    samples: [10, 20]
    radius: [0.1, 1]
seeds: {tune: 2, confirm: 10}
