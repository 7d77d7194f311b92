"""The boundary of stability, along which a frequency response is a pair of real polynomials."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from zsym.algebra import functions as fn
from zsym.algebra.exact import ONE, ZERO, Exact, J
from zsym.algebra.poly import Poly
from zsym.algebra.roots import real_roots

X = sp.Symbol("x")


class Axis:
    """s = jω, in the variable x = ω²."""

    variable = "x = ω^2"
    point_shown = "j ω"
    height_shown = "ω"
    ends: tuple[Exact, ...] = (ZERO,)

    def products(self, first: Poly, second: Poly) -> tuple[Poly, Poly]:
        """Re, and Im over `height`, of first times the conjugate of second."""
        mirrored = Poly([c * (-1) ** i for i, c in enumerate(second.rising)], second.var)
        whole = (first * mirrored).rising
        real, imaginary = (
            Poly([c * (-1) ** i for i, c in enumerate(whole[odd::2])], X) for odd in (0, 1)
        )
        return real, imaginary

    def squared(self, poly: Poly) -> Poly:
        return self.products(poly, poly)[0]

    def within(self, poly: Poly) -> list[Exact]:
        """The roots that are frequencies, from the lowest up."""
        return [x for x in real_roots(poly) if x >= 0] if poly else []

    def height(self, x: Exact) -> Exact:
        return fn.kept_sqrt(x)

    def frequency(self, x: Exact) -> Exact:
        return self.height(x)

    def point(self, x: Exact) -> Exact:
        return J * self.height(x)


@dataclass(frozen=True)
class Circle(Axis):
    """z = e^(jωT), in the variable x = cos ωT."""

    period: Exact
    variable = "x = cos(ω T)"
    point_shown = "e^(j ω T)"
    height_shown = "sin(ω T)"
    ends = (ONE, -ONE)

    def products(self, first: Poly, second: Poly) -> tuple[Poly, Poly]:
        reach = max(first.degree, second.degree, 0)
        whole = first * second.reversed(degree=reach)  # its power reach + m is e^(jmωT)
        cosines, sines, twice = (
            [Poly([1], X), Poly([0, 1], X)],
            [Poly([], X), Poly([1], X)],
            Poly([0, 2], X),
        )
        for table in (cosines, sines):  # Chebyshev: cos mθ, and sin mθ over sin θ
            while len(table) <= reach:
                table.append(twice * table[-1] - table[-2])
        real, imaginary = Poly([whole[reach]], X), Poly([], X)
        for m in range(1, reach + 1):
            real += cosines[m] * (whole[reach + m] + whole[reach - m])
            imaginary += sines[m] * (whole[reach + m] - whole[reach - m])
        return real, imaginary

    def within(self, poly: Poly) -> list[Exact]:
        return [x for x in reversed(real_roots(poly)) if -1 <= x <= 1] if poly else []

    def height(self, x: Exact) -> Exact:
        return fn.kept_sqrt(1 - x**2) if x**2 != 1 else ZERO

    def frequency(self, x: Exact) -> Exact:
        return fn.acos(x) / self.period

    def point(self, x: Exact) -> Exact:
        return x + J * self.height(x)
