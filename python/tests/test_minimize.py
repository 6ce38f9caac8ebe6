import dataclasses
import json
import math
import re
import subprocess
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import globalts
import numpy as np
import pytest
from globalts import _wire
from hypothesis import given, settings
from hypothesis import strategies as st

ROOT = Path(__file__).parents[2]
BOX = {"bounds": [(-3, 4), (-3, 4)], "seed": 5}


def valley(x):
    a, b = 1 - x[0], x[1] - x[0] * x[0]
    return a * a + 100 * b * b


def test_the_package_lies_outside_the_checkout():
    assert ROOT not in Path(globalts.__file__).parents


@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor, ProcessPoolExecutor])
def test_gives_the_result_of_javascript(pool):
    script = f"""
      const {{ minimize }} = await import({json.dumps((ROOT / "dist/index.js").as_uri())});
      const valley = ([x, y]) => (1 - x) * (1 - x) + 100 * (y - x * x) * (y - x * x);
      const {{ x, value, evaluations }} = await minimize(valley, {{ bounds: [[-3, 4], [-3, 4]],
        inequalities: [([x, y]) => x + y - 1], seed: 5, maxEvaluations: 150,
        parallelism: {2 if pool else 1} }});
      console.log(JSON.stringify([x, value, evaluations]));"""
    expected = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", script]))
    executor = pool and pool(2)
    limits = [lambda x: x[0] + x[1] - 1]
    result = globalts.minimize(
        valley, **BOX, inequalities=limits, max_evaluations=150, executor=executor
    )
    if executor:
        executor.shutdown()
    assert [result.x.tolist(), result.value, result.evaluations] == expected


def test_takes_numpy_and_gives_each_variable_its_type(capfd):
    seen = []

    def objective(x):
        seen.append(x)
        print('{"id": 1, "answer": 0}')
        return np.float32(x["rate"] + x.get("depth", 9)) if x["rate"] < 0.9 else np.nan

    variables = {
        "kind": {"choices": [None, 2.0, "deep"]},
        "rate": {"min": np.int64(0), "max": np.float64(1)},
        "depth": {"min": 1, "max": 5, "integer": True, "when": {"kind": "deep"}},
    }
    result = globalts.minimize(objective, variables=variables, max_evaluations=np.int64(40), seed=1)
    assert result.x == {"kind": "deep", "rate": 0, "depth": 1}
    assert {type(x["rate"]) for x in seen} == {float}
    assert {type(x["kind"]) for x in seen} == {type(None), float, str}
    assert all(("depth" in x) == (x["kind"] == "deep") for x in seen)
    assert result.failures == sum(x["rate"] >= 0.9 for x in seen)
    assert capfd.readouterr().out.count("answer") == 40


def test_trades_off_goals_and_writes_a_report(tmp_path):
    @dataclasses.dataclass
    class Design:
        near: float
        far: float
        model: object

    result = globalts.minimize(
        lambda x: Design(x**2, -((x[0] - 1) ** 2), object()),
        bounds=np.array([[-2, 3]]),
        goal={"near": "min", "far": "max"},
        max_evaluations=60,
        seed=1,
        report=tmp_path / "run.html",
    )
    assert len(result.front) > 40
    assert all(-0.05 < point.x[0] < 1.05 for point in result.front)
    assert "<html" in (tmp_path / "run.html").read_text()


def test_fits_data_as_numpy_does():
    times = np.linspace(0, 4, 12)
    measured = 2 * times + 1 + 0.1 * np.sin(9 * times)
    result = globalts.minimize(
        lambda p: {"predicted": (p[0] * times + p[1])[:, None]},
        bounds=[(-np.inf, np.inf)] * 2,
        start=[1, 1],
        data={"measured": measured},
        max_evaluations=300,
        seed=1,
    )
    best, covariance = np.polyfit(times, measured, 1, cov=True)
    assert result.x == pytest.approx(best)
    assert result.fit.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_resumes_a_journal_and_warns_if_the_function_changed(tmp_path, caplog):
    calls = []

    def objective(x):
        calls.append(x)
        return valley(x)

    options = {**BOX, "journal": tmp_path / "run.jsonl", "optimizer": {"module": "Global"}}
    globalts.minimize(objective, **options, max_evaluations=30)
    assert (
        globalts.minimize(objective, **options, max_evaluations=50).evaluations == len(calls) == 50
    )
    assert not caplog.text
    result = globalts.minimize(valley, **options, max_evaluations=60)
    assert "source is not the one" in " ".join(result.warnings)


class Diverged(Exception):
    pass


def diverging(x):
    if x[0] > 1:
        raise Diverged("at the edge")
    return valley(x)


def test_raises_the_exception_of_the_objective_itself():
    with pytest.raises(Diverged, match="at the edge") as raised:
        globalts.minimize(diverging, **BOX)
    assert traceback.extract_tb(raised.tb)[-1].name == "diverging"
    with ProcessPoolExecutor(2) as pool, pytest.raises(Diverged) as raised:
        globalts.minimize(diverging, **BOX, executor=pool)
    assert "in diverging" in str(raised.value.__cause__)
    assert globalts.minimize(diverging, **BOX, on_error="skip", max_evaluations=100).failures > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_evaluation": 5}, '"max_evaluation".*max_evaluations'),
        ({"threads": 2}, "executor"),
        ({"optimizer": {"module": "Auto", "patience": -1}}, "patience"),
    ],
)
def test_explains_bad_options(options, message):
    with pytest.raises(globalts.InputError, match=message):
        globalts.minimize(valley, **BOX, **options)


def test_says_that_it_needs_node(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(globalts.RunError, match=r"^globalts needs Node 20\.19 or later[^\n]*$"):
        globalts.minimize(valley, **BOX)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.floats()))
def test_every_number_survives_the_wire(numbers):
    back = _wire._decode(json.dumps(_wire.plain(np.array(numbers)), allow_nan=False))
    assert all(
        a == b or math.isnan(a) and math.isnan(b) for a, b in zip(numbers, back, strict=True)
    )


def test_the_example_tunes_a_model():
    script = ROOT / "examples/scikit-learn/tune.py"
    printed = subprocess.check_output([sys.executable, script], text=True)
    assert float(printed.split()[1]) < 0.03


def test_the_guide_runs(capsys):
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S):
        exec(code, {})
    assert capsys.readouterr().out == "3 0.01 []\n[1. 1.]\n"
