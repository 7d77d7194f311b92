"""Results as systems of python-control and scipy.signal."""

from __future__ import annotations

from importlib import import_module
from typing import Any

import numpy as np
import sympy as sp

from zsym.algebra.matrix import Matrix
from zsym.algebra.ratio import ratio_of
from zsym.algebra.symbols import q, s, z
from zsym.algebra.system import System
from zsym.errors import ZsymError


def _library(name: str, package: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise ZsymError(f"This needs {name}: install it with 'pip install {package}'.") from None


def _arrays(value: Any, period: Any) -> tuple[list[Any], float | None]:
    """A, B, C, D or numerator and denominator, and the period unless it is continuous."""
    if not isinstance(value, System):
        if not isinstance(value, sp.Expr):
            raise ZsymError("This result is no transfer function or state model.")
        value = System.of(ratio_of(value.xreplace({q: z}), s if value.has(s) else z).cancelled())
    unknown = value.symbols | (
        period.symbols if period is not None and not value.continuous else set()
    )
    if unknown:
        raise ZsymError(f"Give a number for {', '.join(sorted(map(str, unknown)))} first.")
    if value.has_delay:
        raise ZsymError("A delay in s has no counterpart there; sample the system with c2d first.")
    seconds = None if value.continuous else 1.0 if period is None else float(period)
    if value.state:
        model = value.state
        return [_array(m) for m in (model.A, model.B, model.C, model.D)], seconds
    ratio = value.terms[0][1]
    return [[float(c) for c in p.falling] or [0.0] for p in (ratio.num, ratio.den)], seconds


def _array(matrix: Matrix) -> np.ndarray:
    return np.array([float(entry) for entry in matrix.entries]).reshape(matrix.shape)


def to_control(value: Any, period: Any) -> Any:
    control = _library("control", "control")
    arrays, seconds = _arrays(value, period)
    return (control.ss if len(arrays) == 4 else control.tf)(*arrays, seconds or 0)


def to_scipy(value: Any, period: Any) -> Any:
    signal = _library("scipy.signal", "scipy")
    arrays, seconds = _arrays(value, period)
    return signal.lti(*arrays) if seconds is None else signal.dlti(*arrays, dt=seconds)
