"""Reports the details of some answers as its iterate, for a test to read."""

import sweepkit


def run(trial):
    points = [[1, 2, 0, 0, 0, 0], [3, 4, 0, 0, 0, 0]]
    answer = trial.evaluate(points, 5, batch=0, point_variances=True, values=True, residuals=True)
    means = answer.means
    alone = trial.evaluate(points[1:], 5, batch=0, variances=True)
    mean = sum(answer.values[1]) / 5
    variance = sum((v - mean) ** 2 for v in answer.values[1]) / 4
    errors = abs(mean - means[1]) + abs(variance - answer.point_variances[1]) + abs(variance - alone.variances[0])
    trial.report([answer.residuals[1][0], trial.residuals, trial.scale[1], trial.integer[0], variance > 0, errors < 1e-9])


sweepkit.method(run)
