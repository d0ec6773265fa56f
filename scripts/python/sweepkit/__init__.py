"""Optimise noisy functions, tune programs and compare methods, with sweep.

One call finds the best x, or tunes a function::

    result = sweepkit.minimize(lambda x: (x[0] - 3) ** 2, x0=[0], budget=100)
    study = sweepkit.run({"program": train, "params": {"lr": [0.01, 0.1]}})

A script that a grid's file names serves its function with `simulator`, `suite` or `method`.
Each call returns when sweep has no more work. While it runs, whatever is printed
goes to stderr.
"""

from ._errors import Error, InputError
from ._method import Answer, Stop, Trial, method
from ._scipy import scipy_method
from ._simulator import batch_simulator, residual_simulator, rng, simulator
from ._solve import Result, maximize, minimize
from ._study import Study, load, run
from ._suite import suite
from ._wire import PROTOCOL

__version__ = "1.1.0"

__all__ = [
    "PROTOCOL",
    "Answer",
    "Error",
    "InputError",
    "Result",
    "Stop",
    "Study",
    "Trial",
    "batch_simulator",
    "load",
    "maximize",
    "method",
    "minimize",
    "residual_simulator",
    "rng",
    "run",
    "scipy_method",
    "simulator",
    "suite",
]
