"""globalts as a method of scipy.optimize.minimize."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from ._errors import InputError
from ._minimize import minimize

_SCIPY_NAMES = {"maxfev": "max_evaluations"}
# Derivatives are of no use here, and each search has tolerances of its own.
_UNUSED = {"jac", "hess", "hessp", "tol", "disp"}


def method(
    fun: Callable[..., Any],
    x0: Any,
    args: tuple[Any, ...] = (),
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., object] | None = None,
    **options: Any,
) -> Any:
    """Pass it as `method=globalts.method`. `options` takes `maxfev`, and those of `minimize`."""
    import numpy as np
    from scipy.optimize import OptimizeResult

    if "maxiter" in options:
        raise InputError("options: this method has no iterations. Give maxfev in place of maxiter.")
    listed = constraints if isinstance(constraints, list | tuple) else [constraints]
    objective = functools.partial(_answer, fun, args, [_limits_of(each) for each in listed if each])
    own = {_SCIPY_NAMES.get(name, name): options[name] for name in options.keys() - _UNUSED}
    lower, upper = (np.broadcast_to(ends, np.shape(x0)) for ends in _ends_of(bounds))
    lowest = np.inf

    def tell_of_gain(progress: dict[str, Any]) -> None:
        nonlocal lowest
        best = progress.get("best")
        if callback and best and best["feasible"] and best["value"] < lowest:
            lowest, x = best["value"], np.array(best["x"], dtype=float)
            wants_result = "intermediate_result" in inspect.signature(callback).parameters
            callback(OptimizeResult(x=x, fun=lowest) if wants_result else x)

    result = minimize(
        functools.update_wrapper(objective, fun, updated=()),
        bounds=np.column_stack([lower, upper]),
        start=np.clip(x0, lower, upper),
        **{"on_progress": callback and tell_of_gain, **own},
    )
    is_confirmed = any(
        each.label is None and np.isclose(each.value, result.value, rtol=1e-6, atol=1e-9)
        for each in result.minima
    )
    success = result.feasible and (is_confirmed or result.stop_reason == "target")
    doubt = [] if success else ["No search has converged on a feasible best point."]
    return OptimizeResult(
        x=result.x,
        fun=result.value,
        success=success,
        status=int(not success),
        message=" ".join([f"Stopped: {result.stop_reason}.", *doubt, *result.warnings]),
        nfev=result.evaluations,
        maxcv=result.violation,
        details=result,
    )


def _ends_of(bounds: Any) -> tuple[Any, Any]:
    if bounds is None:
        return -float("inf"), float("inf")
    if hasattr(bounds, "lb"):
        return bounds.lb, bounds.ub
    return (
        [-float("inf") if low is None else low for low, _ in bounds],
        [float("inf") if high is None else high for _, high in bounds],
    )


class _Limits(NamedTuple):
    function: Callable[..., Any]
    least: Any
    most: Any
    keep_feasible: Any = False
    args: tuple[Any, ...] = ()


def _limits_of(constraint: Any) -> _Limits:
    if hasattr(constraint, "lb"):
        function = constraint.A.dot if hasattr(constraint, "A") else constraint.fun
        return _Limits(function, constraint.lb, constraint.ub, constraint.keep_feasible)
    kind = str(constraint.get("type")).lower() if isinstance(constraint, dict) else None
    if kind not in ("eq", "ineq") or "fun" not in constraint:
        raise InputError(
            "constraints: expected a LinearConstraint, a NonlinearConstraint, or a dict with a fun "
            f"and the type 'eq' or 'ineq'; received {constraint!r}."
        )
    most = 0 if kind == "eq" else float("inf")
    return _Limits(constraint["fun"], 0, most, args=constraint.get("args", ()))


def _answer(fun: Callable[..., Any], args: tuple[Any, ...], limits: list[_Limits], x: Any) -> Any:
    import numpy as np

    inequalities: list[float] = []
    equalities: list[float] = []
    is_barred = False
    for function, least, most, keep_feasible, more in limits:
        level, low, high = np.broadcast_arrays(np.ravel(function(x.copy(), *more)), least, most)
        equalities.extend((level - low)[low == high])
        inequalities.extend((low - level)[(low != high) & (low > -np.inf)])
        inequalities.extend((level - high)[(low != high) & (high < np.inf)])
        is_barred |= bool(np.any(keep_feasible & (low != high) & ((level < low) | (level > high))))
    value = np.nan if is_barred else np.asarray(fun(x, *args)).item()
    answer = {"value": value, "inequalities": inequalities, "equalities": equalities}
    return answer if limits else value
