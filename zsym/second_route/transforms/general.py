"""The defining sum for signals with sums or unknown signals, and transforms that are no ratios."""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any

import sympy as sp
from flint import acb, arb, ctx
from sympy.core.function import AppliedUndef

from zsym.algebra import balls
from zsym.algebra.symbols import step, z
from zsym.second_route.defining_sum import STAND_IN_DELAY, sums_to
from zsym.second_route.transforms.series import SPARE_SAMPLES

_SHIFTED = (AppliedUndef, sp.Heaviside, sp.KroneckerDelta)
_FASTEST_GROWTH = 1e100


def value_at(expr: sp.Expr, values: dict[sp.Symbol, Any]) -> acb:
    """The value, with sums added up. A term that has none, as 1/k at 0, counts as 0."""
    if isinstance(expr, sp.Sum):
        i, *ends = expr.limits[0]
        low, high = (int(end.xreplace(values)) for end in ends)
        return sum((value_at(expr.function, values | {i: m}) for m in range(low, high + 1)), acb(0))
    if expr.is_Add:
        return sum((value_at(term, values) for term in expr.args), acb(0))
    if expr.is_Mul:
        return prod((value_at(factor, values) for factor in expr.args), start=acb(1))
    value = balls.evaluate(expr, values)
    return value if value.is_finite() else acb(0)


def with_test_signals(expr: sp.Expr, names: dict[str, str]) -> sp.Expr:
    """Each unknown signal, and the transform that `names` gives it, replaced by a known one."""
    for number, (signal, transform) in enumerate(sorted(names.items())):
        a, b = sp.Rational(1, 2 + number), sp.Rational(-1, 3 + number)
        expr = expr.replace(
            sp.Function(signal), lambda x, a=a, b=b: (a**x + 2 * b**x + 3) * step(x)
        )
        expr = expr.replace(
            sp.Function(transform),
            lambda x, a=a, b=b: x / (x - a) + 2 * x / (x - b) + 3 * x / (x - 1),
        )
    return expr.replace(
        lambda part: isinstance(part, sp.Derivative), lambda part: part.doit(deep=False)
    )


def stand_ins_for(signal: sp.Expr, index: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
    """Whole numbers for the symbols by which parts of a signal are shifted."""
    counters = {index, *(total.limits[0][0] for total in signal.atoms(sp.Sum))}
    shifts = {x for part in signal.atoms(*_SHIFTED) for x in part.free_symbols} - counters
    least = STAND_IN_DELAY + _largest_shift(signal)
    return {x: sp.S(least + i) for i, x in enumerate(sorted(shifts, key=str, reverse=True))}


def _largest_shift(signal: sp.Expr) -> int:
    places = [x for part in signal.atoms(*_SHIFTED, sp.factorial) for x in part.args]
    places += [power.base for power in signal.atoms(sp.Pow) if power.exp == -1]
    return max((abs(int(place.as_coeff_Add()[0])) for place in places), default=0)


def is_defining_sum(signal: sp.Expr, index: sp.Symbol, transform: sp.Expr, reach: int = 0) -> bool:
    """Whether the transform is Σ f(k) z⁻ᵏ, looking at least as far as the sample `reach`."""
    span = max(reach, _largest_shift(signal)) + SPARE_SAMPLES
    growth, scale = _growth(lambda i: value_at(signal, {index: i}), span)

    def claimed(point: acb) -> acb:
        with balls.precision(3 * ctx.prec):  # an advance cancels the first terms of the series
            return value_at(transform, {z: point.mid()}) * scale

    return sums_to(claimed, lambda i: value_at(signal, {index: i}) * scale, span, growth)


def _growth(sample: Callable[[int], acb], span: int) -> tuple[float, arb]:
    """A bound on the samples' rate of growth, and a factor that gives the first one weight 1."""
    with balls.precision(256):
        sizes = [(i, size) for i in range(span + 1) if (size := sample(i).abs_lower()) > 0]
        if not sizes:
            return 4, arb(1)
        (first, start), *later = sizes
        rates = [float((size / start).root(i - first)) for i, size in later]
        growth = min(2 + 2 * max(rates, default=1), _FASTEST_GROWTH)
        return growth, (arb(growth) ** first / start).mid()
