"""A canonical form: its pattern, its poles and its response to a pulse."""

from __future__ import annotations

from flint import acb, acb_poly

from zsym.algebra import balls
from zsym.algebra.matrix import Matrix
from zsym.algebra.ratio import Ratio
from zsym.algebra.simulation import ball_samples
from zsym.second_route.statespace.jordan import chain_ends
from zsym.second_route.statespace.matrices import has_characteristic, pulse_states


def is_state_matrix(system: Ratio, form: str, A: Matrix) -> bool:
    size = system.den.degree
    if A.shape != (size, size):
        return False
    if form == "jordan":
        has_pattern = chain_ends(A, real=True) is not None
    else:
        rows = (A if form == "controllable" else A.T).rows[:-1]
        has_pattern = rows == Matrix.identity(size).rows[1:]
    return has_pattern and has_characteristic(
        A.ball, lambda: acb_poly([c.ball() for c in system.den.rising])
    )


def is_fixed_by_form(form: str, A: Matrix, vector: Matrix) -> bool:
    """B, or C in the observable form: a 1 at the end of each chain of states, and else 0."""
    ends = chain_ends(A, real=True) if form == "jordan" else [A.height - 1]
    column = Matrix.column(int(i in (ends or [])) for i in range(A.height))
    return vector == (column.T if form == "observable" else column)


def gives_pulse_response(system: Ratio, form: str, A: Matrix, fixed: Matrix, free: Matrix) -> bool:
    """C, or B in the observable form. With the right poles, n samples settle it."""
    B, C = (free, fixed) if form == "observable" else (fixed, free)

    def pairs() -> list[tuple[acb, acb]]:
        output = C.ball()
        found = [(output * x)[0, 0] for x in pulse_states(A.ball(), B.ball(), A.height)]
        return list(zip(ball_samples(system, A.height + 1)[1:], found, strict=True))

    return B.shape == C.T.shape == (A.height, 1) and balls.same_values(pairs)


def is_direct_term(system: Ratio, D: Matrix) -> bool:
    """Whether it is the first sample of the response to a pulse."""
    return D.shape == (1, 1) and balls.same_values(
        lambda: [(ball_samples(system, 1)[0], D[0, 0].ball())]
    )
