program: [python3, train.py, x	y]
seeds: {tune: 1, confirm: 0}
