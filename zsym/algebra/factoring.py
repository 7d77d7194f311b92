"""Factors and common divisors of polynomials, through FLINT."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import sympy as sp
from flint import fmpq_mpoly

from zsym import limits
from zsym.algebra import balls
from zsym.algebra.exact import ONE, ZERO, Exact, common_ring
from zsym.algebra.functions import is_real, square_root_in_field
from zsym.algebra.poly import Poly
from zsym.algebra.ring import Ring, context

Factors = list[tuple[Poly, int]]


def common_denominator(values: list[Exact] | tuple[Exact, ...]) -> Exact:
    """The least multiplier that clears every denominator other than a rational number."""
    multiplier = ONE
    for value in values:
        if value.ring is not None and not value.bottom.is_one():
            multiplier *= (value * multiplier).denominator
    return multiplier


def common_factor(values: list[Exact] | tuple[Exact, ...]) -> Exact:
    """The greatest common divisor, up to a rational number, of values with no denominator."""
    present = [value for value in values if value]
    if not present or any(value.ring is None for value in present):
        return ONE
    ring = common_ring(present)
    divisor = ring.context.constant(0)
    for value in present:
        divisor = divisor.gcd(value.lifted(ring)[0])
    return Exact.fraction(divisor, ring.one, ring)


def _multivariate(poly: Poly, ring: Ring) -> fmpq_mpoly:
    """A multiple of the polynomial, with its variable as one more generator."""
    cleared = poly * common_denominator(poly.rising)
    terms = {}
    for power, coefficient in enumerate(cleared.rising):
        top, _ = coefficient.lifted(ring)
        terms.update({(power, *powers): c for powers, c in top.terms()})
    return context(len(ring.generators) + 1).from_dict(terms)


def _univariate(poly: fmpq_mpoly, ring: Ring, var: sp.Expr) -> Poly:
    groups: dict[int, dict[Any, Any]] = defaultdict(dict)
    for (power, *powers), coefficient in poly.terms():
        groups[int(power)][tuple(powers)] = coefficient
    rising = (ring.context.from_dict(groups[i]) for i in range(max(groups) + 1))
    return Poly((Exact.fraction(c, ring.one, ring) for c in rising), var)


def _is_free(ring: Ring, *polys: Poly) -> bool:
    """Whether no relation holds between the generators that occur."""
    used = {g for poly in polys for c in poly.rising for g in c.generators}
    return not ring.hidden_relations and all(g.square is None for g in used)


def factors(poly: Poly) -> Factors:
    """The monic irreducible factors with their multiplicities; complex pairs stay together."""
    if poly.factored is None:
        found: Factors = []
        if poly.lowest:
            found.append((Poly.monomial(1, poly.var), poly.lowest))
        for part in poly.parts or (poly,):
            core = Poly(part.rising[part.lowest :], poly.var)
            fresh = factors(part) if part is not poly and not part.lowest else _split(core)
            _merge(found, fresh)
        poly.factored = found
    return poly.factored


def _merge(found: Factors, fresh: Factors) -> None:
    for factor, count in fresh:
        for i, (known, earlier) in enumerate(found):
            if known.degree == factor.degree and known == factor:
                found[i] = (known, earlier + count)
                break
        else:
            found.append((factor, count))


def _split(poly: Poly) -> Factors:
    if poly.degree < 2:
        return [(poly.monic(), 1)] if poly.degree == 1 else []
    if poly.is_rational:
        pieces = poly.flint().factor()[1]
        return [(Poly(map(Exact, f.coeffs()), poly.var).monic(), int(m)) for f, m in pieces]
    limits.require(poly.degree, limits.FACTOR_DEGREE, "The degree of a symbolic polynomial")
    ring = common_ring(poly.rising)
    found: Factors = []
    for piece, count in _multivariate(poly, ring).factor()[1]:
        factor = _univariate(piece, ring, poly.var).monic()
        if factor.degree > 0:
            _merge(found, [(f, m * int(count)) for f, m in _split_further(factor)])
    return found


def _split_further(poly: Poly) -> Factors:
    """Factors that only the relations between the generators reveal."""
    if poly.degree == 1 or poly.is_rational:
        return [(poly, 1)]
    if poly.degree == 2:
        middle = -poly[1] / 2
        discriminant = middle**2 - poly[0]
        if not discriminant:
            return [(Poly([-middle, 1], poly.var), 2)]
        gap = square_root_in_field(discriminant)
        if gap is None or not (is_real(gap) and is_real(middle)):
            return [(poly, 1)]
        return [(Poly([-middle + side * gap, 1], poly.var), 1) for side in (1, -1)]
    ring = common_ring(poly.rising)
    if _is_free(ring, poly):
        return [(poly, 1)]
    for candidate in _candidate_divisors(poly, ring):
        divisor = _euclid(poly, candidate)
        if 0 < divisor.degree < poly.degree:
            return factors(divisor * (poly // divisor))
    return [(poly, 1)]


def _candidate_divisors(poly: Poly, ring: Ring) -> list[Poly]:
    unit_roots = [Poly([side, 1], poly.var) for side in (-1, 1)]
    if ring.hidden_relations:
        return unit_roots + [poly.derivative()] * _may_repeat(poly)
    norm = poly
    for index in ring.quadratic:
        if any(c.lifted(ring)[0].degrees()[index] > 0 for c in norm.rising):
            halves = (c.lifted(ring) for c in norm.rising)
            norm *= Poly(
                (Exact.fraction(ring.flip(a, index), b, ring) for a, b in halves), poly.var
            )
    pieces = _split(Poly(norm.rising, poly.var)) if norm.degree <= 48 else []
    return [factor for factor, _ in pieces if factor.degree < norm.degree] + [poly.derivative()]


def _may_repeat(poly: Poly) -> bool:
    with balls.precision(256):
        return not balls.isolated_roots([c.ball() for c in poly.falling])[0].is_finite()


def _euclid(first: Poly, second: Poly) -> Poly:
    while second:
        first, second = second, (first % second).monic()
    return first.monic()


def gcd(first: Poly, second: Poly) -> Poly:
    """The monic greatest common divisor."""
    if not first or not second:
        return (first or second).monic()
    if min(first.degree, second.degree) == 0:
        return Poly([1], first.var)
    if first.is_rational and second.is_rational:
        return Poly(map(Exact, first.flint().gcd(second.flint()).coeffs()), first.var)
    ring = common_ring(first.rising + second.rising)
    if _is_free(ring, first, second):
        divisor = _multivariate(first, ring).gcd(_multivariate(second, ring))
        return _univariate(divisor, ring, first.var).monic()
    if not second.parts and (first.parts or first.degree < second.degree):
        first, second = second, first
    shared = []
    for factor, count in factors(second):
        for _ in range(count):
            quotient, remainder = divmod(first, factor)
            if remainder:
                # A complex pair may share one of its two roots with a complex polynomial.
                if factor.degree == 2 and remainder.degree == 1 and not factor % remainder:
                    shared.append(remainder.monic())
                break
            shared.append(factor)
            first = quotient
    return Poly.product(shared, first.var)


def without(poly: Poly, divisor: Poly) -> Poly:
    """The polynomial divided by one of its divisors, keeping its known parts."""
    if divisor.degree < 1 or not poly.parts:
        return poly // divisor
    kept, scale = [], poly.lead / divisor.lead
    for part in poly.parts:
        shared = gcd(part, divisor)
        divisor //= shared
        kept.append((part // shared).monic())
    return Poly.product(kept, poly.var) // divisor.monic() * scale


def multiplicity(poly: Poly, root: Exact | int) -> int:
    """How often a root occurs."""
    count = 0
    while poly and not poly(root):
        poly, count = poly.derivative(), count + 1
    return count


def coefficients_in(value: Exact, variable: Exact, var: sp.Expr) -> tuple[Poly, Poly]:
    """Numerator and denominator of a value, as polynomials in one of its generators."""
    ring = common_ring((value, variable))
    index = ring.variables.index(variable.lifted(ring)[0])

    def collected(poly: fmpq_mpoly) -> Poly:
        rising = [ZERO] * (int(poly.degrees()[index]) + 1)
        for powers, c in poly.terms():
            rest = [0 if i == index else power for i, power in enumerate(powers)]
            rising[powers[index]] += Exact.fraction(ring.context.term(c, rest), ring.one, ring)
        return Poly(rising, var)

    top, bottom = value.lifted(ring)
    return collected(top), collected(bottom)
