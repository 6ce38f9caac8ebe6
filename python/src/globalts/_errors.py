from ._results import Result


class InputError(ValueError):
    """The problem or the options cannot be used. It is raised before any evaluation."""


class RunError(RuntimeError):
    """The run could not begin or finish. `result` is the best that was found, if any."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the run. `result` is the best that was found, if any."""

    def __init__(self, result: Result | None = None) -> None:
        best = result and f"The best of {result.evaluations} was {result.value} at {result.x}."
        super().__init__(best or "No point had succeeded.")
        self.result = result
