"""The real roots of one equation that has no closed form.

The line is cut into pieces on which the function, or one of its derivatives, provably keeps its
sign. Rolle's theorem then leads back to every root in the piece, whether it crosses or touches.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import sympy as sp
from flint import arb

from zsym.algebra import balls
from zsym.algebra.intervals import Bounds, Nowhere, enclosure
from zsym.errors import ZsymError

DIGITS = 40
_BITS = 400
_WIDTH = 2.0**-150  # of an enclosed root, as a share of its size
_DERIVATIVES, _LONGEST = 6, 400
_DECADES, _PIECES = 30, 3000
_OPERATIONS = 600_000  # in one search, which keeps it to a few seconds
# So many roots in one decade are the start of a family without end, and the search stops there.
_MOST_NEAR, _NEAR, _MOST_FAR = 200, 100, 12


@dataclass
class Search:
    """There are no other roots within ±`reach`, unless right beside one of the `doubts`."""

    roots: list[sp.Expr] = field(default_factory=list)
    doubts: list[float] = field(default_factory=list)
    reach: float = 0


class _Crowded(Exception):
    """A decade has more roots, or takes more work, than are allowed."""


def slope(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative along the real line, away from jumps."""
    real = sp.Dummy(real=True)
    pieces = {p: sp.Dummy(real=True) for p in f.atoms(sp.sign, sp.Heaviside, sp.floor, sp.ceiling)}
    back = {dummy: piece for piece, dummy in pieces.items()}
    unfolded = f.xreplace(pieces).replace(sp.Abs, lambda inner: inner * _sign(inner, back))
    return unfolded.xreplace({x: real}).diff(real).xreplace({real: x}).xreplace(back)


def _sign(inner: sp.Expr, back: dict[sp.Symbol, sp.Expr]) -> sp.Symbol:
    """A stand-in for the sign, as SymPy would differentiate |ln x| as a complex modulus."""
    dummy = sp.Dummy(real=True)
    back[dummy] = sp.sign(inner.xreplace(back), evaluate=False)
    return dummy


def search(expr: sp.Expr, x: sp.Symbol) -> Search:
    """Search outwards from 0, a decade at a time, until there provably is nothing further out."""
    function, found = _Function(expr, x), Search()
    open_sides = [-1, 1]
    with balls.precision(_BITS):
        for decade in range(_DECADES + 1):
            near, far = found.reach, float(10**decade)
            try:
                roots, doubts = function.roots_in(
                    [(near, far) if side > 0 else (-far, -near) for side in open_sides],
                    _MOST_NEAR if far <= _NEAR else _MOST_FAR,
                )
            except _Crowded:
                if not decade:
                    raise ZsymError(
                        f"The equilibria with {x} between -1 and 1 cannot be told apart: "
                        "there are infinitely many, or the equation is too intricate."
                    ) from None
                break
            found.roots = list(dict.fromkeys(found.roots + roots))
            found.doubts, found.reach = sorted({*found.doubts, *doubts}), far
            open_sides = [side for side in open_sides if not function.is_clear(side * far)]
            if not open_sides:
                found.reach = math.inf
                break
    found.roots.sort(key=float)
    return found


class _Function:
    """A function of one symbol, with its derivatives made as they are needed."""

    def __init__(self, expr: sp.Expr, x: sp.Symbol) -> None:
        self.x, self.orders = x, [expr]
        self.enclosures: list[Callable[[Bounds], Bounds]] = [enclosure(expr)]
        self.lengths, self.spent = [sp.count_ops(expr)], 0

    def bounds(self, low: float, high: float) -> Iterator[Bounds]:
        """On the function and then on each derivative, as long as they are smooth."""
        for order in range(_DERIVATIVES + 1):
            if order == len(self.orders):
                if self.lengths[-1] > _LONGEST:
                    return
                self.orders.append(slope(self.orders[-1], self.x))
                self.enclosures.append(enclosure(self.orders[-1]))
                self.lengths.append(sp.count_ops(self.orders[-1]))
            self.spent += self.lengths[order]
            found = self.enclosures[order](Bounds(low, high))
            yield found
            if not found.smooth:
                return

    def sign(self, order: int, at: arb) -> int:
        self.spent += self.lengths[order]
        value = balls.evaluate(self.orders[order], {self.x: at}).real
        return (value > 0) - (value < 0)

    def is_clear(self, start: float) -> bool:
        """Whether no root lies beyond: a derivative keeps its sign, and drives each lower one
        away from 0."""
        side = 1 if start > 0 else -1
        try:
            for order, found in enumerate(self.bounds(*sorted((start, side * math.inf)))):
                if found.sign:
                    return all(
                        self.sign(lower, arb(start)) == found.sign * side ** (order - lower)
                        for lower in range(order)
                    )
        except Nowhere:
            return True
        return False

    def roots_in(
        self, pieces: list[tuple[float, float]], most: int
    ) -> tuple[list[sp.Expr], list[float]]:
        """The roots, and the places where the pieces grew too small to decide."""
        roots, doubts = list[sp.Expr](), list[float]()
        for _ in range(_PIECES):
            if len(roots) > most or self.spent > _OPERATIONS:
                break
            if not pieces:
                return roots, doubts
            low, high = pieces.pop()
            try:
                order = next((i for i, b in enumerate(self.bounds(low, high)) if b.sign), None)
            except Nowhere:
                continue
            if order is not None:
                roots += [self.named(root) for root in self.by_rolle(order, low, high)]
            elif high - low > max(1e-13 * abs(low), 1e-60):
                middle = (low + high) / (2 if low and high else 256)
                pieces += [(low, middle), (middle, high)]
            elif (root := self.closed_form(low if low and high else 0, 1e-11)) is not None:
                roots += [root] * (root not in roots)
            else:
                doubts.append(float(f"{low:.9g}") if low and high else 0)
        raise _Crowded

    def by_rolle(self, order: int, low: float, high: float) -> list[arb]:
        """Between the roots of one derivative, the next lower one has one root at most."""
        roots: list[arb] = []
        for lower in reversed(range(order)):
            inner = [root for root in roots if low < root < high]
            cuts = [(cut, self.sign(lower, cut)) for cut in (arb(low), *inner, arb(high))]
            roots = [cut for cut, sign in cuts if not sign] + [
                self.bisected(lower, a.mid(), b.mid(), before)
                for (a, before), (b, after) in pairwise(cuts)
                if before * after < 0
            ]
            roots.sort(key=arb.mid)
        return roots

    def bisected(self, order: int, low: arb, high: arb, before: int) -> arb:
        for _ in range(3 * _BITS):
            middle = ((low + high) / 2).mid()
            if high - low < abs(middle) * _WIDTH or not (sign := self.sign(order, middle)):
                break
            low, high = (middle, high) if sign == before else (low, middle)
        return middle + middle * arb(0, _WIDTH)

    def named(self, root: arb) -> sp.Expr:
        known = self.closed_form(float(root), 1e-14)
        return sp.Float(root.mid().str(DIGITS, radius=False), DIGITS) if known is None else known

    def closed_form(self, near: float, tolerance: float) -> sp.Expr | None:
        """A plain number so near, at which the function vanishes to 50 digits or more."""
        for guess in _plain_numbers(near):
            if abs(float(guess) - near) <= tolerance * abs(near):
                there = self.orders[0].xreplace({self.x: guess})
                if there.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
                    continue
                value = balls.evaluate(there)
                if value.contains(0) and value.rad() < 1e-50:
                    return guess
        return None


def _plain_numbers(near: float) -> Iterator[sp.Expr]:
    """Fractions, multiples of π and of e, square roots, logarithms and powers of e."""

    def short(value: float, most: int = 60) -> sp.Rational:
        return sp.Rational(Fraction(value).limit_denominator(most))

    yield short(near, 10_000)
    yield sp.Rational(f"{near:.8g}")
    yield short(near / math.pi) * sp.pi
    yield short(near / math.e) * sp.E
    if 1e-3 < abs(near) < 30:
        side = 1 if near > 0 else -1
        yield side * sp.sqrt(short(near**2))
        yield side * sp.log(short(math.exp(abs(near))))
        yield side * sp.exp(short(math.log(abs(near))))
