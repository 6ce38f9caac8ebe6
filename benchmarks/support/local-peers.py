"""Restarts one of SciPy's local solvers on problems that live in the parent process.

Each message is a line of JSON. The parent opens a trial with the number of variables and a seed. We
then write points of the unit cube and read their answers, until null ends the trial.
"""

import json
import sys
import warnings

import numpy as np
import scipy
from scipy import optimize

FAILED = 1e30


class TrialOver(Exception):
    pass


class Trial:
    def __init__(self, dimension, seed):
        self.n = dimension
        self.random = np.random.default_rng(seed)
        self.known = {}
        self.is_over = False

    def answer(self, x):
        """One evaluation gives the objective and all constraints, and a point is paid for once."""
        point = tuple(np.clip(np.nan_to_num(x), 0, 1))
        if point not in self.known and not self.is_over:
            print(json.dumps(point), flush=True)
            self.known[point] = json.loads(sys.stdin.readline())
            self.is_over = self.known[point] is None
        if self.is_over:
            raise TrialOver
        return self.known[point]

    def reader(self, field, sign=1):
        return lambda x: sign * np.array(
            [FAILED if v is None else v for v in self.answer(x)[field]], dtype=float
        )


def constrained(method, options):
    def run(trial, start):
        first = trial.answer(start)
        constraints = []
        if first["inequalities"]:
            constraints.append({"type": "ineq", "fun": trial.reader("inequalities", -1)})
        if first["equalities"]:
            constraints.append({"type": "eq", "fun": trial.reader("equalities")})
        objective = lambda x: trial.reader("value")(x)[0]
        bounds = [(0, 1)] * trial.n
        optimize.minimize(
            objective, start, method=method, bounds=bounds, constraints=constraints, options=options
        )

    return run


def least_squares(trial, start):
    optimize.least_squares(trial.reader("residuals"), start, bounds=(0, 1))


PEERS = {
    "SLSQP": constrained("SLSQP", {"ftol": 1e-9, "maxiter": 200}),
    "COBYLA": constrained("COBYLA", {"rhobeg": 0.2, "tol": 1e-7}),
    "COBYQA": constrained("COBYQA", {"initial_tr_radius": 0.2, "final_tr_radius": 1e-7}),
    "least_squares": least_squares,
}


def serve(peer):
    for line in sys.stdin:
        trial = Trial(*json.loads(line))
        start = np.full(trial.n, 0.5)
        while not trial.is_over:
            try:
                peer(trial, start)
            except (TrialOver, np.linalg.LinAlgError):
                pass
            start = trial.random.uniform(0, 1, trial.n)
        print("null", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(scipy.__version__), flush=True)
    serve(PEERS[sys.argv[1]])
