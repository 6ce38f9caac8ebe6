"""The product as a child process, and the lines of JSON that go to and from it."""

import contextlib
import dataclasses
import json
import math
import os
import shutil
import subprocess
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import RunError

PROGRAM = Path(__file__).parent / "product" / "dist" / "cli.js"
NEEDS_NODE = "globalts needs Node 20.19 or later on the PATH, which https://nodejs.org has."
TAG = "$number"
EXIT_SECONDS = 5


def plain(value: Any) -> Any:
    """As JSON can hold it. An object that is no data, such as a fitted model, becomes its name."""
    if isinstance(value, float):
        return value if math.isfinite(value) else {TAG: json.dumps(value)}
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(name): plain(each) for name, each in value.items()}
    for conversion in ("_asdict", "tolist"):
        if hasattr(type(value), conversion):
            return plain(getattr(value, conversion)())
    if isinstance(value, list | tuple | range):
        return [plain(each) for each in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(type(value), "__float__"):
        return plain(float(value))
    return f"<{getattr(value, '__name__', type(value).__name__)}>"


_decode = json.JSONDecoder(
    object_hook=lambda each: float(each[TAG]) if TAG in each else each
).decode


class Product:
    """Any thread may send."""

    def __init__(self) -> None:
        node = shutil.which("node")
        if node is None:
            raise RunError(NEEDS_NODE)
        self._lock = threading.Lock()
        # In a group of its own it gets no Ctrl-C, so it can record the evaluations under way.
        self._process = subprocess.Popen(
            [node, str(PROGRAM), "pipe"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout

    def send(self, message: dict[str, Any]) -> None:
        line = (json.dumps(message) + "\n").encode()
        # If the product has ended, `receive` says why.
        with self._lock, contextlib.suppress(OSError, ValueError):
            self._input.write(line)
            self._input.flush()

    def receive(self) -> dict[str, Any]:
        line = self._output.readline()
        if not line:
            code = self._process.wait()
            raise RunError(f"Node ended with the code {code} and no result. {NEEDS_NODE}")
        message: dict[str, Any] = _decode(line.decode())
        return message

    def close(self) -> None:
        """The product writes out its journal before it ends."""
        self.send({"stop": True})
        try:
            self._output.close()
            self._process.wait(EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self._process.kill()
            self._process.wait()
            with self._lock, contextlib.suppress(OSError):
                self._input.close()
