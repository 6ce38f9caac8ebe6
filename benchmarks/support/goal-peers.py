"""Runs a peer with several goals on a problem that lives in the parent process.

Each line is JSON. The parent opens a trial with the bounds, the numbers of goals and inequalities,
the size of a population and a seed. We then write batches of points, and read the goals and the
inequalities of each. A null in their place ends the trial.
"""

import json
import sys
import warnings
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import numpy as np
import optuna
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.problems.static import StaticProblem

Rows = list[list[float]]
Peer = Generator[Rows, list[dict[str, list[float]]], None]


def with_pymoo(method: Any, bounds: Rows, goals: int, limits: int, size: int, seed: int) -> Peer:
    lower, upper = np.array(bounds).T
    problem = Problem(n_var=len(bounds), n_obj=goals, n_ieq_constr=limits, xl=lower, xu=upper)
    search = method(pop_size=size)
    search.setup(problem, termination=NoTermination(), seed=seed)
    while True:
        population = search.ask()
        answers = yield population.get("X").tolist()
        fields = {"F": np.array([each["goals"] for each in answers])}
        if limits:
            fields["G"] = np.array([each["inequalities"] for each in answers])
        Evaluator().eval(StaticProblem(problem, **fields), population)
        search.tell(infills=population)


def with_optuna(method: Any, bounds: Rows, goals: int, limits: int, _size: int, seed: int) -> Peer:
    levels = (lambda trial: trial.user_attrs["levels"]) if limits else None
    sampler = method(seed=seed, constraints_func=levels)
    study = optuna.create_study(directions=["minimize"] * goals, sampler=sampler)
    while True:
        trial = study.ask()
        (answer,) = yield [[trial.suggest_float(f"x{i}", *ends) for i, ends in enumerate(bounds)]]
        trial.set_user_attr("levels", answer.get("inequalities"))
        study.tell(trial, answer["goals"])


PEERS: dict[str, Callable[..., Peer]] = {
    "NSGA-II": partial(with_pymoo, NSGA2),
    "SMS-EMOA": partial(with_pymoo, SMSEMOA),
    "TPE": partial(with_optuna, optuna.samplers.TPESampler),
    "GP": partial(with_optuna, optuna.samplers.GPSampler),
}

warnings.simplefilter("ignore")
optuna.logging.set_verbosity(optuna.logging.ERROR)
# pymoo prints remarks of its own.
channel, sys.stdout = sys.stdout, sys.stderr
while opening := sys.stdin.readline():
    peer = PEERS[sys.argv[1]](*json.loads(opening))
    points = next(peer)
    while True:
        print(json.dumps(points), file=channel, flush=True)
        answers = json.loads(sys.stdin.readline())
        if answers is None:
            break
        points = peer.send(answers)
