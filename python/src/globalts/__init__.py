"""Derivative-free global optimization of black-box functions. The search runs in Node."""

from ._errors import InputError, Interrupted, RunError
from ._minimize import minimize
from ._results import ConstraintStatus, Fit, FrontPoint, Minimum, Result
from ._scipy import method

__all__ = [
    "ConstraintStatus",
    "Fit",
    "FrontPoint",
    "InputError",
    "Interrupted",
    "Minimum",
    "Result",
    "RunError",
    "method",
    "minimize",
]
