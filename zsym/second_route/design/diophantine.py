"""The solution of AS + BR = P, put back in."""

from __future__ import annotations

from collections.abc import Iterator

from flint import acb, acb_mat

from zsym.algebra import balls
from zsym.algebra.factoring import gcd
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.second_route.numerically import agree_at_probe


def is_s(A: Poly, B: Poly, P: Poly, R: Poly, S: Poly) -> bool:
    return agree_at_probe(P.ball, lambda x: A.ball(x) * S.ball(x) + B.ball(x) * R.ball(x))


def is_least_r(A: Poly, B: Poly, P: Poly, S: Poly, R: Poly) -> bool:
    return R.degree < A.degree - gcd(A, B).degree and is_s(A, B, P, R, S)


def is_sylvester_matrix(A: Poly, B: Poly, P: Poly, matrix: Matrix) -> bool:
    """Read as a polynomial, each column is A or B, less their common factor, times a power."""
    common, in_delays = gcd(A, B), bool(A.var.is_Pow)
    scale = common[common.lowest] if in_delays else common.lead
    r_count = A.degree - common.degree
    s_count = max(B.degree - common.degree, P.degree - A.degree + 1)
    if matrix.shape != (r_count + s_count,) * 2:
        return False

    def columns() -> Iterator[tuple[acb, acb]]:
        x = balls.probe()

        def powers(count: int) -> list[acb]:
            return [x**i for i in range(count)][:: 1 if in_delays else -1]

        read = acb_mat([powers(matrix.height)]) * matrix.ball() * (common.ball(x) / scale.ball())
        a, b = A.ball(x), B.ball(x)
        wanted = [a * power for power in powers(s_count)] + [b * power for power in powers(r_count)]
        return zip(read.entries(), wanted, strict=True)

    return not matrix.height or balls.same_values(columns)
