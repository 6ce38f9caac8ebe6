"""The result, with the fields of the JavaScript one in snake case."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True)
class Minimum:
    x: Any
    value: float
    label: str | None = None


@dataclass(frozen=True)
class FrontPoint:
    x: Any
    outputs: dict[str, float]


@dataclass(frozen=True)
class ConstraintStatus:
    name: str
    value: float
    satisfied: bool
    active: bool
    min: float | None = None
    max: float | None = None
    equals: float | None = None


@dataclass(frozen=True)
class Fit:
    standard_errors: Any
    correlations: list[list[float]]
    root_mean_square: float
    degrees_of_freedom: float
    outliers: list[int]
    chi_square: float | None = None
    loss: str | None = None
    model_errors: list[float] | None = None


@dataclass(frozen=True)
class Result:
    x: Any
    value: float
    feasible: bool
    outputs: dict[str, float]
    constraints: list[ConstraintStatus]
    warnings: list[str]
    on_bounds: list[str]
    evaluations: int
    failures: int
    stop_reason: str
    seed: int
    seconds: float
    local_searches: int
    minima: list[Minimum] = field(repr=False)
    front: list[FrontPoint] | None = field(default=None, repr=False)
    goals: dict[str, str] | None = None
    fit: Fit | None = None
    standard_error: float | None = None
    violation: float = 0
    maximize: bool = False
    lost_calls: int = 0
    #: The fields that only some runs have, such as Direct's `best_boxes`.
    more: dict[str, Any] = field(default_factory=dict, repr=False)


def in_snake_case(fields_by_name: dict[str, Any]) -> dict[str, Any]:
    return {re.sub("([A-Z])", r"_\1", name).lower(): each for name, each in fields_by_name.items()}


def _known_to(kind: type, given: dict[str, Any]) -> dict[str, Any]:
    return {each.name: given[each.name] for each in fields(kind) if each.name in given}


def read_result(sent: dict[str, Any], read_point: Callable[[Any], Any]) -> Result:
    def placed(item: dict[str, Any]) -> dict[str, Any]:
        # JSON does not tell 1.0 from 1.
        own = {**item, "x": read_point(item["x"])}
        if "value" in own:
            own["value"] = float(own["value"])
        if "outputs" in own:
            own["outputs"] = {name: float(each) for name, each in own["outputs"].items()}
        return own

    given = placed(in_snake_case(sent))
    given["minima"] = [Minimum(**placed(each)) for each in given["minima"]]
    given["constraints"] = [ConstraintStatus(**each) for each in given["constraints"]]
    if "front" in given:
        given["front"] = [FrontPoint(**placed(each)) for each in given["front"]]
    if "fit" in given:
        given["fit"] = Fit(**_known_to(Fit, in_snake_case(given["fit"])))
    known = _known_to(Result, given)
    return Result(**known, more={name: given[name] for name in given.keys() - known.keys()})
