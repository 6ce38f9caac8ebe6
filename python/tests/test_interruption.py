import json
import os
import signal
import subprocess
import sys
import time

import pytest

SCRIPT = """
import os, sys, time
from concurrent.futures import ProcessPoolExecutor
import globalts

def slow(x):
    with open("begun", "a") as file:
        print(x[0], file=file)
    # From the fifth on, an evaluation lasts until the test has sent its signals.
    while len(open("begun").readlines()) > 4 and not os.path.exists("go"):
        time.sleep(0.01)
    return x[0] ** 2

if __name__ == "__main__":
    pool = ProcessPoolExecutor(2) if sys.argv[1] == "pool" else None
    try:
        globalts.minimize(slow, bounds=[(-1, 2)], journal="run.jsonl", seed=1, executor=pool)
    except globalts.Interrupted as stop:
        print(stop.result.evaluations)
"""


def lines_in(path):
    return path.read_text().splitlines() if path.exists() else []


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start(folder, mode):
    (folder / "script.py").write_text(SCRIPT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    run = subprocess.Popen(
        [sys.executable, "script.py", mode], cwd=folder, start_new_session=True, **pipes
    )
    wait_until(lambda: len(lines_in(folder / "begun")) > 4)
    children = subprocess.check_output(["pgrep", "-P", str(run.pid)], text=True).split()
    return run, children


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip() != "" and "Z" not in state


def recorded(folder):
    entries = map(json.loads, lines_in(folder / "run.jsonl"))
    return sorted(entry["x"][0] for entry in entries if "job" in entry and "x" in entry)


@pytest.mark.parametrize("mode", ["inline", "pool"])
def test_ctrl_c_loses_no_evaluation(tmp_path, mode):
    run, children = start(tmp_path, mode)
    os.killpg(run.pid, signal.SIGINT)
    assert "second Ctrl-C" in run.stderr.readline()
    (tmp_path / "go").touch()
    printed, _ = run.communicate(timeout=60)
    begun = sorted(map(float, lines_in(tmp_path / "begun")))
    assert recorded(tmp_path) == begun
    assert int(printed) == len(begun)
    assert not any(map(is_alive, children))


@pytest.mark.parametrize("last", [signal.SIGINT, signal.SIGKILL])
def test_a_hard_end_keeps_the_finished_and_leaves_no_process(tmp_path, last):
    run, children = start(tmp_path, "inline")
    run.send_signal(signal.SIGINT)
    run.stderr.readline()
    run.send_signal(last)
    run.communicate(timeout=60)
    wait_until(lambda: not any(map(is_alive, children)))
    assert len(recorded(tmp_path)) == 4
