"""The samples of a signal, straight from the form in which it was given."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from flint import acb

from zsym.algebra.exact import Exact
from zsym.algebra.functions import exact, substitute
from zsym.algebra.periodic import period_of
from zsym.algebra.system import Delayed
from zsym.second_route.defining_sum import samples_of
from zsym.second_route.sampled import impulse_samples
from zsym.second_route.transforms.series import StandIns, with_values


@dataclass(frozen=True)
class InIndex:
    """A formula for sample number `index`."""

    expr: sp.Expr
    index: sp.Symbol

    @cached_property
    def starts(self) -> list[Exact]:
        """Where its steps and pulses stand, in samples."""
        found = []
        for switch in self.expr.atoms(sp.Heaviside, sp.KroneckerDelta):
            first, *others = switch.args
            line = first if isinstance(switch, sp.Heaviside) else first - others[0]
            if line.has(self.index) and not line.has(sp.Mod):
                at_0, at_1 = (exact(line.xreplace({self.index: sp.S(i)})) for i in (0, 1))
                found += [at_0 / (at_0 - at_1)] if at_0 != at_1 else []
        return found

    def reach(self, values: StandIns) -> int:
        """The sample by which every part of the signal has shown itself."""
        return _latest(self.starts, values) + period_of(self.expr, self.index)

    def samples(self, count: int, values: StandIns) -> list[acb]:
        return list(map(samples_of(self.expr.xreplace(values), self.index), range(count)))


@dataclass(frozen=True)
class InLaplace:
    """A function of s, sampled by the matrix exponential."""

    terms: Delayed
    period: Exact

    @cached_property
    def starts(self) -> list[Exact]:
        return [delay / self.period for delay, _ in self.terms if delay]

    def reach(self, values: StandIns) -> int:
        return _latest(self.starts, values) + max(ratio.den.degree for _, ratio in self.terms)

    def samples(self, count: int, values: StandIns, advance: Exact | None = None) -> list[acb]:
        """With `advance`, the delays are whole periods and the samples are taken so much later."""
        terms = [
            (substitute(delay, values) if values else delay, with_values(ratio, values))
            for delay, ratio in self.terms
        ]
        shifts = None if advance is None else [(d / self.period, advance) for d, _ in terms]
        return list(map(impulse_samples(terms, self.period, {}, shifts), range(count)))


GivenSignal = InIndex | InLaplace


def delay_symbols(signal: GivenSignal) -> set[sp.Symbol]:
    return {symbol for start in signal.starts for symbol in start.symbols}


def _latest(starts: list[Exact], values: StandIns) -> int:
    return max([0, *(int(float(substitute(x, values) if values else x)) for x in starts)])
