# Tunes the learning rate and the size of the model in train.py.
program: [python3, train.py, --lr, "{lr}", --kind, "{kind}", --seed, "{seed}"]
params:
  lr: 2^-6..2^0
  kind: [small, large]
goal: minimize
timeout: 1m
seeds: {tune: 2, confirm: 8}
