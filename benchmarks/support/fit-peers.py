"""Reads the fits of fit-errors.ts, and prints how far their errors are from those of two peers."""

import json
import sys

import lmfit
import numpy as np
import scipy
from scipy.optimize import curve_fit

MODELS = {
    "decay": lambda t, a, k, c: a * np.exp(-k * t) + c,
    "saturation": lambda t, top, half: top * t / (half + t),
    "peak": lambda t, a, m, s, c: a * np.exp(-(((t - m) / s) ** 2) / 2) + c,
    "logistic": lambda t, top, k, m: top / (1 + np.exp(-k * (t - m))),
    "ringing": lambda t, a, d, w: a * np.exp(-d * t) * np.sin(w * t),
}


def by_scipy(model, at, measured, truth):
    return np.sqrt(np.diag(curve_fit(model, at, measured, truth)[1]))


def by_lmfit(model, at, measured, truth):
    wrapped = lmfit.Model(model)
    result = wrapped.fit(measured, t=at, **dict(zip(wrapped.param_names, truth, strict=False)))
    return np.array([result.params[name].stderr for name in wrapped.param_names])


fits = json.load(sys.stdin)
for name, peer in {
    f"SciPy {scipy.__version__}": by_scipy,
    f"lmfit {lmfit.__version__}": by_lmfit,
}.items():
    ratios = [
        fit["errors"]
        / peer(MODELS[fit["name"]], np.array(fit["at"]), np.array(fit["measured"]), fit["truth"])
        for fit in fits
    ]
    gap = max(np.abs(each - 1).max() for each in ratios)
    print(f"{name}: the errors of {len(fits)} fits differ by at most {100 * gap:.3f} %.")
