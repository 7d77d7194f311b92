"""An expansion and its poles, multiplied out again."""

from __future__ import annotations

from math import prod

import sympy as sp
from flint import acb

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.second_route.numerically import agree_at_probe


def adds_up_to(function: Ratio, expansion: sp.Expr) -> bool:
    return agree_at_probe(function.ball, lambda x: balls.evaluate(expansion, {function.var: x}))


def are_poles(function: Ratio, poles: list[Exact]) -> bool:
    """Whether they multiply out to the denominator, and the numerator cancels none of them."""
    ratio = function.cancelled()

    def multiplied_out(point: acb) -> acb:
        return prod((point - pole.ball() for pole in poles), start=acb(1))

    def none_cancels() -> bool:
        return not any(ratio.num.ball(pole.ball()).contains(0) for pole in poles)

    return agree_at_probe(ratio.den.ball, multiplied_out) and any(balls.refinements(none_cancels))
