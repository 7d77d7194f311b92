"""A rebuilt signal, as the sum of the filter's responses to the single samples."""

from __future__ import annotations

import sympy as sp
from flint import acb, fmpq

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.symbols import t

_PERIODS_AT_EACH_END = 15  # each time tried costs a pass over the whole formula


def is_reconstruction(samples: list[Exact], period: Exact, method: str, signal: sp.Expr) -> bool:
    count, formula = len(samples), balls.compiled(signal)
    periods = [i for i in range(count) if min(i, count - 1 - i) < _PERIODS_AT_EACH_END]
    # Two times fix a line. Shannon's pulses overlap, so a few times between the samples suffice.
    parts = {"shannon": [fmpq(0)], "zoh": [fmpq(1, 7), fmpq(5, 7)], "foh": [fmpq(1, 7), fmpq(5, 7)]}
    times = [i + part for i in periods for part in parts[method]]
    times += [fmpq(-2, 7), count + fmpq(2, 7)]

    def expected(time: fmpq) -> acb:
        if method != "shannon" and time > count:
            return acb(0)
        return sum((x.ball() * _pulse(method, time - i) for i, x in enumerate(samples)), acb(0))

    return balls.same_values(
        lambda: [(expected(time), formula({t: period.ball() * time}, 0)) for time in times]
    )


def _pulse(method: str, age: fmpq) -> acb:
    """The response to one unit sample, so many periods after it."""
    if method == "shannon":
        return acb(age).sinc_pi()
    if 0 <= age < 1:
        return acb(1 + age if method == "foh" else 1)
    return acb(1 - age if method == "foh" and 1 <= age < 2 else 0)
