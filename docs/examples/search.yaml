# Searches for the learning rate and the size of the model in train.py.
program: [python3, train.py, --lr, "{lr}", --kind, "{kind}", --seed, "{seed}"]
params:
  lr: {log: [1e-3, 1]}
  kind: [small, large]
search: {method: bayes, runs: 30}
seeds: {tune: 2, confirm: 8}
