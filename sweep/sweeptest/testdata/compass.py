"""A compass search, for the conformance suite."""

import sweepkit


def run(trial):
    x, step = list(trial.x0), 0.5
    for k in range(40):
        points = [x] + [[*x[:i], x[i] + sign * step, *x[i + 1 :]] for i in range(len(x)) for sign in (1, -1)]
        means = [trial.mean(point, 8, batch=k) for point in points]
        best = min(range(len(points)), key=means.__getitem__)
        x, step = points[best], step if best else step / 2
        trial.report(x)


sweepkit.method(run)
