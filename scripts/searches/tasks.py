"""The tasks on which the searches are compared with Optuna's.

Each is made anew for every repeat, with its optimum in another place.
"""

import math
import random
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

Params = dict[str, Any]


@dataclass(frozen=True)
class Axis:
    """A parameter. kind is log, uniform, whole or words."""

    kind: str
    values: tuple[Any, ...]
    when: tuple[str, str] | None = None


@dataclass
class Task:
    space: dict[str, Axis]
    true: Callable[[Params], float]  # the loss without noise
    noise: float = 0  # the standard deviation of a run
    best: float | None = 0  # the least true loss, if it is known
    # curve gives the loss at each step from the final one, for a task that has steps.
    curve: Callable[[Params, float], list[float]] | None = None
    sample: Callable[[Params, int], float] | None = None  # takes the place of true plus noise
    salt: float = field(default=0)

    def run(self, params: Params, seed: int) -> list[float]:
        """Returns the loss at each step."""
        if self.sample:
            return [self.sample(params, seed)]
        rng = random.Random(repr((sorted(params.items()), seed, self.salt)))
        final = self.true(params)
        if not self.curve:
            return [final + rng.gauss(0, self.noise)]
        luck = rng.gauss(0, self.noise)
        return [v + luck + rng.gauss(0, self.noise / 2) for v in self.curve(params, final)]


def cube(d: int) -> dict[str, Axis]:
    return {f"x{i}": Axis("uniform", (0, 1)) for i in range(d)}


def bowl(rng: random.Random) -> Task:
    centre = [rng.uniform(0.15, 0.85) for _ in range(6)]
    return Task(cube(6), lambda p: sum((p[f"x{i}"] - c) ** 2 * 2 ** (1 - i) for i, c in enumerate(centre)), 0.01)


def loud(rng: random.Random) -> Task:
    centre = [rng.uniform(0.15, 0.85) for _ in range(3)]
    return Task(cube(3), lambda p: sum((p[f"x{i}"] - c) ** 2 for i, c in enumerate(centre)), 0.08)


def two_of_ten(rng: random.Random) -> Task:
    """Branin's function, beside eight parameters that do nothing."""
    first, second = (f"x{i}" for i in rng.sample(range(10), 2))

    def true(p: Params) -> float:
        a, b = 15 * p[first] - 5, 15 * p[second]
        bend = b - 5.1 * a * a / (4 * math.pi**2) + 5 * a / math.pi - 6
        return float(bend**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(a) + 10)

    return Task(cube(10), true, 0.5, 0.397887)


def valley(rng: random.Random) -> Task:
    """A narrow, slanted valley in a plateau."""
    a, b, c = rng.uniform(-4, -2), rng.uniform(-5, -3), rng.uniform(0.2, 0.8)

    def true(p: Params) -> float:
        u, v = math.log10(p["lr"]) - a, math.log10(p["decay"]) - b
        return 1 - math.exp(-(((u + 0.3 * v) / 0.35) ** 2) - (v / 2.5) ** 2 - (p["mix"] - c) ** 2)

    space = {"lr": Axis("log", (1e-6, 1)), "decay": Axis("log", (1e-7, 0.1)), "mix": Axis("uniform", (0, 1))}
    return Task(space, true, 0.01)


def ripples(rng: random.Random) -> Task:
    centre = [rng.uniform(0.2, 0.8) for _ in range(4)]

    def true(p: Params) -> float:
        gaps = [p[f"x{i}"] - c for i, c in enumerate(centre)]
        return float(sum(abs(g) + 0.08 * (1 - math.cos(25 * g)) for g in gaps))

    return Task(cube(4), true, 0.02)


def network(rng: random.Random) -> Task:
    """Like the training of a network: the best rate is near a cliff, and depends on the optimiser."""
    rates = {"sgd": rng.uniform(-2.2, -1.6), "adam": rng.uniform(-3.8, -3), "rms": rng.uniform(-4, -3)}
    floors = dict(zip(rates, rng.sample([0, 0.04, 0.1], 3), strict=True))
    dropout, layers = rng.uniform(0.1, 0.4), rng.randint(2, 5)

    def excess(p: Params) -> float:
        return float(math.log10(p["lr"]) - rates[p["opt"]] + 0.5 * (p.get("momentum", 0.9) - 0.9))

    def true(p: Params) -> float:
        e = excess(p)
        if e > 1.2:
            return math.inf
        loss = floors[p["opt"]] + (0.5 if e > 0 else 0.12) * e * e + 0.1 * abs(p.get("momentum", 0.9) - 0.9)
        return float(loss + (p["dropout"] - dropout) ** 2 + 0.01 * (p["layers"] - layers) ** 2)

    def curve(p: Params, final: float) -> list[float]:
        pace = 0.2 * 10 ** (0.35 * excess(p)) / (1 + p["dropout"] + 0.05 * p["layers"])
        return [final + 2 * (math.exp(-pace * step) - math.exp(-pace * 30)) for step in range(1, 31)]

    space = {
        "lr": Axis("log", (1e-5, 0.3)),
        "dropout": Axis("uniform", (0, 0.5)),
        "layers": Axis("whole", (1, 6)),
        "opt": Axis("words", tuple(rates)),
        "momentum": Axis("uniform", (0, 0.99), ("opt", "sgd")),
    }
    return Task(space, true, 0.01, curve=curve)


def power_law(rng: random.Random) -> Task:
    """A bowl whose runs approach their ends at paces that have nothing to do with them."""
    task = bowl(rng)
    task.curve = lambda p, final: [final + (0.3 + 0.3 * p["x5"]) * (1 / step - 1 / 50) for step in range(1, 51)]
    return task


def decay(rng: random.Random) -> Task:
    """The network again, with runs that all approach their ends at one pace."""
    task = network(rng)
    task.curve = lambda p, final: [final + (2 - final) * (0.8**step - 0.8**30) for step in range(1, 31)]
    return task


def choices(rng: random.Random) -> Task:
    """Mostly words and whole numbers, with a best size that depends on a word."""
    words = ("a", "b", "c", "d")
    costs = [dict(zip(words, rng.sample([0, 0.1, 0.2, 0.4], 4), strict=True)) for _ in range(3)]
    sizes = {word: rng.randint(4, 28) for word in words}

    def true(p: Params) -> float:
        loss = sum(cost[p[f"w{i}"]] / (1 + i) for i, cost in enumerate(costs))
        return float(loss + abs(math.log(p["size"] / sizes[p["w0"]])) / 5 + (math.log10(p["rate"]) + 2) ** 2 / 20)

    space = {f"w{i}": Axis("words", words) for i in range(3)}
    return Task(space | {"size": Axis("whole", (1, 32)), "rate": Axis("log", (1e-4, 1))}, true, 0.02)


# The true loss of a model is its mean over these splits, which no search sees.
FRESH_SPLITS = range(20)


def fitted(space: dict[str, Axis], error: Callable[[Params, int], float], rng: random.Random) -> Task:
    """A seed picks the split of the data, and each repeat has splits of its own."""
    first = 100 * rng.randint(1, 10**6)

    def true(p: Params) -> float:
        return sum(error(p, split) for split in FRESH_SPLITS) / len(FRESH_SPLITS)

    return Task(space, true, best=None, sample=lambda p, seed: error(p, first + seed))


@cache
def split(name: str, seed: int) -> Any:
    """Returns up to 200 rows to train on, and up to 400 others to test on."""
    from sklearn import datasets, model_selection

    warnings.simplefilter("ignore")
    x, y = getattr(datasets, "load_" + name)(return_X_y=True)
    x = (x - x.mean(0)) / (x.std(0) + 1e-9)
    train = min(200, len(y) // 2)
    return model_selection.train_test_split(x, y, train_size=train, test_size=min(400, len(y) - train), random_state=seed)


def squared_error(model: Any, data: str, seed: int) -> float:
    x, x_test, y, y_test = split(data, seed)
    return float(((model.fit(x, y).predict(x_test) - y_test) ** 2).mean())


def brier_score(model: Any, data: str, seed: int) -> float:
    x, x_test, y, y_test = split(data, seed)
    chances = model.fit(x, y).predict_proba(x_test)
    return float(((chances - (y_test[:, None] == model.classes_)) ** 2).sum(1).mean() / 2)


def svr_diabetes(rng: random.Random) -> Task:
    from sklearn.svm import SVR

    space = {
        "C": Axis("log", (0.01, 1e4)),
        "gamma": Axis("log", (1e-4, 10)),
        "epsilon": Axis("log", (0.1, 100)),
        "kernel": Axis("words", ("rbf", "poly", "sigmoid")),
        "degree": Axis("whole", (2, 4), ("kernel", "poly")),
    }
    return fitted(space, lambda p, seed: squared_error(SVR(max_iter=5000, **p), "diabetes", seed), rng)


def sgd_cancer(rng: random.Random) -> Task:
    from sklearn.linear_model import SGDClassifier

    def error(p: Params, seed: int) -> float:
        model = SGDClassifier(loss="log_loss", learning_rate="constant", tol=None, random_state=seed, **p)
        return brier_score(model, "breast_cancer", seed)

    space = {
        "alpha": Axis("log", (1e-6, 1)),
        "eta0": Axis("log", (1e-5, 1)),
        "max_iter": Axis("whole", (1, 30)),
        "penalty": Axis("words", ("l2", "l1", "elasticnet")),
        "l1_ratio": Axis("uniform", (0, 1), ("penalty", "elasticnet")),
    }
    return fitted(space, error, rng)


def tree_diabetes(rng: random.Random) -> Task:
    from sklearn.tree import DecisionTreeRegressor

    space = {
        "max_depth": Axis("whole", (1, 12)),
        "min_samples_leaf": Axis("whole", (1, 60)),
        "max_features": Axis("uniform", (0.1, 1)),
        "ccp_alpha": Axis("log", (0.1, 1000)),
    }
    return fitted(space, lambda p, seed: squared_error(DecisionTreeRegressor(random_state=seed, **p), "diabetes", seed), rng)


def ridge_diabetes(rng: random.Random) -> Task:
    from sklearn.kernel_ridge import KernelRidge

    space = {
        "alpha": Axis("log", (1e-4, 100)),
        "gamma": Axis("log", (1e-4, 10)),
        "kernel": Axis("words", ("rbf", "laplacian", "poly")),
        "degree": Axis("whole", (2, 4), ("kernel", "poly")),
    }
    return fitted(space, lambda p, seed: squared_error(KernelRidge(**p), "diabetes", seed), rng)


def mlp_wine(rng: random.Random) -> Task:
    from sklearn.neural_network import MLPClassifier

    space = {
        "learning_rate_init": Axis("log", (1e-4, 1)),
        "alpha": Axis("log", (1e-5, 10)),
        "hidden_layer_sizes": Axis("whole", (2, 32)),
        "activation": Axis("words", ("relu", "tanh", "logistic")),
    }
    return fitted(space, lambda p, seed: brier_score(MLPClassifier(max_iter=15, random_state=seed, **p), "wine", seed), rng)


def neighbours_cancer(rng: random.Random) -> Task:
    from sklearn.decomposition import PCA
    from sklearn.neighbors import KNeighborsClassifier
    from sklearn.pipeline import make_pipeline

    def error(p: Params, seed: int) -> float:
        vote = KNeighborsClassifier(p["neighbours"], weights=p["weights"], metric=p["metric"])
        return brier_score(make_pipeline(PCA(p["components"]), vote), "breast_cancer", seed)

    space = {
        "components": Axis("whole", (1, 30)),
        "neighbours": Axis("whole", (1, 60)),
        "weights": Axis("words", ("uniform", "distance")),
        "metric": Axis("words", ("euclidean", "manhattan", "cosine")),
    }
    return fitted(space, error, rng)


SYNTHETIC = (bowl, loud, two_of_ten, valley, ripples, network, power_law, decay, choices)
MODELS = (svr_diabetes, sgd_cancer, tree_diabetes, ridge_diabetes, mlp_wine, neighbours_cancer)
MAKERS = SYNTHETIC + MODELS


def make(name: str, repeat: int) -> Task:
    task = next(maker for maker in MAKERS if maker.__name__ == name)(random.Random(f"{name} {repeat}"))
    task.salt = repeat
    return task
