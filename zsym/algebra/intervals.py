"""Bounds on a real function over an interval, which may be wide or without end.

A ball cannot hold [1, ∞), and loses the sign of eˣ over a wide range; a pair of ends does neither.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from zsym.algebra import balls
from zsym.errors import ZsymError


class Nowhere(Exception):
    """The function has no real value anywhere on the interval."""


@dataclass(frozen=True)
class Bounds:
    """`smooth`: the function is defined all over the interval, with no jump, kink or pole."""

    low: float
    high: float
    smooth: bool = True

    @property
    def sign(self) -> int:
        """0 where the function may vanish."""
        return (self.low > 0) - (self.high < 0)


_ANY = Bounds(-math.inf, math.inf, False)
# Each rises over its domain, whose ends follow it.
_RISING: dict[type, tuple[Callable[[float], float], float, float]] = {
    sp.exp: (math.exp, -math.inf, math.inf),
    sp.sinh: (math.sinh, -math.inf, math.inf),
    sp.tanh: (math.tanh, -math.inf, math.inf),
    sp.atan: (math.atan, -math.inf, math.inf),
    sp.asinh: (math.asinh, -math.inf, math.inf),
    sp.log: (lambda x: math.log(x) if x else -math.inf, 0, math.inf),
    sp.asin: (math.asin, -1, 1),
    sp.acosh: (math.acosh, 1, math.inf),
    sp.atanh: (lambda x: math.atanh(x) if abs(x) < 1 else x * math.inf, -1, 1),
}
_STAIRS: dict[type, Callable[[float], float]] = {
    sp.sign: lambda x: (x > 0) - (x < 0),
    sp.Heaviside: lambda x: (x > 0) + (x == 0) / 2,
    sp.floor: lambda x: math.floor(x) if math.isfinite(x) else x,
    sp.ceiling: lambda x: math.ceil(x) if math.isfinite(x) else x,
}


def enclosure(expr: sp.Expr) -> Callable[[Bounds], Bounds]:
    """For an expression in one symbol: bounds on its real values, from bounds on the symbol."""
    if expr.is_Symbol:
        return lambda x: x
    if not expr.free_symbols:
        value = balls.accurate(expr)
        if not value.imag.contains(0):
            raise ZsymError("An equation with complex numbers cannot be searched for real roots.")
        constant = _outward(float(value.real), float(value.real), True)
        return lambda x: constant
    if expr.is_Pow and expr.exp.free_symbols:
        return enclosure(sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
    rule, arguments = _rule(expr)
    parts = [enclosure(argument) for argument in arguments]
    return lambda x: rule(*[part(x) for part in parts])


def _rule(expr: sp.Expr) -> tuple[Callable[..., Bounds], tuple[sp.Expr, ...]]:
    kind, first = expr.func, expr.args[:1]
    if kind in _PAIRWISE:
        return lambda *xs: reduce(_PAIRWISE[kind], xs), expr.args
    if expr.is_Pow:
        power, whole = float(expr.exp), bool(expr.exp.is_Integer)
        return lambda x: _power(x, power, whole), first
    if kind in _RISING:
        return lambda x: _rising(x, *_RISING[kind]), first
    if kind in _STAIRS:
        return lambda x: _stairs(x, _STAIRS[kind]), first
    if kind in _OTHERS:
        return _OTHERS[kind], first
    raise ZsymError(f"An equation with {kind.__name__} in it cannot be searched for roots.")


def _outward(low: float, high: float, smooth: bool) -> Bounds:
    """Wide enough for the round-off of one operation, overflow and underflow included."""
    low, high = min(low, 1e308), max(high, -1e308)
    return Bounds(low - 4 * math.ulp(low), high + 4 * math.ulp(high), smooth)


def _keeping_sign(low: float, high: float, smooth: bool) -> Bounds:
    """Round-off never takes a product or a power across 0."""
    wide = _outward(low, high, smooth)
    return Bounds(
        max(wide.low, 0.0) if math.copysign(1, low) > 0 else wide.low,
        min(wide.high, -0.0) if math.copysign(1, high) < 0 else wide.high,
        smooth,
    )


def _times(a: Bounds, b: Bounds) -> Bounds:
    ends = [
        x * y if x and y else math.copysign(0, x) * math.copysign(1, y)
        for x in (a.low, a.high)
        for y in (b.low, b.high)
    ]
    ends.sort(key=lambda end: (end, math.copysign(1, end)))
    return _keeping_sign(ends[0], ends[-1], a.smooth and b.smooth)


def _size(x: Bounds) -> Bounds:
    ends = abs(x.low), abs(x.high)
    return Bounds(min(ends) if x.sign else 0.0, max(ends), x.smooth and bool(x.sign))


def _rising(x: Bounds, function: Callable[[float], float], start: float, end: float) -> Bounds:
    if x.high < start or x.low > end:
        raise Nowhere

    def value(at: float) -> float:
        try:
            return function(at)
        except OverflowError:
            return math.copysign(math.inf, at)

    inside = (start < x.low or start == -math.inf) and (x.high < end or end == math.inf)
    return _keeping_sign(value(max(x.low, start)), value(min(x.high, end)), x.smooth and inside)


def _power(x: Bounds, power: float, whole: bool) -> Bounds:
    if power < 0:
        below = _power(x, -power, whole)
        if below.sign:
            return _keeping_sign(1 / below.high, 1 / below.low, below.smooth)
        if below.low == 0 < below.high:
            return Bounds(_outward(1 / below.high, 0, False).low, math.inf, False)
        return _ANY
    if whole and not power % 2:
        x = Bounds(_size(x).low, _size(x).high, x.smooth)
    # A rounded exponent is felt in proportion to the logarithm of the base.
    slack = Bounds(1, 1) if whole else Bounds(1 - 1e-12, 1 + 1e-12)
    return _times(slack, _rising(x, lambda at: at**power, -math.inf if whole else 0, math.inf))


def _stairs(x: Bounds, function: Callable[[float], float]) -> Bounds:
    low, high = function(x.low), function(x.high)
    if low == high and x.low < x.high:
        return Bounds(low, high, x.smooth)
    return Bounds(min(low, 0) if low == 0.5 else low, max(high, 1) if high == 0.5 else high, False)


def _wave(x: Bounds, function: Callable[[float], float], peak: float) -> Bounds:
    if not x.high - x.low < math.tau or abs(x.low) > 1e9:
        return Bounds(-1, 1, x.smooth)

    def passes(angle: float) -> bool:
        first, last = ((end - angle) / math.tau for end in (x.low, x.high))
        return math.floor(last + 1e-6) >= first - 1e-6

    ends = function(x.low), function(x.high)
    low, high = -1 if passes(peak + math.pi) else min(ends), 1 if passes(peak) else max(ends)
    return _outward(low, high, x.smooth)


def _plus(a: Bounds, b: Bounds) -> Bounds:
    return _outward(a.low + b.low, a.high + b.high, a.smooth and b.smooth)


def _larger(a: Bounds, b: Bounds) -> Bounds:
    apart = a.high < b.low or b.high < a.low
    return Bounds(max(a.low, b.low), max(a.high, b.high), a.smooth and b.smooth and apart)


def _negated(x: Bounds) -> Bounds:
    return Bounds(-x.high, -x.low, x.smooth)


def _cosh(x: Bounds) -> Bounds:
    return _rising(Bounds(_size(x).low, _size(x).high, x.smooth), math.cosh, -math.inf, math.inf)


_PAIRWISE: dict[type, Callable[[Bounds, Bounds], Bounds]] = {
    sp.Add: _plus,
    sp.Mul: _times,
    sp.Max: _larger,
    sp.Min: lambda a, b: _negated(_larger(_negated(a), _negated(b))),
}
_OTHERS: dict[type, Callable[[Bounds], Bounds]] = {
    sp.Abs: _size,
    sp.cosh: _cosh,
    sp.sin: lambda x: _wave(x, math.sin, math.pi / 2),
    sp.cos: lambda x: _wave(x, math.cos, 0),
    sp.acos: lambda x: _rising(_negated(x), lambda at: math.acos(-at), -1, 1),
}
