"""Runs an ask-and-tell optimizer on objectives that live in the parent process.

Each line is JSON. The parent opens a trial with its variables, the batch size and a seed. We then
write batches of points, each with the point that we would recommend, and read their values. A null
in place of the values ends the trial.
"""

import json
import sys
import warnings

import cmaes
import numpy as np
import optuna
from scipy.stats import norm
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel


def from_unit(variables, z):
    """Each whole number gets an equal share of the unit range."""
    return [
        min(v["min"] + np.floor(t * (v["max"] - v["min"] + 1)), v["max"])
        if v.get("integer")
        else v["min"] + t * (v["max"] - v["min"])
        for v, t in zip(variables, z, strict=False)
    ]


def cma(variables, batch, seed):
    """One point for each worker. It is restarted with twice the population when it stops."""
    n, random = len(variables), np.random.default_rng(seed)
    size = batch if batch > 1 else 4 + int(3 * np.log(n))
    while True:
        search = cmaes.CMA(
            random.uniform(0.1, 0.9, n),
            0.2,
            bounds=np.array([[0, 1]] * n),
            seed=int(random.integers(2**31)),
            population_size=size,
        )
        while not search.should_stop():
            points = [search.ask() for _ in range(size)]
            values = yield (
                [from_unit(variables, z) for z in points],
                from_unit(variables, np.clip(search._mean, 0, 1)),
            )
            search.tell(list(zip(points, values, strict=False)))
        size *= 1 if batch > 1 else 2


def tpe(variables, _batch, seed):
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    while True:
        trial = study.ask()
        point = [
            (trial.suggest_int if v.get("integer") else trial.suggest_float)(
                f"x{i}", v["min"], v["max"]
            )
            for i, v in enumerate(variables)
        ]
        (value,) = yield [point], point
        study.tell(trial, value)


def gaussian_process(variables, _batch, seed):
    """Matérn 5/2 and expected improvement. The length scales are fitted at every tenth point."""
    n, random = len(variables), np.random.default_rng(seed)
    kernel = ConstantKernel() * Matern(np.full(n, 0.5), (0.02, 20), nu=2.5) + WhiteKernel(
        1e-3, (1e-8, 1)
    )
    points, values = [], []
    while True:
        z = random.uniform(size=n)
        if len(points) >= 2 * n:
            is_due = (len(points) - 2 * n) % 10 == 0
            model = GaussianProcessRegressor(
                kernel, normalize_y=True, optimizer="fmin_l_bfgs_b" if is_due else None
            ).fit(points, values)
            kernel = model.kernel_
            near = points[np.argmin(values)] + random.normal(size=(300, n)) * 10 ** random.uniform(
                -2.5, -0.7, (300, 1)
            )
            candidates = np.clip(np.vstack([random.uniform(size=(300, n)), near]), 0, 1)
            mean, deviation = model.predict(candidates, return_std=True)
            gap = (min(values) - mean) / deviation
            z = candidates[np.argmax(deviation * (gap * norm.cdf(gap) + norm.pdf(gap)))]
        (value,) = yield [from_unit(variables, z)], from_unit(variables, z)
        points.append(z)
        values.append(value)


PEERS = {"CMA-ES": cma, "TPE": tpe, "Gaussian process": gaussian_process}

warnings.simplefilter("ignore")
optuna.logging.set_verbosity(optuna.logging.ERROR)
while opening := sys.stdin.readline():
    answer = None
    peer = PEERS[sys.argv[1]](*json.loads(opening))
    while True:
        print(json.dumps(peer.send(answer)), flush=True)
        answer = json.loads(sys.stdin.readline())
        if answer is None:
            break
