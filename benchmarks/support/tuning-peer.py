"""Optuna's TPE on a problem with conditional variables that lives in the parent process.

Each line is JSON. The parent opens a trial with the variables and a seed. We then write one point
after another and read its value, until a null ends the trial.
"""

import json
import sys
import warnings
from typing import Any

import optuna


def point_of(trial: optuna.Trial, variables: dict[str, Any]) -> dict[str, Any]:
    x: dict[str, Any] = {}
    for name, variable in variables.items():
        if any(x.get(other) != choice for other, choice in variable.get("when", {}).items()):
            continue
        if "choices" in variable:
            x[name] = trial.suggest_categorical(name, variable["choices"])
        elif variable["integer"]:
            x[name] = trial.suggest_int(name, variable["min"], variable["max"])
        else:
            x[name] = trial.suggest_float(name, variable["min"], variable["max"])
    return x


warnings.simplefilter("ignore")
optuna.logging.set_verbosity(optuna.logging.ERROR)
is_grouped = sys.argv[1] == "grouped TPE"
while opening := sys.stdin.readline():
    variables, seed = json.loads(opening)
    sampler = optuna.samplers.TPESampler(seed=seed, multivariate=is_grouped, group=is_grouped)
    study = optuna.create_study(sampler=sampler)
    while True:
        trial = study.ask()
        print(json.dumps(point_of(trial, variables)), flush=True)
        value = json.loads(sys.stdin.readline())
        if value is None:
            break
        study.tell(trial, value)
