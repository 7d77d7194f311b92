"""A closed loop, held against the loop's own equations."""

from __future__ import annotations

from flint import acb, acb_mat

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.second_route.numerically import agree_at_probe, probes
from zsym.second_route.systems.values import is_in_lowest_terms


def is_closed_loop(forward: Ratio, backward: Ratio, sign: Exact, transfer: Ratio) -> bool:
    """Whether Y = G·(R ± H·Y), for R = 1."""
    return is_in_lowest_terms(transfer) and agree_at_probe(
        transfer.ball,
        lambda p: forward.ball(p) * (1 + sign.ball() * backward.ball(p) * transfer.ball(p)),
    )


def is_characteristic(forward: Ratio, backward: Ratio, sign: Exact, poly: Poly) -> bool:
    """Whether it is the determinant of the equations of the two paths and the sum, made monic."""

    def determinant(p: acb) -> acb:
        return acb_mat(
            [
                [-forward.num.ball(p), forward.den.ball(p), 0],
                [0, -backward.num.ball(p), backward.den.ball(p)],
                [1, 0, -sign.ball()],
            ]
        ).det()

    def proportions() -> list[tuple[acb, acb]]:
        base = balls.probe(0.75)
        return [
            (poly.ball(p) / poly.ball(base), determinant(p) / determinant(base)) for p in probes()
        ]

    return bool(poly) and poly.lead == 1 and balls.same_values(proportions)
