"""A model in other coordinates, multiplied back with no inverse."""

from __future__ import annotations

from zsym.algebra.matrix import Matrix
from zsym.second_route.statespace.matrices import fits, same_matrices


def is_changed(
    given: Matrix, left: Matrix | None, right: Matrix | None, value: Matrix | None
) -> bool:
    """Whether left·value = given·right, where None is the identity."""
    if value is None or not fits(value, *given.shape):
        return fits(value, *given.shape)
    return same_matrices(
        lambda: [
            (
                value.ball() if left is None else left.ball() * value.ball(),
                given.ball() if right is None else given.ball() * right.ball(),
            )
        ]
    )
