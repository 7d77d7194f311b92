"""A stable plant's step response, walked along by powers of one matrix exponential."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import log2

from flint import arb, arb_mat

from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import numeric_roots
from zsym.algebra.system import StateModel

_FINEST = 30  # a tick is 2⁻³⁰ of the shortest time constant
_STRIDE = 0.5  # in radians of the fastest mode that has not died out


class StepWalk:
    """Times are counted in ticks. It works at the precision at which it was made."""

    def __init__(self, plant: Ratio) -> None:
        model, self._poles = StateModel.controllable_form(plant), numeric_roots(plant.den)
        self.tick = 2.0**-_FINEST / max(map(abs, self._poles))
        A, output = model.A.ball().real, model.C.ball().real / plant(0).ball().real
        self._error, self._slope = output, output * A
        self._start = arb_mat(model.order, 1)  # the state less its final value
        self._start[0, 0] = -1 / plant.den[0].ball().real
        self._leaps = [(A * arb(self.tick)).exp().mid()]

    def error(self, state: arb_mat) -> float:
        """y/y(∞) − 1."""
        return float((self._error * state)[0, 0])

    def strides(self, time: float) -> Iterator[tuple[int, arb_mat, int]]:
        """From this time until all modes are gone: ticks, state, and the next stride's power."""
        ticks, state = round(time / self.tick), self._start
        for power in range(ticks.bit_length()):
            state = self._leap(state, power) if ticks >> power & 1 else state
        gone = -(20 + 2 * len(self._poles)) / self.tick
        while True:
            alive = [abs(pole) for pole in self._poles if pole.real * ticks > gone]
            power = int(log2(_STRIDE / max(alive) / self.tick)) if alive else 0
            yield ticks, state, power
            if not alive:
                return
            ticks, state = ticks + 2**power, self._leap(state, power)

    def first_at(self, level: float) -> float:
        """The time at which the response first reaches this part of its final value."""

        def is_below(state: arb_mat) -> bool:
            return self.error(state) < level - 1

        def is_rising(state: arb_mat) -> bool:
            return bool((self._slope * state)[0, 0] > 0)

        for ticks, state, power in self.strides(0):
            if not is_below(state):
                return ticks * self.tick
            after = self._leap(state, power)
            if not is_below(after):
                return (ticks + self._last(state, power, is_below)[0]) * self.tick
            if is_rising(state) and not is_rising(after):  # a peak may reach it between the two
                further, last = self._last(state, power, lambda x: is_below(x) and is_rising(x))
                if not is_below(self._leap(last, 0)):
                    return (ticks + further) * self.tick
        return float("inf")

    def _last(
        self, state: arb_mat, power: int, holds: Callable[[arb_mat], bool]
    ) -> tuple[int, arb_mat]:
        """By bisection, the last tick of a stride at which something holds, and the state there."""
        ticks = 0
        for smaller in reversed(range(power)):
            if holds(later := self._leap(state, smaller)):
                ticks, state = ticks + 2**smaller, later
        return ticks, state

    def _leap(self, state: arb_mat, power: int) -> arb_mat:
        while len(self._leaps) <= power:
            self._leaps.append((self._leaps[-1] * self._leaps[-1]).mid())
        return (self._leaps[power] * state).mid()
