"""From Python's way of stating a problem to the product's, and back for its points."""

import functools
import importlib
import importlib.util
import inspect
import re
from collections.abc import Callable, Iterable
from typing import Any

from ._errors import InputError
from ._wire import plain

_FOR_FILES_ONLY = {
    "threads": "Pass a pool from concurrent.futures as executor instead.",
    "queue": "Pass an executor that reaches your cluster instead.",
    "timeout_seconds": "Limit the time within the objective, and return NaN when it is up.",
}


def in_camel_case(value: Any) -> Any:
    """For options and the parameters of modules. Names of the user's own stay as they are."""
    if isinstance(value, list):
        return [in_camel_case(each) for each in value]
    if not isinstance(value, dict):
        return value
    return {
        re.sub("(?<=[a-z])_([a-z])", lambda letter: letter[1].upper(), name): (
            in_camel_case(each) if name == "optimizer" or "module" in value else each
        )
        for name, each in value.items()
    }


def in_python_words(message: str, given: Iterable[str] = ()) -> str:
    for name in given:
        message = message.replace(f'"{next(iter(in_camel_case({name: 0})))}"', f'"{name}"')
    options = (
        r"\b(max|stall|on|same|retry|timeout|outage)(Evaluations|Seconds|Error|Problem|Failed)\b"
    )
    return re.sub(options, lambda name: f"{name[1]}_{name[2].lower()}", message)


def options_for(given: dict[str, Any], is_function: bool) -> dict[str, Any]:
    options = {name: plain(each) for name, each in given.items() if each is not None}
    for name, advice in _FOR_FILES_ONLY.items():
        if is_function and name in options:
            raise InputError(f"{name} cannot serve a Python function. {advice}")
    translated: dict[str, Any] = in_camel_case(options)
    return translated


def source_of(function: Any) -> str:
    """What tells a journal that the function was edited."""
    while isinstance(function := inspect.unwrap(function), functools.partial):
        function = function.func
    subject: Any = function if inspect.isroutine(function) else type(function)
    try:
        return inspect.getsource(subject)
    except (OSError, TypeError):
        code = getattr(subject, "__code__", None)
        constants = [each for each in code.co_consts if not inspect.iscode(each)] if code else []
        return f"{subject.__qualname__} {code and code.co_code.hex()} {constants}"


def point_reader(variables: Any) -> Callable[[Any], Any]:
    """A list becomes an array if there is NumPy. The variables tell 1.0 from 1, as JSON cannot."""
    numpy = importlib.import_module("numpy") if importlib.util.find_spec("numpy") else None

    def read(x: Any) -> Any:
        if isinstance(x, list):
            return numpy.array(x, dtype=float) if numpy else [float(each) for each in x]
        return (
            {name: _as_stated(each, variables[name]) for name, each in x.items()}
            if variables
            else x
        )

    return read


def _as_stated(value: Any, variable: Any) -> Any:
    listed = variable.get("choices", variable.get("values"))
    if listed is not None:
        is_bool = isinstance(value, bool)
        return next(
            (c for c in listed if plain(c) == value and isinstance(plain(c), bool) == is_bool),
            value,
        )
    is_whole = isinstance(variable.get("step"), int) and isinstance(variable.get("min"), int)
    return int(value) if variable.get("integer") or is_whole else float(value)
