"""The solution of a difference equation, against the equation run sample by sample."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from flint import acb

from zsym.algebra import balls
from zsym.algebra.decomposition import without_cases
from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.sequence import Sequence
from zsym.algebra.system import Equation
from zsym.second_route.numerically import formula_matches
from zsym.second_route.transforms.series import expands_into, settling_count
from zsym.second_route.transforms.signals import GivenSignal, InIndex


@dataclass(frozen=True)
class Recursion:
    """An equation, its input, and as many successive values as its order."""

    equation: Equation
    drive: GivenSignal | None
    initial: dict[int, Exact]

    @property
    def unforced(self) -> Recursion:
        return Recursion(replace(self.equation, inputs={}, forcing=sp.S.Zero), None, self.initial)

    @property
    def from_rest(self) -> Recursion:
        return replace(self, initial=dict.fromkeys(self.initial, ZERO))

    @cached_property
    def forcing(self) -> InIndex:
        index = self.equation.index
        return InIndex(without_cases(self.equation.forcing, index), index)

    @property
    def reach(self) -> int:
        """The sample by which everything that drives the output has shown in it."""
        shifts = [*self.equation.outputs, *self.equation.inputs]
        latest = max(self.forcing.reach({}), self.drive.reach({}) if self.drive else 0)
        return latest + max(max(shifts), 0) - min(shifts)

    def run(self, count: int, followed: list[acb] | None = None) -> list[acb]:
        """The first samples. With `followed`, each comes from those values of the earlier ones."""
        equation = self.equation
        low, high = min(equation.outputs), max(equation.outputs)
        outputs = {shift: c.ball() for shift, c in equation.outputs.items()}
        known = {i: value.ball() for i, value in self.initial.items()}
        found, first = dict(known), min(known, default=0)
        needed = max(count, first) - low + max(equation.inputs, default=0) + 1
        inputs = self.drive.samples(max(needed, 0), {}) if self.drive else []
        for i in [*range(first - 1, -1, -1), *range(max(known, default=-1) + 1, count)]:
            own = low if i < first else high
            at = i - own
            value = balls.evaluate(self.forcing.expr, {equation.index: at})
            value += sum(
                c.ball() * inputs[at + j] for j, c in equation.inputs.items() if at + j >= 0
            )
            value -= sum(c * known[at + j] for j, c in outputs.items() if j != own)
            found[i] = value / outputs[own]
            known[i] = followed[i] if followed and 0 <= i < count else found[i]
        return [found[i] for i in range(count)]


def is_solution(recursion: Recursion, sequence: Sequence) -> bool:
    count = settling_count(sequence, recursion.reach)
    return formula_matches(sequence.expr, sequence.var, lambda: recursion.run(count))


def is_transform_of_solution(recursion: Recursion, transform: Ratio) -> bool:
    count = settling_count(transform, recursion.reach)
    return expands_into(transform, lambda: recursion.run(count))


def satisfy_equation(recursion: Recursion, count: int, samples: list[Exact]) -> bool:
    def pairs() -> list[tuple[acb, acb]]:
        claimed = [x.ball() for x in samples]
        return list(zip(claimed, recursion.run(count, claimed), strict=True))

    return len(samples) == count and balls.same_values(pairs)
