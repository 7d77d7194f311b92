"""A convolution in closed form, against the sum over the two signals' own samples."""

from __future__ import annotations

from flint import acb, acb_poly

from zsym.algebra.sequence import Sequence
from zsym.second_route.numerically import formula_matches
from zsym.second_route.transforms.series import settling_count
from zsym.second_route.transforms.signals import GivenSignal


def is_convolution(first: GivenSignal, second: GivenSignal, sequence: Sequence) -> bool:
    count = settling_count(sequence, first.reach({}) + second.reach({}))

    def sums() -> list[acb]:
        product = acb_poly(first.samples(count, {})) * acb_poly(second.samples(count, {}))
        return [product[i] for i in range(count)]

    return formula_matches(sequence.expr, sequence.var, sums)
