"""Each pair and each theorem of the table."""

from __future__ import annotations

from typing import Any

import sympy as sp
from flint import acb_poly

from zsym.algebra import balls
from zsym.algebra.exact import ONE, ZERO, Exact
from zsym.algebra.ratio import NotRational, ratio_of
from zsym.algebra.symbols import k, s, t, z
from zsym.second_route.defining_sum import STAND_IN_DELAY
from zsym.second_route.numerically import formula_matches
from zsym.second_route.transforms.general import value_at, with_test_signals
from zsym.second_route.transforms.signals import InLaplace

_WHOLE = {sp.Symbol(name): sp.S(STAND_IN_DELAY) for name in "dm"}
_UNKNOWN = {"f": "F", "g": "G"}
_TERMS = 10
_FAR = 10**60


def are_pairs(count: int, period: Exact, rows: list[list[Any]]) -> bool:
    return len(rows) == count and all(len(row) == 4 and _is_pair(period, *row) for row in rows)


def _is_pair(
    period: Exact, time: sp.Expr | None, laplace: sp.Expr | None, f: sp.Expr, transform: sp.Expr
) -> bool:
    if not _is_series(f, transform):
        return False
    if time is None or laplace is None:
        return time is laplace
    is_sampled = balls.same_expression(time.xreplace({t: k * period.expr}), f)
    return is_sampled and _is_laplace_transform(time, laplace)


def _is_series(sequence: sp.Expr, transform: sp.Expr) -> bool:
    """So far out, the first terms of the defining sum give the transform to the last of them."""
    f, claimed = sequence.xreplace(_WHOLE), transform.xreplace(_WHOLE)
    with balls.precision(64 * (_TERMS + 4)):
        point = balls.probe(2**60)
        samples = [value_at(f, {k: i}) for i in range(_TERMS)]
        gap = acb_poly(samples)(1 / point) - value_at(claimed, {z: point})
        return bool(abs(gap * point ** (_TERMS - 1)) < 1e-12 * (1 + sum(map(abs, samples))))


def _is_laplace_transform(time: sp.Expr, laplace: sp.Expr) -> bool:
    """Whether the impulse response, by the matrix exponential, is the signal."""
    try:
        ratio = ratio_of(laplace, s)
    except NotRational:
        return False
    response = InLaplace([(ZERO, ratio)], ONE)
    return ratio.excess > 0 and formula_matches(time, t, lambda: response.samples(6, {}))


def are_theorems(names: list[str], rows: list[list[Any]]) -> bool:
    return [row[0] for row in rows] == names and all(
        len(row) == 3 and _is_theorem(*row[1:]) for row in rows
    )


def _is_theorem(sequence: sp.Expr, transform: sp.Expr) -> bool:
    if not transform.has(sp.Limit):
        return _is_series(*(with_test_signals(x, _UNKNOWN) for x in (sequence, transform)))
    left, right = (with_test_signals(_near_limit(x), _UNKNOWN) for x in (sequence, transform))
    with balls.precision(1000):
        return bool(abs(balls.evaluate(left - right)) < 1e-40)


def _near_limit(expr: sp.Expr) -> sp.Expr:
    def near(limit: sp.Limit) -> sp.Expr:
        body, var, point, _ = limit.args
        far = sp.S(300 if var == k else _FAR)  # the test signal settles geometrically
        return body.xreplace({var: far if point.is_infinite else point + 1 / far})

    return expr.replace(lambda part: isinstance(part, sp.Limit), near)
