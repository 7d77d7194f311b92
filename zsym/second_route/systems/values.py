"""Results of any type as balls, and the tests of systems that several tasks share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, acb_mat, acb_poly

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.system import StateModel
from zsym.second_route.ball_matrices import identity
from zsym.second_route.numerically import probes


def ball_of(value: Exact | sp.Expr | int) -> acb:
    return value.ball() if isinstance(value, Exact) else balls.evaluate(sp.S(value))


def is_infinite(value: Any) -> bool:
    return isinstance(value, sp.Expr) and bool(value.is_infinite)


def is_nonzero(compute: Callable[[], acb]) -> bool:
    return any(x.is_finite() and not x.contains(0) for x in balls.refinements(compute))


def values_at(transfer: Ratio | sp.MatrixBase, var: sp.Symbol, point: acb) -> list[acb]:
    """The entries of a transfer function or matrix, row by row."""
    if isinstance(transfer, Ratio):
        return [transfer.ball(point)]
    return [balls.evaluate(entry, {var: point}) for entry in transfer]


def shape_of(transfer: Ratio | sp.MatrixBase) -> tuple[int, int]:
    return (1, 1) if isinstance(transfer, Ratio) else transfer.shape


def state_values(model: StateModel, point: acb) -> acb_mat:
    """C(zI − A)⁻¹B + D by a numeric solve."""
    if not model.order:
        return model.D.ball()
    pencil = identity(model.order) * point - model.A.ball()
    return model.C.ball() * pencil.solve(model.B.ball(), nonstop=True) + model.D.ball()


def is_transfer_of(model: StateModel, var: sp.Symbol, transfer: Ratio | sp.MatrixBase) -> bool:
    return shape_of(transfer) == model.D.shape and balls.same_values(
        lambda: [
            pair
            for p in probes()
            for pair in zip(
                state_values(model, p).entries(), values_at(transfer, var, p), strict=True
            )
        ]
    )


def is_in_lowest_terms(ratio: Ratio) -> bool:
    """Whether the resultant, which is 0 only for a common root, is not."""
    if not ratio.num or (ratio.num.lowest and ratio.den.lowest):
        return not ratio.den.degree
    low, high = sorted(
        (p.shifted(-p.lowest) for p in (ratio.num, ratio.den)), key=lambda p: p.degree
    )
    if low.degree == 0:
        return True
    if low.is_rational and high.is_rational:
        return bool(low.flint().resultant(high.flint()) != 0)

    def resultant() -> acb:
        modulus = acb_poly([c.ball() / low.lead.ball() for c in low.rising[:-1]] + [1])
        row, rows = acb_poly([c.ball() for c in high.rising]), []
        for _ in range(low.degree):
            row = divmod(row, modulus)[1]
            rows.append([row[i] for i in range(low.degree)])
            row *= acb_poly([0, 1])
        return acb_mat(rows).det()

    return is_nonzero(resultant)
