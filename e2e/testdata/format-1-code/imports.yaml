program: [python3, -m, train, "{a}"]
params: {a: [1, 22]}
seeds: {tune: 1, confirm: 0}
