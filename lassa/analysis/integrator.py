"""Integrate many runs of one model."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import odeint

from lassa.model import Model


def integrate(
    model: Model, values: Mapping[sp.Symbol, Any], start: np.ndarray, times: np.ndarray, rtol: float, atol: float
) -> tuple[np.ndarray, dict[int, str]]:
    """The states (run, time, state), and why each failed run stopped."""
    rates = [
        rate.replace(lambda e: e.is_Pow and not e.exp.is_Integer, lambda e: sp.Abs(e.base) ** e.exp)
        for rate in model.rhs.values()
    ]
    field = sp.lambdify([model.states, list(values)], rates, "numpy", cse=True, dummify=True)
    runs = start.shape[1]
    columns = np.array([np.broadcast_to(value, runs) for value in values.values()]).reshape(-1, runs)
    result, reasons = np.empty((runs, len(times), len(start))), {}

    def rate(y: np.ndarray, t: float, run: int) -> np.ndarray:
        out = np.array(field(y, columns[:, run]), dtype=float)
        if not (np.abs(out) < 1e150).all():
            state = model.states[int(np.argmax(~(np.abs(out) < 1e150)))]
            raise FloatingPointError(f"{state} grows without bound or is undefined near t = {t:.4g}")
        return out

    for run in range(runs):
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("error")
                result[run] = odeint(rate, start[:, run], [0, *times], (run,), rtol=rtol, atol=atol, mxstep=10**5)[1:]
        except (FloatingPointError, Warning) as error:
            result[run], reasons[run] = np.nan, str(error)
    return result, reasons
