"""How many roots are unstable, by the Schur–Cohn reduction, which finds none of them."""

from __future__ import annotations

from flint import arb, arb_poly

from zsym.algebra import balls
from zsym.algebra.isolation import count_outside
from zsym.algebra.poly import Poly
from zsym.algebra.roots import Census
from zsym.algebra.symbols import s
from zsym.second_route.loops.enclosing import in_balls

_HAIR_BITS = 220  # a root that cannot be told from the boundary, and is this near, is on it


def for_circle(poly: arb_poly, continuous: bool) -> arb_poly:
    """A polynomial whose roots lie to the unit circle as these do to their boundary."""
    if not continuous:
        return poly
    scale = balls.probe().real  # s = scale·(z − 1)/(z + 1), which sends no root to infinity
    shifted = poly(arb_poly([scale, -2 * scale]))
    return arb_poly(shifted.coeffs()[::-1])(arb_poly([1, 1]))


def _beyond(poly: arb_poly, hairs: int) -> int | None:
    return count_outside(poly(arb_poly([0, 1 + hairs * arb(2) ** -_HAIR_BITS])).coeffs())


def counted(poly: Poly) -> Census | None:
    """Symbols take their sample values. `repeated_on` is sought only if no root is outside."""
    continuous, degree = poly.var == s, poly.degree
    core = poly if continuous else Poly(poly.rising[poly.lowest :], poly.var)
    for bits in (1024, 4096, 16384, 65536):
        with balls.precision(bits):
            mapped = for_circle(in_balls(core), continuous)
            if (outside := count_outside(mapped.coeffs())) is not None:
                return Census(degree - outside, 0, outside)
            outside, not_inside = _beyond(mapped, 1), _beyond(mapped, -1)
            if outside is None or not_inside is None:
                continue
            # By Gauss and Lucas, only a repeated root puts one of the derivative on the circle.
            repeated = 0 if outside or not_inside < 2 else _beyond(mapped.derivative(), -1)
            if repeated is not None:
                return Census(degree - not_inside, not_inside - outside, outside, bool(repeated))
    return None


def is_stable(poly: Poly) -> bool:
    census = counted(poly)
    return census is not None and census.verdict == "stable"
