"""Prints the microseconds for each evaluation of the installed package, and for a bare echo."""

import json
import subprocess
import time

import globalts

COUNT = 50_000
ECHO = "process.stdin.on('data', (text) => process.stdout.write(text))"

result = globalts.minimize(
    lambda x: x[0] * x[1], bounds=[(-1, 1)] * 5, optimizer="Direct", max_evaluations=COUNT
)
with subprocess.Popen(["node", "-e", ECHO], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as echo:
    assert echo.stdin and echo.stdout
    for turn in range(COUNT + 1):
        if turn == 1:
            start = time.perf_counter()
        echo.stdin.write(b"0\n")
        echo.stdin.flush()
        echo.stdout.readline()
    bare = time.perf_counter() - start
print(json.dumps([1e6 * result.seconds / result.evaluations, 1e6 * bare / COUNT]))
