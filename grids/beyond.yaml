# The paper's methods beside what it leaves open, under the same protocol.
# It needs no download. docs/methods.md has the results.
name: beyond

problems: [chebyquad-abs-1e-3, osborne-rel-1e-3, bdqrtic-abs-1e-3, cube-rel-1e-3]

N: [1, 5, 0.5d, d]
nu: 1e-8
alpha: 2^-17..2^-3

methods:
  fd:
  gs:
  ss:
  rc:

  # One change each to ss or fd.
  ss-central:   {method: ss, difference: central}
  ss-fixed:     {method: ss, N: [5, d], sampling: fixed, batch0: [2, 16, 128]}
  ss-geometric: {method: ss, N: [5, d], sampling: geometric, growth: [1.0001, 1.001, 1.01]}
  ss-averaged:  {method: ss, sampling: averaged}
  ss-search:    {method: ss, step: line-search}
  fd-search:    {method: fd, step: line-search}

  # The two tests at one direction, where the norm test's batch blows up.
  ss1:          {method: ss, N: 1}
  ss1-averaged: {method: ss, N: 1, sampling: averaged}

  fd-lbfgs: {difference: [forward, central], memory: [10, 30]}
  spsa: {N: 1, nu: [1e-6, 1e-3], batch0: [1, 8]}
