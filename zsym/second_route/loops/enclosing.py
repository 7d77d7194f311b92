"""Polynomials of balls and their roots, repeated ones included, at the current precision.

A ball that holds 0 is taken for 0. Where that is only for want of precision, a check fails, and
is tried again with more.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from math import pi, tan
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx

from zsym.algebra.balls import precision
from zsym.algebra.isolation import isolated_roots
from zsym.algebra.poly import Poly

_TOLERANCE, _NEGLIGIBLE = 1e-30, 1e-60


class Unsettled(ArithmeticError):
    """The precision is too short to decide."""


def in_balls(poly: Poly) -> arb_poly:
    return arb_poly([c.ball().real for c in poly.rising])


def close(first: acb | arb, second: acb | arb) -> bool:
    """Whether two values agree to 30 digits, however large or small they are."""
    gap = abs(first - second)
    if first.contains(0) and second.contains(0):
        return bool(gap < _NEGLIGIBLE)
    return bool(gap < abs(second) * _TOLERANCE)


def same_members(first: Sequence[acb], second: Sequence[acb]) -> bool:
    """Whether two lists hold the same values, in any order."""
    left = list(second)
    for value in first:
        twin = next((i for i, other in enumerate(left) if close(value, other)), None)
        if twin is None:
            return False
        del left[twin]
    return not left


def _trimmed(rising: list[Any]) -> list[Any]:
    while rising and rising[-1].contains(0):
        rising = rising[:-1]
    return rising


def _core(poly: arb_poly) -> tuple[list[arb], int]:
    """The coefficients without the roots at 0, and the number of those."""
    rising = _trimmed(poly.coeffs())
    core = _trimmed(rising[::-1])[::-1]
    return core, len(rising) - len(core)


def distinct_roots(poly: arb_poly) -> list[tuple[acb, int]]:
    """Each root in the plane, with its multiplicity."""
    core, at_origin = _core(poly)
    found = [(acb(0), at_origin)] * bool(at_origin)
    if len(core) < 2:
        return found
    whole = arb_poly(core)
    shared, rest = whole, whole.derivative()
    while rest.degree() >= 0:
        shared, rest = rest, arb_poly(_trimmed(divmod(shared, rest)[1].coeffs()))
    roots = isolated_roots([acb(c) for c in reversed(divmod(whole, shared)[0].coeffs())])
    if not all(root.is_finite() for root in roots):
        raise Unsettled
    counts = [_multiplicity(acb_poly(whole), root) if shared.degree() else 1 for root in roots]
    if sum(counts) != whole.degree() or not all(counts):
        raise Unsettled
    return found + list(zip(roots, counts, strict=True))


def _multiplicity(poly: Any, point: acb | arb) -> int:
    count = 0
    while poly.degree() > 0 and poly(point).contains(0):
        poly, count = poly.derivative(), count + 1
    return count


def positive_roots(poly: arb_poly) -> list[arb]:
    """The distinct roots above 0; none for the zero polynomial.

    An interval is done when the roots found in it are as many as Descartes' rule allows.
    """
    core = _core(poly)[0]
    if not _sign_changes(core):
        return []
    poly, count = arb_poly(core), 2 * len(core)
    low, high = (1 / _root_bound(core[::-1])).mid(), _root_bound(core)
    inner = (arb(tan(pi / 2 * (i + 0.37) / count) ** 2) for i in range(count))
    grid = [(y, _is_positive(poly, y)) for y in (low, *(y for y in inner if low < y < high), high)]
    roots, waiting = [], [(grid, _sign_changes(core))]
    while waiting:
        points, most = waiting.pop()
        brackets = [(a, b) for (a, u), (b, v) in pairwise(points) if u != v]
        if most < len(brackets) + 2:
            roots += [_root_between(poly, *bracket) for bracket in brackets]
            continue
        if len(points) == 2:
            (low, _), (high, _) = points
            if (root := _repeated_root(poly, low, high, most)) is not None:
                roots.append(root)
                continue
            middle = _between(low, high)
            points = [points[0], (middle, _is_positive(poly, middle)), points[1]]
        half = len(points) // 2
        for part in (points[half:], points[: half + 1]):
            waiting.append((part, _most_roots(poly, part[0][0], part[-1][0])))
    return roots


def _sign_changes(coefficients: list[arb]) -> int:
    """The most that the balls allow."""
    return sum(not a * b > 0 for a, b in pairwise(c for c in coefficients if not c.is_zero()))


def _root_bound(rising: list[arb]) -> arb:
    """Cauchy's bound, widened by a factor that keeps it off round numbers."""
    return ((1 + max(abs(c / rising[-1]).upper() for c in rising)) * 1.234567).mid()


def _most_roots(poly: arb_poly, low: arb, high: arb) -> int:
    on_unit = poly(arb_poly([low, high - low])).coeffs()
    return _sign_changes(arb_poly(on_unit[::-1])(arb_poly([1, 1])).coeffs())


def _is_positive(poly: arb_poly, point: arb) -> bool:
    if (value := poly(point)).contains(0):
        raise Unsettled
    return bool(value > 0)


def _between(low: arb, high: arb) -> arb:
    if not high - low > high * arb(2) ** (-ctx.prec // 2):
        raise Unsettled
    return (low * high).sqrt().mid()


def _repeated_root(poly: arb_poly, low: arb, high: arb, multiplicity: int) -> arb | None:
    """A root of this multiplicity, which is a simple root of a derivative."""
    derivative = poly
    for _ in range(multiplicity - 1):
        derivative = derivative.derivative()
    if not derivative(low) * derivative(high) < 0:
        return None
    root = _root_between(derivative, low, high)
    return root if _multiplicity(poly, root) >= multiplicity else None


def _root_between(poly: arb_poly, low: arb, high: arb) -> arb:
    """By Newton's steps where they stay in the bracket and shrink, and otherwise by halving."""
    slope, rises, fine = poly.derivative(), poly(high) > 0, arb(2) ** (-ctx.prec // 2)
    y, last = _between(low, high), high - low
    while True:
        value = poly(y)
        step = value / slope(y)
        if value.contains(0) or abs(step) < y * fine:
            break
        low, high = (low, y) if (value > 0) == rises else (y, high)
        is_good = high < 2 * low and low < y - step < high and abs(step) < last / 2
        y, last = ((y - step).mid(), abs(step)) if is_good else (_between(low, high), high - low)
    reach = abs(step).upper() * poly.degree()
    if not reach < y * _TOLERANCE:
        raise Unsettled
    return y + arb(0, reach)


def at_some_precision(order: int, agrees: Callable[[], bool]) -> bool:
    """Whether a comparison holds, with as many bits as a system of this order may need."""
    for scale in (1, 4, 16):
        with precision(scale * (512 + 2 * order)), suppress(Unsettled):
            if agrees():
                return True
    return False
