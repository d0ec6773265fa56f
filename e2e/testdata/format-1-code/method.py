import sweepkit


def run(trial: sweepkit.Trial) -> None:
    trial.mean(trial.x0, 3 if trial.params["adaptive"] else 2, batch=0)
    trial.report(trial.x0)


sweepkit.method(run)
