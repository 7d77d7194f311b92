"""Values at which a claim about symbols is tried."""

from __future__ import annotations

import random
from collections.abc import Iterable

import sympy as sp
from flint import acb_mat

from zsym import scope
from zsym.algebra import balls
from zsym.algebra.matrix import Matrix

Values = dict[sp.Symbol, float]
_TRIALS = 24


def trial_values(symbols: Iterable[sp.Symbol]) -> list[Values]:
    """Small and large, and of either sign where that is allowed."""
    names = sorted(symbols, key=str)
    draw, positive = random.Random(0), scope.current().positive
    return [
        {
            x: 10 ** draw.uniform(-1 - i / 12, 0.5 + i / 8)
            * (1 if i % 2 == 0 or x in positive else draw.choice((-1, -1, 1)))
            for x in names
        }
        for i in range(_TRIALS if names else 1)
    ]


def matrix_at(matrix: Matrix, values: Values) -> acb_mat:
    """Without values, the symbols take their sample values."""
    if not values:
        return matrix.ball()
    entries = [balls.evaluate(e.expr, values) if e.symbols else e.ball() for e in matrix.entries]
    return acb_mat(*matrix.shape, entries)


def is_real(matrix: acb_mat) -> bool:
    return all(entry.is_finite() and entry.imag.contains(0) for entry in matrix.entries())
