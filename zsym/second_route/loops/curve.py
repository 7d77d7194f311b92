"""A loop in balls, and the points of its frequency response at which something happens.

The working takes cos θ for its variable. Here the circle is first mapped to the imaginary axis,
by z = (1 + w)/(1 − w), and the variable is y = tan²(θ/2); in s it is ω².
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_poly, arb, arb_poly, ctx

from zsym.algebra.ratio import Ratio
from zsym.algebra.symbols import s
from zsym.second_route.loops.enclosing import (
    at_some_precision,
    distinct_roots,
    in_balls,
    positive_roots,
)


@dataclass(frozen=True)
class Spot:
    """A point of the plane, and the loop's finite value there."""

    point: acb
    value: acb

    @property
    def is_negative(self) -> bool:
        return bool(self.value.imag.contains(0) and self.value.real < 0)


class Curve:
    """A loop without common factors, at the precision at which it was made."""

    def __init__(self, loop: Ratio) -> None:
        self.continuous = loop.var == s
        self.num, self.den = in_balls(loop.num), in_balls(loop.den)
        self._delay = loop.den.lowest
        self._complex = acb_poly(self.num), acb_poly(self.den.right_shift(self._delay))

    def __call__(self, point: acb) -> acb:
        return self._complex[0](point) / self._complex[1](point) / point**self._delay

    def spots(self, points: list[acb]) -> list[Spot]:
        """Poles are left out."""
        found = (Spot(point, self(point)) for point in points)
        return [spot for spot in found if spot.value.is_finite()]

    @cached_property
    def poles(self) -> list[tuple[acb, int]]:
        return distinct_roots(self.den)

    @cached_property
    def zeros(self) -> list[tuple[acb, int]]:
        return distinct_roots(self.num)

    @cached_property
    def negative(self) -> list[Spot]:
        """Where the response is real and negative; only the ends if it is real throughout."""
        degree = max(self.num.degree(), self.den.degree())
        (a, b), (c, d) = self._parts(self.num, degree), self._parts(self.den, degree)
        return [spot for spot in self._ends_and_roots(b * c - a * d) if spot.is_negative]

    @cached_property
    def of_size_one(self) -> list[Spot]:
        """Where |L| = 1; nowhere if it is so throughout."""
        top, bottom, power = self._squared(self.num, self.den)
        weight = arb_poly([1, 1]) ** abs(power)
        gap = top - bottom * weight if power > 0 else top * weight - bottom
        if all(c.contains(0) for c in gap.coeffs()):
            return []
        return [spot for spot in self._ends_and_roots(gap) if abs(spot.value).contains(1)]

    @cached_property
    def least_distance(self) -> arb:
        """The least |1 + L|."""
        top, bottom, power = self._squared(self.num + self.den, self.den)
        slope = top.derivative() * bottom - top * bottom.derivative()
        spots = self._ends_and_roots(slope * arb_poly([1, 1]) - top * bottom * power)
        distances = [abs(1 + spot.value) for spot in spots]
        if self.continuous and self.num.degree() <= (order := self.den.degree()):
            distances.append(abs(1 + self.num[order] / self.den[order]))
        return min(distances, key=arb.mid, default=arb("nan"))

    def _ends_and_roots(self, equation: arb_poly) -> list[Spot]:
        on_axis = [acb(0), *(acb(0, y.sqrt()) for y in positive_roots(equation))]
        if self.continuous:
            return self.spots(on_axis)
        return self.spots([*((1 + w) / (1 - w) for w in on_axis), acb(-1)])

    def _parts(self, poly: arb_poly, degree: int) -> tuple[arb_poly, arb_poly]:
        """The real part on the axis, and the imaginary part over √y."""
        if not self.continuous:
            shifted = poly(arb_poly([-1, 2]))  # z = 2/(1 − w) − 1
            poly = arb_poly([shifted[degree - i] for i in range(degree + 1)])(arb_poly([1, -1]))
        signed = [-c if i % 4 > 1 else c for i, c in enumerate(poly.coeffs())]
        return arb_poly(signed[::2]), arb_poly(signed[1::2])

    def _squared(self, top: arb_poly, bottom: arb_poly) -> tuple[arb_poly, arb_poly, int]:
        """A, B and n such that |top/bottom|² = A/(B·(1 + y)ⁿ). A delay has no part in it."""
        sizes, degrees = [], []
        for poly in (top, bottom):
            while not self.continuous and poly.degree() > 0 and poly[0].is_zero():
                poly = poly.right_shift(1)
            real, imaginary = self._parts(poly, poly.degree())
            sizes.append(real * real + (imaginary * imaginary).left_shift(1))
            degrees.append(0 if self.continuous else poly.degree())
        return sizes[0], sizes[1], degrees[0] - degrees[1]


class Loop:
    """An open loop as given. The checks of one task share it, so that no root is sought twice."""

    def __init__(self, ratio: Ratio) -> None:
        self.ratio = ratio.cancelled()
        self._curves: dict[int, Curve] = {}

    def confirms(self, agrees: Callable[[Curve], bool]) -> bool:
        def attempt() -> bool:
            if ctx.prec not in self._curves:
                self._curves[ctx.prec] = Curve(self.ratio)
            return agrees(self._curves[ctx.prec])

        return at_some_precision(max(self.ratio.num.degree, self.ratio.den.degree), attempt)
