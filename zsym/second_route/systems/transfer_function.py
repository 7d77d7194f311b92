"""A transfer function, its poles and zeros, and its DC gain."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

import sympy as sp
from flint import acb

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.factoring import gcd
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.system import System
from zsym.second_route.numerically import agree_at_probe, are_all_roots
from zsym.second_route.systems.values import (
    ball_of,
    is_in_lowest_terms,
    is_infinite,
    is_transfer_of,
)


def is_transfer(system: System, transfer: Ratio | sp.MatrixBase) -> bool:
    """Whether an exponential input, times this gain, solves the system in its given form."""
    if isinstance(transfer, Ratio) and not is_in_lowest_terms(transfer):
        return False
    if system.state:
        return is_transfer_of(system.state, system.var, transfer)
    if not (equation := system.equation):
        return agree_at_probe(transfer.ball, system.terms[0][1].ball)

    def side(coefficients: dict[int, Exact], point: acb) -> acb:
        return sum((c.ball() * point**i for i, c in coefficients.items()), acb(0))

    return agree_at_probe(
        lambda p: side(equation.outputs, p) * transfer.ball(p), lambda p: side(equation.inputs, p)
    )


def is_dc_gain(system: System, gain: sp.Expr | sp.MatrixBase) -> bool:
    """By l'Hôpital's rule, with nothing cancelled."""
    ratios = [ratio for row in system.matrix for ratio in row]
    gains = list(gain) if isinstance(gain, sp.MatrixBase) else [gain]
    point = 0 if system.continuous else 1
    return len(gains) == len(ratios) and all(
        _is_limit(ratio, point, value) for ratio, value in zip(ratios, gains, strict=True)
    )


def _is_limit(ratio: Ratio, point: int, value: sp.Expr) -> bool:
    top, bottom = ratio.num, ratio.den
    while not bottom(point):
        if top(point):
            return bool(value == sp.oo)
        top, bottom = top.derivative(), bottom.derivative()
    return not is_infinite(value) and balls.same_values(
        lambda: [(top.ball(acb(point)), ball_of(value) * bottom.ball(acb(point)))]
    )


def are_poles_of_matrix(system: System, found: list[Exact]) -> bool:
    """The poles are the roots of the least common denominator of all minors."""
    minors = _minors(system)
    return are_all_roots(minors[0][0] // _divisor(p for size in minors for p in size), found)


def are_zeros_of_matrix(system: System, found: list[Exact]) -> bool:
    """Over that denominator, the zeros are the common roots of the largest minors."""
    minors = _minors(system)
    hidden = _divisor(p for size in minors for p in size)
    return are_all_roots(_divisor(minors[-1]) // hidden, found)


def _minors(system: System) -> list[list[Poly]]:
    """The minors that are not zero, by size from 0 on, each times det(zI − A)."""
    assert system.state is not None
    matrix, (height, width) = system.matrix, system.state.D.shape
    den = system.state.A.characteristic.renamed(system.var)
    smaller: dict[tuple[tuple[int, ...], tuple[int, ...]], Poly] = {((), ()): den}
    found = [[den]]
    for size in range(1, min(height, width) + 1):
        minors = {}
        for rows in combinations(range(height), size):
            for columns in combinations(range(width), size):
                total = Poly([], system.var)
                for i, column in enumerate(columns):
                    rest = smaller[rows[1:], columns[:i] + columns[i + 1 :]]
                    total += matrix[rows[0]][column].num * rest * (-1) ** i
                minors[rows, columns] = total // den
        if not any(minors.values()):
            break
        found.append([minor for minor in minors.values() if minor])
        smaller = minors
    return found


def _divisor(polys: Iterable[Poly]) -> Poly:
    divisor, *others = polys
    for poly in others:
        if divisor.degree > 0:
            divisor = gcd(divisor, poly)
    return divisor
