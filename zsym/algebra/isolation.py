"""The roots of a polynomial of balls, each enclosed on its own.

Everything here works at the current precision, and wants a polynomial with no repeated root.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from math import cos, pi
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx

_NOT_FOUND = acb("nan")
_FLINT_DEGREE = 16  # above it, FLINT's own search is the slower
_SWEEPS, _HALVINGS = 200, 60


def isolated_roots(falling: list[acb]) -> list[acb]:
    """Real roots rising, then the pairs with the upper first. Not finite if precision is short."""
    degree = len(falling) - 1
    poly, real = acb_poly(falling[::-1]), all(c.imag.contains(0) for c in falling)
    if degree > 0 and all(c.is_finite() for c in falling) and not falling[0].contains(0):
        middle = acb_poly([c.mid() for c in reversed(falling)])
        for starts in _searches(middle):
            roots = [sharpened(poly, acb(start)) for start in starts]
            if _are_apart(roots):
                return _in_order(roots, real)
    return [_NOT_FOUND] * degree


def _searches(poly: acb_poly) -> Iterator[list[Any]]:
    """Points near the roots, by ever slower means."""
    degree = poly.degree()
    if degree <= _FLINT_DEGREE:
        with suppress(ValueError):  # FLINT gives up on roots in a cluster
            yield poly.roots(tol=1e-20, maxprec=256)
    size = abs(poly[0] / poly[degree])
    radius = (size.log() / degree).exp() if size > 0 else arb(1)
    points: list[Any] = [
        (radius * acb(2 * (i + 0.3) / degree).exp_pi_i()).mid() for i in range(degree)
    ]
    with suppress(ArithmeticError):
        with ctx.workprec(min(ctx.prec, 192)):
            rough = _by_aberth(poly, list(map(complex, points)), complex, 1e-13, _SWEEPS)
        if all(map(cmath.isfinite, rough)):
            yield rough
            points = [acb(x) * acb(1, 1e-12 * (i + 1)) for i, x in enumerate(rough)]
    yield _by_aberth(poly, points, acb.mid, arb(2) ** (-ctx.prec // 2), ctx.prec)


def _by_aberth(
    poly: acb_poly, points: list[Any], kept: Callable[[acb], Any], tolerance: Any, sweeps: int
) -> list[Any]:
    """Newton's steps, each pushed away from the other roots, `kept` as floats or as balls."""
    slope, moving = poly.derivative(), list(range(len(points)))
    for _ in range(sweeps):
        unsettled = []
        for i in moving:
            x = points[i]
            value = poly(acb(x))
            if value.contains(0):
                continue
            step = kept(value.mid() / slope(acb(x)).mid())
            step /= 1 - step * sum([1 / (x - y) for y in points if y is not x])
            points[i] = kept(acb(x - step))
            if abs(step) > tolerance * abs(x):
                unsettled.append(i)
        if not (moving := unsettled):
            break
    return points


def sharpened(poly: acb_poly, start: acb) -> acb:
    """A ball round the root that Newton's method reaches from a point near it.

    A disc of radius n·|p/p′| holds a root. From a real start on a real polynomial it stays real.
    """
    slope, x = poly.derivative(), start.mid()
    for _ in range(40):
        value = poly(x)
        step = value / slope(x)
        if value.contains(0) or not step.is_finite():
            break
        x = (x - step).mid()
    reach = abs(step).upper() * (poly.degree() + 1)
    if not reach.is_finite():
        return _NOT_FOUND
    return x + acb(arb(0, reach), 0 if step.imag.is_zero() else arb(0, reach))


def _are_apart(roots: list[acb]) -> bool:
    if not all(root.is_finite() for root in roots):
        return False
    return not any(a.overlaps(b) for i, a in enumerate(roots) for b in roots[:i])


def _in_order(roots: list[acb], real: bool) -> list[acb]:
    def place(root: acb) -> tuple[float, float]:
        return float(f"{float(root.real):.13g}") * (not root.real.contains(0)), float(root.imag)

    if not real:
        return sorted(roots, key=place)
    on_axis = sorted((acb(r.real) for r in roots if r.imag.contains(0)), key=lambda r: r.real.mid())
    upper = sorted((r for r in roots if r.imag > 0), key=place)
    ordered = on_axis + [r for root in upper for r in (root, root.conjugate())]
    return ordered if len(ordered) == len(roots) else [_NOT_FOUND] * len(roots)


def roots_within_one(rising: list[arb]) -> list[acb] | None:
    """The real roots between −1 and 1, rising; None if precision is short.

    A grid finds changes of sign, and Descartes' rule proves that it has missed none.
    """
    poly, count = arb_poly(rising), 2 * len(rising) + 1
    inner = [arb(-cos(pi * i / count)) for i in range(1, count)]
    points = [(x, poly(x)) for x in (arb(-1), *inner, arb(1))]
    brackets: list[tuple[arb, arb]] = []
    waiting = [(points, 0)]
    while waiting:
        points, depth = waiting.pop()
        if depth > _HALVINGS or any(value.contains(0) for _, value in points):
            return None
        found = [(a, b) for (a, u), (b, v) in pairwise(points) if (u > 0) != (v > 0)]
        if _most_roots(poly, points[0][0], points[-1][0]) < len(found) + 2:
            brackets += found
            continue
        if len(points) == 2:
            middle = (points[0][0] + (points[1][0] - points[0][0]) * 0.49).mid()
            points = [points[0], (middle, poly(middle)), points[1]]
        half = len(points) // 2
        waiting += [(points[half:], depth + 1), (points[: half + 1], depth + 1)]
    whole, slope = acb_poly(poly), poly.derivative()
    roots = [sharpened(whole, acb(_narrowed(poly, slope, *bracket))) for bracket in brackets]
    inside = (low < r.real < high for r, (low, high) in zip(roots, brackets, strict=True))
    return roots if all(inside) else None


def _most_roots(poly: arb_poly, low: arb, high: arb) -> int:
    """A bound on the number of roots in an interval."""
    on_unit = poly(arb_poly([low, high - low])).coeffs()
    signs = arb_poly(on_unit[::-1])(arb_poly([1, 1])).coeffs()
    return sum(not a * b > 0 for a, b in pairwise(signs))


def _narrowed(poly: arb_poly, slope: arb_poly, low: arb, high: arb) -> arb:
    """A point very near the root, by Newton's steps that may not leave the bracket."""
    rising, x = poly(high) > 0, ((low + high) / 2).mid()
    for _ in range(200):
        value = poly(x)
        low, high = (low, x) if (value > 0) == rising else (x, high)
        step = (value / slope(x)).mid()
        if abs(step) < 1e-30 or value.contains(0):
            break
        x = (x - step if low < x - step < high else (low + high) / 2).mid()
    return x


def count_outside(rising: list[arb]) -> int | None:
    """How many roots lie outside the unit circle, by the Schur–Cohn reduction; None if unclear."""
    row, outside, positive = rising[::-1], 0, True
    while len(row) > 1:
        ratio = row[-1] / row[0]
        change = 1 - ratio * ratio
        if not change.is_finite() or change.contains(0):
            return None
        positive = positive == (change > 0)
        outside += not positive
        row = [a - ratio * b for a, b in zip(row[:-1], reversed(row), strict=False)]
    return outside
