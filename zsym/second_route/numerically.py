"""Comparisons in numbers that the checks of several topics share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, acb_poly

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.poly import Poly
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
    return balls.same_values(lambda: [(first(p), second(p)) for p in probes()])


def probes() -> tuple[acb, acb]:
    return balls.probe(), balls.probe(-0.5)


def are_all_roots(poly: Poly, found: list[Exact]) -> bool:
    """Whether multiplying out the factors gives every coefficient back."""
    if len(found) != max(poly.degree, 0):
        return False

    def coefficients() -> list[tuple[acb, acb]]:
        product = acb_poly.from_roots([root.ball() for root in found]) * poly.lead.ball()
        return [(c.ball(), product[i]) for i, c in enumerate(poly.rising)]

    return not found or balls.same_values(coefficients)
