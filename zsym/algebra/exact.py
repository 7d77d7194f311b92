"""An exact number or symbolic value: a fraction of two polynomials in a ring's generators."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy as sp
from flint import acb, ctx, fmpq, fmpq_mpoly

from zsym import scope
from zsym.algebra import balls
from zsym.algebra.building import whole_power
from zsym.algebra.ring import Generator, Ring, exponential_expr, join, ring_of
from zsym.errors import ZsymError

_MOST_NODES = 1000


class DivisionByZero(ZsymError):
    """A denominator vanishes."""

    def __init__(self, message: str = "A denominator is zero, so the value is undefined.") -> None:
        super().__init__(message)


class Exact:
    """A value in lowest terms, whose denominator is monic and free of sines and roots.

    A rational number has no ring and is held as one `fmpq` in `top`.
    """

    __slots__ = ("_ball", "_expr", "_used", "_zero", "bottom", "ring", "top")

    def __init__(self, top: Any, bottom: Any = None, ring: Ring | None = None) -> None:
        if ring is None and type(top) is not fmpq:
            top = fmpq(top.numerator, top.denominator)
        self.top, self.bottom, self.ring = top, bottom, ring
        self._expr: sp.Expr | None = None
        self._zero: bool | None = None
        self._used: list[Generator] | None = None
        self._ball: tuple[tuple[int, int], acb] | None = None

    @staticmethod
    def generator(generator: Generator) -> Exact:
        inner = generator.square.ring if generator.square is not None else None
        ring = ring_of((generator, *(inner.generators if inner else ())))
        return Exact(ring.variables[ring.generators.index(generator)], ring.one, ring)

    @staticmethod
    def fraction(top: fmpq_mpoly, bottom: fmpq_mpoly, ring: Ring) -> Exact:
        """top/bottom in normal form."""
        if ring.quadratic:
            top, bottom = ring.reduce(top), ring.reduce(bottom)
            for index in ring.quadratic:
                if bottom.degrees()[index] > 0:
                    partner = ring.flip(bottom, index)
                    top, bottom = ring.reduce(top * partner), ring.reduce(bottom * partner)
        if bottom.is_zero():
            raise DivisionByZero
        if not bottom.is_constant():
            common = top.gcd(bottom)
            if not common.is_one():
                top, bottom = top / common, bottom / common
        if not bottom.is_one():
            lead = bottom.leading_coefficient()
            top, bottom = top / lead, bottom / lead
        if top.is_constant() and bottom.is_one():
            return Exact(top.leading_coefficient() if top else fmpq(0))
        return Exact(top, bottom, ring)

    def lifted(self, ring: Ring) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Numerator and denominator in a ring that holds this value's."""
        if self.ring is ring:
            return self.top, self.bottom
        if self.ring is None:
            return ring.context.constant(self.top), ring.one
        bottom = ring.one if self.bottom.is_one() else ring.lift(self.bottom, self.ring)
        return ring.lift(self.top, self.ring), bottom

    def __add__(self, other: Exact | int | Fraction) -> Exact:
        if type(other) is not Exact:
            if not isinstance(other, int | Fraction):
                return NotImplemented
            other = Exact(other)
        if other.ring is None:
            if self.ring is None:
                return Exact(self.top + other.top)
            return (
                Exact(self.top + self.bottom * other.top, self.bottom, self.ring)
                if other.top
                else self
            )
        if self.ring is None:
            return other + self
        ring = common_ring((self, other))
        (a, b), (c, d) = self.lifted(ring), other.lifted(ring)
        if b == d:
            return Exact.fraction(a + c, b, ring)
        shared = b.gcd(d)
        return Exact.fraction(a * (d / shared) + c * (b / shared), b * (d / shared), ring)

    def __mul__(self, other: Exact | int | Fraction) -> Exact:
        if type(other) is not Exact:
            if not isinstance(other, int | Fraction):
                return NotImplemented
            other = Exact(other)
        if other.ring is None:
            if other.top == 1:
                return self
            if self.ring is None:
                return Exact(self.top * other.top)
            return Exact(self.top * other.top, self.bottom, self.ring) if other.top else ZERO
        if self.ring is None:
            return other * self
        ring = common_ring((self, other))
        (a, b), (c, d) = self.lifted(ring), other.lifted(ring)
        return Exact.fraction(a * c, b * d, ring)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Exact:
        return Exact(-self.top, self.bottom, self.ring)

    def __sub__(self, other: Exact | int | Fraction) -> Exact:
        return self.__add__(-other)

    def __rsub__(self, other: int | Fraction) -> Exact:
        return -self + other

    def inverse(self) -> Exact:
        if not self:
            raise DivisionByZero
        if self.ring is None:
            return Exact(1 / self.top)
        return Exact.fraction(self.bottom, self.top, self.ring)

    def __truediv__(self, other: Exact | int | Fraction) -> Exact:
        if not isinstance(other, Exact | int | Fraction):
            return NotImplemented
        return self * (other if isinstance(other, Exact) else Exact(other)).inverse()

    def __rtruediv__(self, other: int | Fraction) -> Exact:
        return self.inverse() * other

    def __pow__(self, power: int) -> Exact:
        if power < 0:
            return self.inverse() ** -power
        if self.ring is None:
            return Exact(self.top**power)
        return Exact.fraction(self.top**power, self.bottom**power, self.ring)

    def __bool__(self) -> bool:
        """Whether the value is not zero. Hidden relations are settled by ball arithmetic."""
        if self.ring is None:
            return bool(self.top)
        if not self.ring.hidden_relations:
            return True
        if self._zero is None:
            self._zero = _vanishes(self.ring, self.top)
        return not self._zero

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Exact | int | Fraction):
            return NotImplemented
        return not self - other

    def __repr__(self) -> str:
        return f"Exact({self.expr})"

    @property
    def rational(self) -> Fraction | None:
        return None if self.ring else Fraction(int(self.top.p), int(self.top.q))

    @property
    def integer(self) -> int | None:
        return int(self.top.p) if self.ring is None and self.top.q == 1 else None

    @property
    def generators(self) -> list[Generator]:
        """The generators that occur."""
        if self.ring is None:
            return []
        if self._used is None:
            used = zip(self.ring.generators, self.top.degrees(), self.bottom.degrees(), strict=True)
            self._used = [generator for generator, above, below in used if above > 0 or below > 0]
        return self._used

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        if self.ring is None:
            return frozenset()
        return frozenset().union(*(g.symbols for g in self.generators))

    @property
    def size(self) -> int:
        """The number of terms: a measure of how long the value is to write."""
        return 1 if self.ring is None else len(self.top) + len(self.bottom) - 1

    @property
    def numerator(self) -> Exact:
        """The value times its `denominator`."""
        return self if self.ring is None else Exact.fraction(self.top, self.ring.one, self.ring)

    @property
    def denominator(self) -> Exact:
        """The part of the denominator that is not a rational number."""
        return ONE if self.ring is None else Exact.fraction(self.bottom, self.ring.one, self.ring)

    def ball(self, trial: int = 0) -> acb:
        """The value at the current precision, symbols at their sample values."""
        if self.ring is None:
            return acb(self.top)
        if self._ball is None or self._ball[0] != (ctx.prec, trial):
            value = self.ring.value(self.top, trial) / self.ring.value(self.bottom, trial)
            self._ball = (ctx.prec, trial), value
        return self._ball[1]

    def __complex__(self) -> complex:
        value = balls.refined(self.ball)
        real, imaginary = (0.0 if p.contains(0) else float(p) for p in (value.real, value.imag))
        return complex(real, imaginary)

    def __float__(self) -> float:
        return complex(self).real

    def sample_sign(self) -> int:
        """The sign of the real part, symbols at their sample values."""
        if self.ring is None:
            return (self.top > 0) - (self.top < 0)
        if self:
            for value in balls.refinements(self.ball):
                if value.is_finite() and not value.real.contains(0):
                    return 1 if value.real > 0 else -1
        return 0

    def sign(self) -> int | None:
        """−1, 0 or 1 for a real value; None where that depends on the symbols."""
        if self.ring is None or not self.symbols or not self:
            return self.sample_sign()
        signs = [_evident_sign(poly, self.ring) for poly in (self.top, self.bottom)]
        return signs[0] * signs[1] if signs[0] and signs[1] else None

    def __abs__(self) -> Exact:
        """The size of a real value; with symbols, its size at their sample values."""
        return -self if self.sample_sign() < 0 else self

    def __lt__(self, other: Exact | int | Fraction) -> bool:
        return (self - other).sample_sign() < 0

    def __gt__(self, other: Exact | int | Fraction) -> bool:
        return (self - other).sample_sign() > 0

    def __le__(self, other: Exact | int | Fraction) -> bool:
        return not self > other

    def __ge__(self, other: Exact | int | Fraction) -> bool:
        return not self < other

    @property
    def expr(self) -> sp.Expr:
        """The value in SymPy, arranged as one would write it."""
        if self._expr is None:
            if self.ring is None:
                self._expr = sp.Rational(int(self.top.p), int(self.top.q))
            elif not self:
                self._expr = sp.S.Zero
            else:
                self._expr = (
                    self.sealed if self._is_bulky() else _arranged(self.top, self.bottom, self.ring)
                )
        return self._expr

    @property
    def sealed(self) -> sp.Expr:
        """A constant as one atom of SymPy, which keeps the formulas that hold it small."""
        assert self.ring is not None
        return balls.Constant(self, partial(_arranged, self.top, self.bottom, self.ring))

    def _is_bulky(self) -> bool:
        if self.size < 3 or self.symbols:
            return False
        return self.size * (5 + sum(g.bulk for g in self.generators)) > _MOST_NODES


ZERO, ONE = Exact(0), Exact(1)
J = Exact.generator(Generator("sqrt", sp.S.NegativeOne, square=-ONE))


def common_ring(values: Iterable[Exact]) -> Ring:
    """The smallest ring for all the values, of which one at least is not rational."""
    return reduce(lambda a, b: a if a is b else join(a, b), (v.ring for v in values if v.ring))


def _vanishes(ring: Ring, poly: fmpq_mpoly) -> bool:
    for bits in (192, 1024):
        with balls.precision(bits):
            value = ring.value(poly)
        if value.is_finite() and not value.contains(0):
            return False
    return bool(value.is_finite())


def _evident_sign(poly: fmpq_mpoly, ring: Ring) -> int | None:
    """The sign that every factor shows, given which symbols are positive."""
    positive = scope.current().positive
    content, factors = poly.factor() if len(poly) < 200 else (1, [(poly, 1)])
    sign = 1 if content > 0 else -1
    for factor, power in factors:
        value = Exact.fraction(factor, ring.one, ring)
        used = value.generators
        same_signs = len({c > 0 for c in factor.coeffs()}) == 1
        plain = all(
            g.kind in ("exp", "cosh") or (g.kind == "sqrt" and g.argument != -1)
            or g.argument in positive and g.kind == "symbol" or g.argument == sp.pi
            for g in used
        )  # fmt: skip
        one_less_decay = (
            len(used) == 1 and used[0].kind == "exp" and used[0].symbols <= positive
            and not used[0].argument.has(sp.log, sp.Add) and len(factor) == 2
            and sum(factor.coeffs()) == 0
        )  # fmt: skip
        if not value.symbols or (same_signs and plain) or one_less_decay:
            sign *= value.sample_sign() ** int(power)
        elif power % 2:
            return None
    return sign


def _expanded(poly: fmpq_mpoly, ring: Ring, shift: tuple[int, ...] | None = None) -> sp.Expr:
    """The sum of the terms, with the constants that multiply the same symbols collected."""
    symbolic = [i for i, generator in enumerate(ring.generators) if generator.symbols]
    constant = [i for i, generator in enumerate(ring.generators) if not generator.symbols]
    groups: dict[tuple[int, ...], list[sp.Expr]] = {}
    for exponents, c in poly.terms():
        powers = [int(power) - (shift[i] if shift else 0) for i, power in enumerate(exponents)]
        size = _monomial(ring, constant, [powers[i] for i in constant])
        groups.setdefault(tuple(powers[i] for i in symbolic), []).append(
            sp.Mul(sp.Rational(int(c.p), int(c.q)), size)
        )
    return sp.Add(
        *(sp.Mul(sp.Add(*sizes), _monomial(ring, symbolic, key)) for key, sizes in groups.items())
    )


def _monomial(ring: Ring, places: list[int], powers: Iterable[int]) -> sp.Expr:
    factors, exponent = [], []
    for place, power in zip(places, powers, strict=True):
        generator = ring.generators[place]
        if power and generator.kind == "exp":
            exponent.append(sp.Rational(-power * generator.unit) * generator.argument)
        elif power:
            factors.append(generator.expr if power == 1 else generator.expr**power)
    return sp.Mul(*factors, *([exponential_expr(sp.Add(*exponent))] if exponent else []))


def _short_factors(poly: fmpq_mpoly, ring: Ring) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """The polynomial as a rational times factors, factored only where that is shorter."""
    if len(poly) == 1:
        return poly.leading_coefficient(), [(poly / poly.leading_coefficient(), 1)]
    monomial = poly.term_content()
    rest = poly / monomial
    if 2 < len(rest) <= 200 and rest.total_degree() <= 60:
        content, factors = rest.factor()
        if sum(len(f) for f, _ in factors) <= len(rest) and sum(m for _, m in factors) > 1:
            return content, [(monomial, 1), *((f, int(m)) for f, m in factors)]
    return fmpq(1), [(monomial, 1), (rest, 1)]


def _is_power(poly: fmpq_mpoly) -> bool:
    """Whether a polynomial is one such as (1 − x)³, which reads better so."""
    if not 2 < len(poly) <= 20 or poly.total_degree() > 60:
        return False
    factors = (poly / poly.term_content()).factor_squarefree()[1]
    return len(factors) == 1 and factors[0][1] > 1


def _primitive(poly: fmpq_mpoly, ring: Ring) -> fmpq:
    """The divisor that leaves small whole coefficients, or else a constant term of 1."""
    coefficients = poly.coeffs()
    divisor = reduce(lambda a, b: a.gcd(b), coefficients)
    if max(abs(c / divisor) for c in coefficients) > 60:
        last_is_constant = not any(poly.monoms()[-1])
        divisor = abs(coefficients[-1] if last_is_constant else coefficients[0])
    if len({c > 0 for c in coefficients}) == 1:
        return divisor if coefficients[0] > 0 else -divisor
    return divisor * (Exact.fraction(poly, ring.one, ring).sample_sign() or 1)


def _arranged(top: fmpq_mpoly, bottom: fmpq_mpoly, ring: Ring) -> sp.Expr:
    roots_below = []
    for index in ring.quadratic:
        # Normal form has sin θ/(1 − cos²θ) where a person writes 1/sin θ.
        square = ring.variables[index] ** 2 - dict(ring.relations)[index]
        if not square.is_constant() and not bottom % square:
            free = top.subs({index: 0})
            if free and free != top and not free % square:
                return sp.Add(*(Exact.fraction(p, bottom, ring).expr for p in (free, top - free)))
            if free:
                continue
            top, bottom = top / ring.variables[index], bottom / square
            roots_below.append(ring.generators[index].expr)
    monomial = bottom.term_content()
    decays = tuple(
        int(power) * (g.kind == "exp")
        for g, power in zip(ring.generators, monomial.degrees(), strict=True)
    )
    if any(decays):
        bottom /= ring.context.term(1, decays)
    if bottom.is_constant() and not roots_below:
        top /= bottom
        kept = [i for i, power in enumerate(top.term_content().degrees()) if power > 0]
        symbolic = any(
            ring.generators[i].symbols and ring.generators[i].kind != "exp" for i in kept
        )
        if len(top) == 1 or not (symbolic or _is_power(top)):
            return _expanded(top, ring, decays)
    scale, pieces = fmpq(1), [1 / root for root in roots_below]
    for poly, side in ((top, 1), (bottom, -1)):
        content, factors = _short_factors(poly, ring)
        scale *= content**side
        for i, (factor, power) in enumerate(factors):
            divisor = _primitive(factor, ring)
            scale *= divisor ** (side * power)
            shift = decays if (side, i) == (1, 0) else None
            pieces.append(whole_power(_expanded(factor / divisor, ring, shift), side * power))
    return sp.Mul(sp.Rational(int(scale.p), int(scale.q)), *pieces)
