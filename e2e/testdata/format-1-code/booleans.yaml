problems: [rosenbrock-abs-1e-1]
budget: 100
methods: {m: {command: [python3, method.py], adaptive: [true, false]}}
seeds: {tune: 1, confirm: 0}
