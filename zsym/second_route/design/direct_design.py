"""A controller in a loop with unity feedback."""

from __future__ import annotations

from zsym.algebra.ratio import Ratio
from zsym.second_route.numerically import agree_at_probe


def closes_to(plant: Ratio, closed: Ratio, controller: Ratio) -> bool:
    """The output y = M must be what controller and plant make of the error 1 − y."""
    return agree_at_probe(
        closed.ball, lambda x: plant.ball(x) * controller.ball(x) * (1 - closed.ball(x))
    )


def is_closed_loop(plant: Ratio, controller: Ratio, closed: Ratio) -> bool:
    return closes_to(plant, closed, controller)
