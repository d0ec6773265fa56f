# Which of the paper's estimators suits L-BFGS and Gauss–Newton? Nothing is tuned.
# `scripts/rivals.py estimators` runs this, and docs/methods.md has the results.
name: estimators

problems:
  - {set: more-wild, noise: abs, sigma: 1e-3}
budget: 1000(d+1)
seeds: {tune: 5}

methods:
  lbfgs: {estimator: [fd, gs, ss, rc, rs], N: [0.5d, d]}
  gauss-newton: {estimator: [fd, gs, ss, rc, rs], N: [0.5d, d]}
