"""Answers the product's calls, here or on an executor, and sees that Ctrl-C loses none."""

import contextlib
import os
import signal
import threading
from collections.abc import Callable, Coroutine, Iterator, Sequence
from concurrent.futures import Executor, Future
from typing import Any

from ._wire import Product, plain

Function = Callable[[Any], Any]
_LISTS = ("residuals", "predicted", "inequalities", "equalities")


def _answer_of(function: Function, x: Any, caller: int) -> Any:
    is_worker = os.getpid() != caller and threading.current_thread() is threading.main_thread()
    # A terminal sends Ctrl-C to the pool's processes too. They heed only the second.
    if is_worker:
        signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.SIG_DFL))
    answer = function(x)
    if isinstance(answer, Coroutine):
        import asyncio

        answer = asyncio.run(answer)
    return _unwrapped(plain(answer))


def _unwrapped(answer: Any, name: str = "") -> Any:
    """An array of one number counts as that number, and a column as a list."""
    if isinstance(answer, dict):
        return {field: _unwrapped(each, field) for field, each in answer.items()}
    if not isinstance(answer, list):
        return answer
    if name in _LISTS:
        return [_unwrapped(each) for each in answer]
    return _unwrapped(answer[0]) if len(answer) == 1 else answer


class Calls:
    """The first function is the objective, which alone goes to the executor."""

    def __init__(
        self, product: Product, functions: Sequence[Function], executor: Executor | None
    ) -> None:
        self.is_interrupted = self.is_ending = False
        self.first_error: BaseException | None = None
        self._product, self._functions, self._executor = product, functions, executor
        self._running: set[Future[Any]] = set()

    def take(self, id: int, call: int, x: Any) -> None:
        request = (self._functions[call], x, os.getpid())
        if self.is_ending:
            self._stop_if_idle()
        elif self._executor is None or call > 0:
            self._reply(id, lambda: _answer_of(*request), Exception)
            self._stop_if_idle()
        else:
            future = self._executor.submit(_answer_of, *request)
            self._running.add(future)
            future.add_done_callback(lambda done: self._finish(id, done))

    def cancel_waiting(self) -> None:
        self.is_ending = True
        for future in list(self._running):
            future.cancel()

    @contextlib.contextmanager
    def deferring_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C lets the evaluations under way end, and the second does not."""

        def defer(*_: object) -> None:
            self.is_interrupted = self.is_ending = True
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.write(2, b"Waiting for the evaluations under way. A second Ctrl-C ends them.\n")

        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, defer)
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _finish(self, id: int, future: Future[Any]) -> None:
        self._reply(id, future.result, BaseException)
        self._running.discard(future)
        self._stop_if_idle()

    def _reply(self, id: int, answer: Callable[[], Any], caught: type[BaseException]) -> None:
        try:
            self._product.send({"id": id, "answer": answer()})
        except caught as error:
            # Ctrl-C may have ended the objective's own program, which is no fault of the point.
            if not self.is_ending:
                self.first_error = self.first_error or error
                self._product.send({"id": id, "error": f"{type(error).__name__}: {error}"})

    def _stop_if_idle(self) -> None:
        if self.is_ending and not self._running:
            self._product.send({"stop": True})
