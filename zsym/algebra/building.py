"""Formulas built as SymPy would build them, but without its slow searches."""

from __future__ import annotations

from functools import cmp_to_key

import sympy as sp


def whole_power(base: sp.Expr, exponent: int) -> sp.Expr:
    """baseⁿ, built without SymPy's slow search for infinite terms in a sum."""
    settled = (base.is_Symbol or base.is_Add and bool(base.free_symbols)) and exponent not in (0, 1)
    return sp.Pow(base, exponent, evaluate=not settled)


def added(terms: list[sp.Expr]) -> sp.Expr:
    """sp.Add, spared a lone term."""
    return terms[0] if len(terms) == 1 else sp.Add(*terms)


def multiplied(factors: list[sp.Expr]) -> sp.Expr:
    """sp.Mul, spared the factors 1, and a search where a number meets a symbol or a function."""
    factors = [factor for factor in factors if factor is not sp.S.One]
    scaled = len(factors) == 2 and factors[0].is_Rational and factors[0].p
    if scaled and (factors[1].is_Symbol or factors[1].is_Function):
        return sp.Mul(*factors, evaluate=False)
    return sp.Mul(*factors) if len(factors) > 1 else factors[0] if factors else sp.S.One


def term(coefficient: sp.Expr, base: sp.Expr, power: int) -> sp.Expr:
    """c·baseⁿ, with SymPy spared the products with 1."""
    if not power:
        return coefficient
    raised = base if power == 1 else whole_power(base, power)
    return multiplied([coefficient, raised])


def product(constant: sp.Expr, powers: list[tuple[sp.Expr, int]]) -> sp.Expr:
    """A constant times powers of polynomials, as sp.Mul has it, which would raise each anew."""
    factors = [base if count == 1 else whole_power(base, count) for base, count in powers]
    bases = {base for base, _ in powers if base.is_Add or base.is_Symbol}
    if len(bases) < len(powers) or all(count == 1 for _, count in powers) or constant == 0:
        return sp.Mul(constant, *factors)
    number, rest = constant.as_coeff_mul()
    ordered = sorted([*rest, *factors], key=cmp_to_key(sp.Basic.compare))
    return sp.Mul(*[number] * (number != 1), *ordered, evaluate=False)
