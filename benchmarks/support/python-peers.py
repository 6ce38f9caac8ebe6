"""Runs one of SciPy's or NLopt's optimizers on objectives that live in the parent process.

Everything on the pipes is a double. The parent opens a trial with the dimension, the budget and a
seed. We then write points and read their values, until a NaN in place of a value ends the trial.
"""

import math
import os
import struct
import sys
import warnings

import nlopt
import numpy as np
import scipy
from scipy import optimize

BOUND = 5.0


class TrialOver(Exception):
    pass


class Trial:
    def __init__(self, dimension, budget, seed):
        self.n, self.budget = int(dimension), int(budget)
        self.random = np.random.default_rng(int(seed))
        self.bounds = [(-BOUND, BOUND)] * self.n
        self.is_over = False

    def objective(self, x, _gradient=None):
        if not self.is_over:
            os.write(1, np.asarray(x, dtype=float).tobytes())
            (value,) = struct.unpack("d", os.read(0, 8))
            self.is_over = math.isnan(value)
        if self.is_over:
            raise TrialOver
        return value

    def start(self):
        return self.random.uniform(-BOUND, BOUND, self.n)


def slsqp(trial):
    options = {"ftol": 1e-12, "maxiter": trial.budget}
    optimize.minimize(
        trial.objective, trial.start(), method="SLSQP", bounds=trial.bounds, options=options
    )


def dual_annealing(trial):
    optimize.dual_annealing(trial.objective, trial.bounds, seed=trial.random)


def direct(trial):
    limits = {"maxfun": trial.budget, "maxiter": trial.budget, "vol_tol": 0, "len_tol": 0}
    optimize.direct(trial.objective, trial.bounds, **limits)


def differential_evolution(trial):
    optimize.differential_evolution(trial.objective, trial.bounds, seed=trial.random, tol=0)


def nlopt_optimizer(algorithm, trial):
    optimizer = nlopt.opt(algorithm, trial.n)
    optimizer.set_lower_bounds(-BOUND)
    optimizer.set_upper_bounds(BOUND)
    optimizer.set_xtol_abs(1e-10)
    # By default a start near a bound shrinks the step in that variable, which costs BOBYQA dearly.
    optimizer.set_initial_step(2.0)
    return optimizer


def with_nlopt(algorithm, local=None):
    def run(trial):
        nlopt.srand(int(trial.random.integers(2**31)))
        optimizer = nlopt_optimizer(algorithm, trial)
        optimizer.set_min_objective(trial.objective)
        if local is not None:
            optimizer.set_local_optimizer(nlopt_optimizer(local, trial))
        optimizer.optimize(trial.start())

    return run


PEERS = {
    "SciPy SLSQP": slsqp,
    "SciPy dual_annealing": dual_annealing,
    "SciPy direct": direct,
    "SciPy differential_evolution": differential_evolution,
    "NLopt BOBYQA": with_nlopt(nlopt.LN_BOBYQA),
    "NLopt MLSL with BOBYQA": with_nlopt(nlopt.G_MLSL_LDS, nlopt.LN_BOBYQA),
    "NLopt CRS2": with_nlopt(nlopt.GN_CRS2_LM),
}


def serve(peer):
    while header := os.read(0, 24):
        trial = Trial(*struct.unpack("3d", header))
        while not trial.is_over:
            try:
                peer(trial)
            except nlopt.RoundoffLimited:
                pass
            except Exception:
                # The libraries wrap TrialOver in errors of their own.
                if not trial.is_over:
                    raise
        os.write(1, b"\0")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        serve(PEERS[sys.argv[1]])
    else:
        print(f"SciPy {scipy.__version__}, NLopt {nlopt.__version__}")
