problems: [{suite: bbob, d: [2, 5, 10], instance: 1..5}]
budget: 200d
seeds: {tune: 1, confirm: 1}
methods:
  auto:
  quadratic:
  cma-es:
  pycma: {command: [python3, ../../docs/examples/pycma.py], sigma: 2}
