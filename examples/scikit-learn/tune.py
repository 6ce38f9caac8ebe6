"""Chooses between three classifiers for the wine data, and tunes the one that it chooses."""

from typing import Any

import globalts
from sklearn.datasets import load_wine
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

MODELS = {"svm": SVC, "neighbours": KNeighborsClassifier, "tree": DecisionTreeClassifier}
VARIABLES = {
    "model": {"choices": list(MODELS)},
    "C": {"min": 1e-2, "max": 1e3, "log": True, "when": {"model": "svm"}},
    "kernel": {"choices": ["linear", "rbf", "poly"], "when": {"model": "svm"}},
    "gamma": {"min": 1e-4, "max": 1, "log": True, "when": {"kernel": ["rbf", "poly"]}},
    "degree": {"min": 2, "max": 5, "integer": True, "when": {"kernel": "poly"}},
    "n_neighbors": {"min": 1, "max": 40, "integer": True, "when": {"model": "neighbours"}},
    "max_depth": {"min": 1, "max": 10, "integer": True, "when": {"model": "tree"}},
}
FEATURES, LABELS = load_wine(return_X_y=True)


def error(x: dict[str, Any]) -> float:
    # x has only the variables that exist for its model, so they can be passed on as they are.
    model = MODELS[x.pop("model")](**x)
    if "random_state" in model.get_params():
        model.set_params(random_state=0)
    scores = cross_val_score(make_pipeline(StandardScaler(), model), FEATURES, LABELS)
    return float(1 - scores.mean())


if __name__ == "__main__":
    result = globalts.minimize(error, variables=VARIABLES, max_evaluations=60, seed=1)
    print(f"error {result.value:.3f} after {result.evaluations} trials with {result.x}")
