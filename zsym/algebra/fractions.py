"""Partial fractions: a Taylor series at each pole.

This one kernel serves the inverse z- and Laplace transforms, residues, Aᵏ and e^(At).
"""

from __future__ import annotations

from dataclasses import dataclass

from zsym import scope
from zsym.algebra.exact import Exact
from zsym.algebra.functions import conjugate, is_real
from zsym.algebra.poly import Poly, series
from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import Pole, poles


@dataclass(frozen=True)
class PrincipalPart:
    """The terms at one pole: `coefficients[i]` stands over (x − pole)^(i+1)."""

    pole: Pole
    coefficients: list[Exact]

    def terms(self) -> list[tuple[Exact, Exact, int]]:
        """Each coefficient with its pole and power, highest power first, conjugates included."""
        found = []
        for power, c in reversed(list(enumerate(self.coefficients, 1))):
            found.append((c, self.pole.value, power))
            if self.pole.pair:
                found.append((conjugate(c), self.pole.mirror, power))
        return found


def principal_part(ratio: Ratio, pole: Pole) -> PrincipalPart:
    order = pole.multiplicity
    top = ratio.num.taylor(pole.value, 0, order)
    bottom = ratio.den.taylor(pole.value, order, 2 * order)
    return PrincipalPart(pole, series(top, bottom, order)[::-1])


def expand(ratio: Ratio) -> tuple[Poly, list[PrincipalPart]]:
    """The polynomial part, and the terms at each pole."""
    return ratio.num // ratio.den, [
        principal_part(ratio, p) for p in distinct_poles(ratio.den, ratio.num)
    ]


def distinct_poles(den: Poly, num: Poly | None = None) -> list[Pole]:
    """The poles, with the assumption recorded that symbolic ones do not coincide.

    Under a complex numerator the terms at conjugate poles are not conjugate, so none are paired.
    """
    found = poles(den, paired=num is None or all(map(is_real, num.rising)))
    for i, pole in enumerate(found):
        for other in found[:i]:
            symbolic = pole.value.symbols or other.value.symbols
            if symbolic and pole.factor is not other.factor and pole.pair == other.pair:
                gap = pole.value - other.value
                if (
                    pole.pair or gap.sign() is None or gap.symbols - scope.current().positive
                ) and not (gap.size == 1 and all(g.kind == "exp" for g in gap.generators)):
                    sides = pole.value.expr, other.value.expr
                    if sides[0].could_extract_minus_sign() and (
                        sides[1] == 0 or sides[1].could_extract_minus_sign()
                    ):
                        sides = -sides[0], -sides[1]
                    scope.assume("$# != #$", *sides)
    return found
