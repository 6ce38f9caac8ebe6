import math
import time

import globalts
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize, rosen

OPTIONS = {"maxfev": 400, "seed": 1}


def distance(x, target):
    return np.sum((x - target) ** 2)


@pytest.mark.parametrize(
    ("bounds", "constraints"),
    [
        (
            [(0, None), (None, 3), (-1, 1)],
            [
                {"type": "ineq", "fun": lambda x, most: most - x[:2], "args": (1.5,)},
                {"type": "eq", "fun": lambda x: x[0] + x[2] - 1},
            ],
        ),
        (Bounds(-2, 2), LinearConstraint([[1, 1, 0], [0, 1, 1]], [-np.inf, 1], [1, 1])),
        (None, NonlinearConstraint(lambda x: x @ x, 0.5, 2)),
    ],
)
def test_agrees_with_slsqp(bounds, constraints):
    problem = {"x0": [0.5, 0.5, 0.5], "args": (2,), "bounds": bounds, "constraints": constraints}
    ours = minimize(distance, **problem, method=globalts.method, options=OPTIONS)
    theirs = minimize(distance, **problem, method="SLSQP", tol=1e-12)
    assert ours.success and ours.nfev <= 400
    assert ours.x == pytest.approx(theirs.x, abs=1e-3)
    assert ours.fun == pytest.approx(theirs.fun, abs=1e-4)


def test_calls_back_with_the_best_point():
    points = []
    result = minimize(
        rosen,
        [-1, 2],
        bounds=[(-3, 3)] * 2,
        method=globalts.method,
        callback=points.append,
        options=OPTIONS,
    )
    assert result.fun < 1e-8
    assert points[-1] == pytest.approx(result.x)


def test_is_no_success_before_a_search_has_converged():
    assert not minimize(rosen, [-1, 2], method=globalts.method, options={"maxfev": 9}).success


def test_a_callback_may_stop_it():
    def slow(x):
        time.sleep(0.01)
        return rosen(x)

    def stop(intermediate_result):
        raise StopIteration

    result = minimize(slow, [-1, 2], method=globalts.method, callback=stop, options=OPTIONS)
    assert result.details.stop_reason == "aborted"


def test_keeps_feasible_where_that_is_asked():
    result = minimize(
        lambda x: math.sqrt(x[0] + x[1]) + (x[0] - x[1]) ** 2,
        [0.9, 0.2],
        bounds=[(-1, 1)] * 2,
        constraints=LinearConstraint([[1, 1]], lb=0.25, keep_feasible=True),
        method=globalts.method,
        options=OPTIONS,
    )
    assert result.fun == pytest.approx(0.5, abs=1e-4)
