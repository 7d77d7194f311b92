"""The Kalman decomposition, from the response to a pulse and the zeros that its basis makes."""

from __future__ import annotations

from flint import acb, acb_mat

from zsym.algebra import balls
from zsym.algebra.matrix import Matrix
from zsym.algebra.system import StateModel
from zsym.second_route.ball_matrices import block
from zsym.second_route.statespace.matrices import fits, rank, reach, same_matrices


def _watch(model: StateModel) -> acb_mat:
    return reach(model.A.T, model.C.T).transpose()


def is_least_order(model: StateModel, order: int) -> bool:
    """Whether it is the rank of the Hankel matrix of the response to a pulse."""
    return order == rank(lambda: _watch(model) * reach(model.A, model.B))


def is_kalman_basis(model: StateModel, order: int, basis: Matrix) -> bool:
    """No input reaches the last two parts, and no output shows the second or the fourth."""
    size = model.order
    if basis.shape != model.A.shape or rank(basis.ball) < size:
        return False
    reached, seen = rank(lambda: reach(model.A, model.B)), rank(lambda: _watch(model))
    hidden = [*range(order, reached), *range(reached + seen - order, size)]

    def zeros() -> list[tuple[acb, acb]]:
        states = basis.ball().solve(reach(model.A, model.B), nonstop=True)
        outputs = _watch(model) * basis.ball()
        entries = block(states, range(reached, size), range(states.ncols())).entries()
        entries += block(outputs, range(outputs.nrows()), hidden).entries()
        return [(acb(0), entry) for entry in entries]

    return order <= min(reached, seen) and balls.same_values(zeros)


def is_minimal_part(
    model: StateModel, order: int, basis: Matrix, name: str, value: Matrix | None
) -> bool:
    """Whether A, B, C or D is the block of the first part, in that basis."""
    given: Matrix = getattr(model, name)
    to_state, from_state = name in "AB", name in "AC"
    height, width = order if to_state else given.height, order if from_state else given.width
    if value is None or not fits(value, height, width):
        return fits(value, height, width)

    def changed() -> acb_mat:
        whole = given.ball() * basis.ball() if from_state else given.ball()
        whole = basis.ball().solve(whole, nonstop=True) if to_state else whole
        return block(whole, range(height), range(width))

    return same_matrices(lambda: [(changed(), value.ball())])
