import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

from ._calls import Calls, Function
from ._errors import InputError, Interrupted, RunError
from ._options import in_python_words, options_for, point_reader, source_of
from ._results import Result, in_snake_case, read_result
from ._wire import Product, plain

PROTOCOL_VERSION = 1
_logger = logging.getLogger("globalts")


def minimize(
    objective: Function | str | os.PathLike[str],
    *,
    inequalities: Sequence[Function] = (),
    equalities: Sequence[Function] = (),
    executor: Executor | None = None,
    report: str | os.PathLike[str] | None = None,
    on_progress: Callable[[dict[str, Any]], object] | None = None,
    **options: Any,
) -> Result:
    """Finds the lowest point of a function, or of the problem in a file.

    The options are those of the JavaScript `minimize` in snake case, such as `bounds` or
    `variables`, `max_evaluations`, `goal`, `constraints`, `data`, `seed` and `journal`. With an
    `executor`, as many points are evaluated at once as it has workers, unless `parallelism` says
    otherwise. `report` is the path of a page of HTML that shows the run. `on_progress` may end
    the run by raising StopIteration.

    An exception in the objective is raised as it is. Bad input raises InputError, a run that
    cannot finish RunError, and Ctrl-C Interrupted.
    """
    if not callable(objective) and not isinstance(objective, str | os.PathLike):
        raise InputError(f"The objective must be a function or a path; received {objective!r}.")
    for name, given in (("inequalities", inequalities), ("equalities", equalities)):
        if not isinstance(given, Sequence) or not all(map(callable, given)):
            raise InputError(f"{name}: expected a list of functions; received {given!r}.")
    if executor is not None and options.get("parallelism") is None:
        options["parallelism"] = getattr(executor, "_max_workers", os.cpu_count())
    opening = {
        "version": PROTOCOL_VERSION,
        "objective": source_of(objective) if callable(objective) else {"module": plain(objective)},
        "inequalities": [source_of(each) for each in inequalities],
        "equalities": [source_of(each) for each in equalities],
        "options": options_for(options, callable(objective)),
        "progress": on_progress is not None,
        **({} if report is None else {"report": plain(report)}),
    }
    read_point = point_reader(options.get("variables"))
    functions: list[Any] = [objective, *inequalities, *equalities]

    product = Product()
    calls = Calls(product, functions, executor)
    try:
        with calls.deferring_interrupts():
            product.send(opening)
            while not {"result", "error"} & (message := product.receive()).keys():
                if "call" in message:
                    calls.take(message["id"], message["call"], read_point(message["x"]))
                elif "log" in message:
                    level = logging.WARNING if message["level"] == "warning" else logging.INFO
                    _logger.log(level, "%s", in_python_words(message["log"]))
                elif on_progress is not None:
                    try:
                        on_progress(in_snake_case(message["progress"]))
                    except StopIteration:
                        calls.is_ending = True
        was_interrupted = calls.is_interrupted
    finally:
        calls.cancel_waiting()
        product.close()

    result = read_result(message["result"], read_point) if "result" in message else None
    if was_interrupted:
        raise Interrupted(result)
    if result is not None and "error" not in message:
        return result
    if message["kind"] == "input":
        raise InputError(in_python_words(message["error"], options))
    if calls.first_error is not None and options.get("on_error") != "skip":
        raise calls.first_error
    raise RunError(in_python_words(message["error"]), result) from calls.first_error
