"""Comparisons in numbers that the checks of several topics share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.sequence import Sequence
from zsym.algebra.simulation import ball_samples


def formula_matches(
    expr: sp.Expr,
    index: sp.Symbol,
    samples: Callable[[], list[acb]],
    values: dict[Any, Any] | None = None,
) -> bool:
    """Whether a closed form gives the samples that another route computes."""
    formula = balls.compiled(expr)
    return balls.same_values(
        lambda: [(x, formula({**(values or {}), index: i}, 0)) for i, x in enumerate(samples())]
    )


def matches_recursion(sequence: Sequence, transform: Ratio) -> bool:
    """Twice the order in samples settles that two such sequences are the same."""
    count = 2 * transform.den.degree - transform.den.lowest + 3
    return formula_matches(sequence.expr, sequence.var, lambda: ball_samples(transform, count))


def agree_at_probe(first: Callable[[acb], acb], second: Callable[[acb], acb]) -> bool:
    """Whether two functions agree at two unremarkable points of the plane."""
    return balls.same_values(
        lambda: [(first(p), second(p)) for p in (balls.probe(), balls.probe(-0.5))]
    )


def are_first_samples(transform: Ratio, samples: list[Exact], count: int) -> bool:
    """Whether these are the first `count` samples of the transform's recursion."""
    return len(samples) == count and balls.same_values(
        lambda: zip(ball_samples(transform, count), (x.ball() for x in samples), strict=True)
    )
