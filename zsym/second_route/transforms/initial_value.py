"""The first sample."""

from __future__ import annotations

import sympy as sp

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.symbols import z


def is_value_far_out(transform: sp.Expr, value: Exact) -> bool:
    with balls.precision(4000):
        gap = abs(balls.evaluate(transform, {z: balls.probe() * 10**300}) - value.ball())
        return bool(gap < 1e-40)
