"""Restarts one of SciPy's local solvers on problems that live in the parent process.

Each message is a line of JSON. The parent opens a trial with the bounds, a start or null, and a
seed. We then write each point with our own seconds so far and read its answer, until null ends it.
With a start there is only one search.
"""

import contextlib
import json
import sys
import time
import warnings

import numpy as np
import scipy
from scipy import optimize

FAILED = 1e30


class TrialOver(Exception):
    pass


class Trial:
    def __init__(self, bounds, start, seed):
        self.bounds = bounds
        self.lower, self.upper = np.array(bounds, dtype=float).T
        self.start = start
        self.began = time.perf_counter()
        self.random = np.random.default_rng(seed)
        self.known = {}
        self.is_over = False

    def answer(self, x):
        """One evaluation gives the objective and all constraints, and a point is paid for once."""
        x = np.clip(np.nan_to_num(x), self.lower, self.upper)
        point = x.tobytes()
        if point not in self.known and not self.is_over:
            asked = time.perf_counter()
            print(json.dumps([x.tolist(), asked - self.began]), flush=True)
            answer = json.loads(sys.stdin.readline())
            self.is_over = answer is None
            self.known[point] = {
                field: np.nan_to_num(np.array(numbers, dtype=float), nan=FAILED)
                for field, numbers in (answer or {}).items()
            }
            # Waiting for the parent is not our time.
            self.began += time.perf_counter() - asked
        if self.is_over:
            raise TrialOver
        return self.known[point]

    def reader(self, field, sign=1):
        return lambda x: sign * self.answer(x)[field]


def constrained(method, options):
    def run(trial, start):
        first = trial.answer(start)
        constraints = []
        if first["inequalities"].size:
            constraints.append({"type": "ineq", "fun": trial.reader("inequalities", -1)})
        if first["equalities"].size:
            constraints.append({"type": "eq", "fun": trial.reader("equalities")})
        objective, bounds = trial.reader("value"), trial.bounds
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
        start = np.array(trial.start or (trial.lower + trial.upper) / 2, dtype=float)
        while not trial.is_over:
            with contextlib.suppress(TrialOver, np.linalg.LinAlgError):
                peer(trial, start)
            if trial.start:
                break
            start = trial.random.uniform(trial.lower, trial.upper)
        print("null", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(scipy.__version__), flush=True)
    serve(PEERS[sys.argv[1]])
