# The same comparisons where our reading of the paper is changed, at one nu.
name: paper-choices
problems:
  - {name: mushroom, as: mushroom-radius-0.01, radius: 0.01}
  - {name: mushroom, as: mushroom-radius-1, radius: 1}
  # The controls: on chebyquad, one nu alone can pick another winner than five do.
  - {name: chebyquad-abs-1e-3, as: chebyquad-abs-1e-3-control}
  - {name: chebyquad-abs-1e-5, as: chebyquad-abs-1e-5-control}
  - {name: chebyquad-abs-1e-3, as: chebyquad-abs-1e-3-tenth, budget: 1e5}
  - {name: chebyquad-abs-1e-5, as: chebyquad-abs-1e-5-tenth, budget: 1e5}
  - {name: chebyquad-abs-1e-3, as: chebyquad-abs-1e-3-tenfold, budget: 1e7}
  - {name: chebyquad-abs-1e-5, as: chebyquad-abs-1e-5-tenfold, budget: 1e7}
nu: 1e-8
methods: [fd, gs, ss, rc]
