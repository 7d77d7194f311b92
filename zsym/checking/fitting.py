"""What a formula's numbers would have to be for it to be exactly right.

Rounding is judged in the form in which a formula was written: its numbers are let vary, and
Newton's method finds the values that make it equal to the truth. Each is then held against the
digits that were written.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from zsym.algebra.balls import NoValue
from zsym.checking.points import points_for
from zsym.checking.written import Literal

_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: reduce(np.add, terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
    sp.Pow: np.power,
    sp.Abs: np.abs,
    **{
        getattr(sp, name): getattr(np, name)
        for name in ["exp", "log", "sin", "cos", "tan", "sinh", "cosh"]
    },
    **{getattr(sp, f"a{name}"): getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
}
_SOLVED, _INDEPENDENT, _STEPS = 1e-10, 1e-7, 25


class Fit:
    def __init__(
        self, template: sp.Expr, literals: dict[sp.Dummy, Literal], truth: sp.Expr
    ) -> None:
        self.literals = list(literals.values())
        self.places = {symbol: i for i, symbol in enumerate(literals)}
        candidates = points_for(template, truth, len(literals) + 8)
        values = [point.number(truth) for point in candidates]
        self.points = [
            point for point, value in zip(candidates, values, strict=True) if np.isfinite(value)
        ]
        self.truth = np.array([value for value in values if np.isfinite(value)])
        self.start = np.array([float(literal.value) for literal in self.literals])
        self.function = self._compiled(template)

    def _compiled(self, expr: sp.Expr) -> Callable[[Any], Any]:
        """The expression for rows of values of the numbers, at every point."""
        if expr in self.places:
            place = self.places[expr]
            return lambda numbers: numbers[:, place, None] + 0j
        if not expr.free_symbols & self.places.keys():
            values = np.array(
                [
                    point.number(expr)
                    for point in (self.points if expr.free_symbols else self.points[:1])
                ]
            )
            return lambda numbers: values
        if expr.func not in _FUNCTIONS:
            raise NoValue(f"The numbers inside {expr.func.__name__} cannot be varied.")
        function, parts = (
            _FUNCTIONS[expr.func],
            [self._compiled(argument) for argument in expr.args],
        )
        return lambda numbers: function(*(part(numbers) for part in parts))

    def _linearised(self, numbers: Any) -> tuple[Any, Any]:
        """The residual and its slopes, each point scaled by the size of its terms."""
        size = len(numbers)
        steps = 1e-6 * np.where(numbers != 0, np.abs(numbers), 1e-3)
        values = self.function(
            np.vstack([numbers, numbers + np.diag(steps), numbers - np.diag(steps)])
        )
        values = np.broadcast_to(values, (2 * size + 1, len(self.points)))
        slopes = (values[1 : size + 1] - values[size + 1 :]).T / (2 * steps)
        scale = np.abs(slopes) @ np.abs(numbers) + np.abs(self.truth) + np.abs(values[0]) + 1e-200
        residual, slopes = (self.truth - values[0]) / scale, slopes / scale[:, None]
        return np.concatenate([residual.real, residual.imag]), np.vstack([slopes.real, slopes.imag])

    def independent(self, preferred: list[int]) -> list[int]:
        """Those of the numbers, in this order, that change the formula in a new way."""
        with np.errstate(all="ignore"):
            slopes = self._linearised(self.start)[1]
        chosen, basis = [], np.zeros((len(slopes), 0))
        for i in preferred:
            length = np.linalg.norm(slopes[:, i])
            if not np.isfinite(length) or not length:
                continue
            rest = slopes[:, i] / length
            for _ in range(2):
                rest = rest - basis @ (basis.T @ rest)
            if np.linalg.norm(rest) > _INDEPENDENT:
                chosen.append(i)
                basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        return chosen

    def solve(self, free: list[int]) -> list[float] | None:
        """The true values of all the numbers, if varying the `free` ones can make it right."""
        if not free or not self.points:
            return None
        numbers, units = self.start.copy(), np.array([self.literals[i].unit for i in free])
        previous = np.inf
        with np.errstate(all="ignore"):
            for _ in range(_STEPS):
                residual, slopes = self._linearised(numbers)
                if not (np.isfinite(residual).all() and np.isfinite(slopes).all()):
                    return None
                change = units * np.linalg.lstsq(slopes[:, free] * units, residual, rcond=1e-11)[0]
                numbers[free] += change
                size = np.abs(residual).max()
                if size < _SOLVED:
                    return [float(number) for number in numbers]
                if abs(size - previous) < 1e-4 * size:
                    return None
                previous = size
        return None

    def by_precision(self, whole: bool) -> list[int]:
        """The numbers most likely to have been rounded first; with `whole`, whole ones too."""
        chosen = [i for i, literal in enumerate(self.literals) if whole or not literal.is_whole]
        return sorted(
            chosen,
            key=lambda i: (
                self.literals[i].is_whole,
                not self.literals[i].digits,
                -self.literals[i].significant,
            ),
        )
