"""How large an expression would grow, known before it is expanded."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import comb, prod

import sympy as sp

from zsym import limits
from zsym.algebra.balls import evaluate


def require_modest(expr: sp.Basic) -> None:
    """Refuse an expression whose degree or expansion is beyond the limits."""
    _extent(expr)


def _extent(expr: sp.Basic) -> tuple[int, Counter[sp.Basic]]:
    """A bound on the number of terms, and on the degree in each symbol or function."""
    if expr.is_number:  # constants are not multiplied out
        return 1, Counter()
    inner = [_extent(argument) for argument in expr.args]
    degrees: Counter[sp.Basic] = Counter()
    if expr.is_Add:
        terms = sum(count for count, _ in inner)
        for _, part in inner:
            degrees |= part
    elif expr.is_Mul:
        terms = prod(count for count, _ in inner)
        for _, part in inner:
            degrees += part
    elif expr.is_Pow and expr.exp.is_Rational:
        power = max(abs(expr.exp.p) // expr.exp.q, 1)
        limits.require(power * max(inner[0][1].values(), default=1), limits.DEGREE, "The degree")
        terms = comb(inner[0][0] + power - 1, power)
        degrees.update({atom: degree * power for atom, degree in inner[0][1].items()})
    else:
        return 1, Counter({expr: 1})
    terms = min(terms, prod(degree + 1 for degree in degrees.values()))
    limits.require(terms, limits.TERMS, "The number of terms after multiplying out")
    return terms, degrees


def require_modest_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """Refuse a power before SymPy computes it."""
    if exponent is sp.S.NegativeOne:
        return
    parts = exponent.as_coeff_Add(rational=True)[0], exponent.as_coeff_Mul(rational=True)[0]
    size = max(Fraction(abs(part.p), part.q) for part in parts)
    if exponent.is_Rational and base.free_symbols:
        limits.require(size, limits.DEGREE, "The degree")
    limits.require(size, limits.EXPONENT, "An exponent")
    if not exponent.free_symbols and not exponent.is_Rational and exponent.is_number:
        limits.require(float(abs(evaluate(exponent))), limits.EXPONENT, "An exponent")
    if not base.is_Add or not base.free_symbols:
        bits = sum(abs(r.p).bit_length() + r.q.bit_length() - 1 for r in base.atoms(sp.Rational))
        limits.require(bits * size * 0.3, 3 * limits.DIGITS, "The number of digits of a power")
