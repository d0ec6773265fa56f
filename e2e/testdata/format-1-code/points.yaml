program: [python3, train.py, "{a}"]
params: {a: [0.5, 1.0]}
seeds: {tune: 1, confirm: 0}
