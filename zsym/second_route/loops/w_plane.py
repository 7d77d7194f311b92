"""The w-plane, by the map back."""

from __future__ import annotations

from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.symbols import w
from zsym.second_route.numerically import agree_at_probe


def maps_back(system: Ratio, period: Exact, image: Ratio) -> bool:
    return image.var == w and agree_at_probe(
        system.ball, lambda z: image.ball(2 * (z - 1) / (z + 1) / period.ball())
    )
