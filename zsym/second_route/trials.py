"""Values for the symbols that are spread widely, and meet only the assumptions on signs."""

from __future__ import annotations

import random
from collections.abc import Iterable

import sympy as sp
from flint import fmpq

from zsym import scope
from zsym.algebra import balls

Trial = dict[sp.Symbol, fmpq]
_REACHES = (1, 3, fmpq(1, 10), 1, 30)


def trials(symbols: Iterable[sp.Symbol], count: int) -> list[Trial]:
    """At most so many. They are of both signs, small and large, and the same in every run."""
    rng, here, found = random.Random(0), scope.current(), []
    ordered = sorted(symbols, key=str)
    for i in range(count):
        trial = {}
        for symbol in ordered:
            size = fmpq(rng.randint(20, 1000), 1009) * _REACHES[i % len(_REACHES)]
            trial[symbol] = size if symbol in here.positive else size * rng.choice((1, -1))
        if is_allowed(trial):
            found.append(trial)
    return found


def is_allowed(trial: Trial) -> bool:
    here = scope.current()
    with balls.precision(256):
        signs = (balls.evaluate(formula, trial).real > 0 for formula in here.above_zero)
        return all(signs) and all(trial[x] > 0 for x in here.positive & trial.keys())
