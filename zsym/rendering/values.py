"""The algebra's values and a step's formulas as trees."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import isfinite
from typing import Any

import sympy as sp

from zsym import scope
from zsym.algebra import balls
from zsym.algebra.exact import ONE, Exact, J
from zsym.algebra.factoring import Factors, coefficients_in, factors
from zsym.algebra.functions import exact, parts
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.sequence import Mode, Sequence
from zsym.algebra.symbols import Z_INVERSE, z
from zsym.algebra.system import System
from zsym.formula import Formula, Readable, Remarked
from zsym.notation import tree
from zsym.notation.parser import parse_template
from zsym.notation.tree import Node, added, call, divided, multiplied, name, negated, node, raised
from zsym.rendering.expressions import Expressions
from zsym.rendering.precedence import is_call


class Typesetter(Expressions):
    """`powers` and `form` are those of `Style`."""

    powers, form = "z", "auto"

    def value(self, value: Any) -> Node:
        match value:
            case Node():
                return value
            case Formula():
                return self.filled(parse_template(value.template), value.values)
            case Readable():
                return self._readable(value.value)
            case Remarked():
                return node(
                    "seq", self.value(value.value), Node("text", value.remark), value=(" ",)
                )
            case Exact():
                return self.exact(value)
            case Poly():
                return self.poly(value)
            case Ratio():
                return self.ratio(value)
            case Sequence():
                return self.sequence(value)
            case System():
                shifts = (System(value.var, [(d, Ratio.constant(1))]).expr for d, _ in value.terms)
                pairs = zip(shifts, value.terms, strict=True)
                return added(multiplied([self.value(e), self.ratio(r)]) for e, (_, r) in pairs)
            case Matrix():
                return self._matrix(value.rows)
            case sp.MatrixBase():
                return self._matrix(value.tolist())
            case bool() | None:
                return Node("text", {True: "yes", False: "no", None: "none"}[value])
            case int() | Fraction():
                return self.rational(value.numerator, value.denominator)
            case float():
                return self._float(value)
            case str():
                return Node("text", value)
            case list() | tuple():
                items = [self.value(item) for item in value] or [Node("text", "none")]
                return items[0] if len(items) == 1 else _sequence(items, ",")
            case sp.Set():
                return self._set(value)
        return self.expression(value)

    def _float(self, value: float) -> Node:
        """A number that was computed in floating point; 0.2 is not shown as rounded."""
        short = Fraction(f"{value:.{self.digits}g}") if isfinite(value) else None
        if short is not None and abs(short - value) <= 1e-12 * abs(value):
            outer, self.decimals = self.decimals, True
            shown = self.rational(short.numerator, short.denominator)
            self.decimals = outer
            return shown
        return self.expression(sp.Float(value))

    def _readable(self, value: Any) -> Node:
        outer = self.approximate
        self.approximate |= any(
            not is_plain(leaf) or (weight(leaf) > 2.2 and not leaf_symbols(leaf))
            for leaf in leaves(value)
        )
        shown = self.value(value)
        self.approximate = outer
        return shown

    def _matrix(self, rows: list[list[Any]]) -> Node:
        return node("matrix", *(node("list", *map(self.value, row), value="[]") for row in rows))

    def _set(self, found: sp.Set) -> Node:
        if isinstance(found, sp.Union):
            return _sequence([self._set(part) for part in found.args], "∪")
        if isinstance(found, sp.Interval):
            brackets = "[("[bool(found.left_open)] + "])"[bool(found.right_open)]
            return node("list", self.value(found.start), self.value(found.end), value=brackets)
        if found is sp.S.EmptySet:
            return name("emptyset")
        return node("list", *map(self.value, found.args), value="{}")

    def exact(self, value: Exact) -> Node:
        if value.ring is None:
            return self.rational(int(value.top.p), int(value.top.q))
        if J.generators[0] in value.generators and not has_root_object(value):
            real, imaginary = map(self.exact, parts(value))
            return added([real, _times_j(_signed(imaginary))])
        if self.approximate and not value.symbols:
            return self.ball(balls.refined(value.ball, self.bits))
        return self.expression(value.expr)

    def poly(self, poly: Poly) -> Node:
        in_delays = bool(poly.var.is_Pow)
        base = name(poly.var.base.name if in_delays else poly.var.name)
        terms = []
        for power, coefficient in enumerate(poly.rising):
            if coefficient and power:
                variable = raised(base, tree.integer(-power if in_delays else power))
                term = multiplied([_signed(self.exact(coefficient)), variable])
                terms.append(term if in_delays else _functions_last(term))
            elif coefficient:
                terms.append(self.exact(coefficient))
        return added(terms if in_delays else reversed(terms))

    def ratio(self, ratio: Ratio) -> Node:
        if self.powers != "z" and ratio.var == z and ratio.is_proper:
            return self._in_delays(ratio)
        if self.form == "expanded":
            return divided(self.poly(ratio.num), self.poly(ratio.den))
        if self.form == "factored" and ratio:
            return self._quotient(ratio.num.lead, factors(ratio.num), ONE, factors(ratio.den))
        if ratio.den.degree == 0 and not ratio.num.parts:
            return self.poly(ratio.num)
        shape = ratio.arrangement
        if self.approximate and not ratio.symbols and ratio:
            below = [(factor.monic(), count) for factor, count in shape.below]
            above = [(factor.monic(), count) for factor, count in shape.above]
            if sum(count for factor, count in above if not factor.lowest) == 1:
                above[-1] = (above[-1][0] * ratio.num.lead, 1)
                return self._quotient(ONE, above, ONE, below)
            return self._quotient(ratio.num.lead, above, ONE, below)
        return self._quotient(shape.gain, shape.above, shape.divisor, shape.below)

    def _in_delays(self, ratio: Ratio) -> Node:
        top, bottom = ratio.in_delays(Z_INVERSE)
        if self.form != "factored" or not ratio:
            return divided(self.poly(top), self.poly(bottom))
        above, below = (
            [(f.reversed(Z_INVERSE), count) for f, count in factors(poly) if not f.lowest]
            for poly in (ratio.num, ratio.den)
        )
        delay = [(Poly.monomial(ratio.excess, Z_INVERSE), 1)]
        return self._quotient(ratio.num.lead, delay + above, ONE, below)

    def _quotient(self, gain: Exact, above: Factors, divisor: Exact, below: Factors) -> Node:
        def powers(pieces: Factors) -> list[Node]:
            return [raised(self.poly(factor), tree.num(count)) for factor, count in pieces]

        scale = self.exact(gain / divisor)
        sign, size = (tree.integer(-1), scale.kids[0]) if scale.kind == "neg" else (tree.ONE, scale)
        top, bottom = size.kids if size.kind == "div" else (size, tree.ONE)
        return divided(
            _functions_last(multiplied([sign, top, *powers(above)])),
            multiplied([bottom, *powers(below)]),
        )

    def sequence(self, sequence: Sequence) -> Node:
        terms, index = [], name(sequence.var.name)
        for piece in sequence.pieces:
            since = added([index, negated(self.exact(piece.delay))])
            for at, weight in piece.pulses:
                place = added([index, negated(self.exact(piece.delay + at))])
                terms.append(multiplied([_signed(self.exact(weight)), call("delta", place)]))
            modes = added(self._mode(mode, sequence) for mode in piece.modes)
            if piece.delay and piece.modes:
                modes = multiplied([_replaced(modes, index, since), call("step", since)])
            terms.append(modes)
        return added(terms)

    def _mode(self, mode: Mode, sequence: Sequence) -> Node:
        var, offset = sequence.var, 0
        if not sequence.continuous and mode.base.expr.is_Symbol:
            # k·aᵏ/a reads better as k·aᵏ⁻¹.
            halves = [
                coefficients_in(c, mode.base, z) for c in mode.even.rising + mode.odd.rising if c
            ]
            offset = min(top.lowest - bottom.lowest for top, bottom in halves)
            mode = mode.scaled(mode.base**-offset)
        index = name(var.name)
        if sequence.continuous:
            growth = raised(name("e"), self._times(mode.base, var))
        elif isinstance(mode.base.expr, sp.exp) and (mode.base.symbols or not self.approximate):
            growth = raised(name("e"), self._times(exact(mode.base.expr.args[0]), var))
        else:
            growth = raised(self.exact(mode.base), added([index, tree.integer(offset)]))
        waves = [
            (
                self._amplitude(amplitude),
                call(wave, self._times(mode.angle, var)) if wave else tree.ONE,
            )
            for amplitude, wave in mode.waves
        ]
        if len(waves) == 1:
            plain = growth == waves[0][1] == tree.ONE
            size = waves[0][0] if plain else _signed(waves[0][0])
            return multiplied([size, growth, waves[0][1]])
        return multiplied([growth, added(multiplied([_signed(a), wave]) for a, wave in waves)])

    def _amplitude(self, poly: Poly) -> Node:
        if poly.degree < 2 or self.approximate or any(f.degree > 1 for f, _ in factors(poly)):
            return self.poly(poly)
        pieces = [raised(self.poly(f), tree.num(count)) for f, count in factors(poly)]
        return multiplied([self.exact(poly.lead), *pieces])

    def _times(self, rate: Exact, var: sp.Symbol) -> Node:
        if rate.size > 1 or has_root_object(rate) or (self.approximate and not rate.symbols):
            return multiplied([_signed(self.exact(rate)), name(var.name)])
        return self.expression(rate.expr * var)

    def filled(self, template: Node, values: tuple[Any, ...]) -> Node:
        """A template's tree with its slots filled."""
        kind = template.kind
        if kind == "slot":
            return self.value(values[template.value])
        if not template.kids:
            return template
        kids = [self.filled(kid, values) for kid in template.kids]
        if kind == "add":
            signed = (t.kids[0] if t.kind == "neg" else t for t in template.kids)
            if any(t.kind == "group" and t.value == "(" for t in signed):
                return node("add", *kids)
            return added(kids)
        if kind == "seq" and set(template.value) == {","}:
            lists = (
                kid.kids if kid.kind == "seq" and set(kid.value) == {","} else (kid,)
                for kid in kids
            )
            return _sequence([item for items in lists for item in items], ",")
        if kind == "neg":
            return node("neg", kids[0]) if template.kids[0].kind == "group" else negated(kids[0])
        if kind == "group" and template.value == "(":
            return template.with_kids(kids) if kids[0].kind in ("neg", "add") else kids[0]
        if kind == "mul" and "*" not in template.value:
            written = zip(template.kids, kids, strict=True)
            return multiplied(_signed(kid) if t.kind == "slot" else kid for t, kid in written)
        if kind == "div" and any(kid.kind != "group" for kid in template.kids):
            return _without_inner_fraction(*kids)
        if kind == "div":
            return node("div", *(kid.kids[0] if kid.kind == "group" else kid for kid in kids))
        if kind == "pow" and template.kids[1].kind != "num":
            return raised(*kids)
        if kind == "mark" and template.value == "°" and kids[0].kind == "neg":
            return negated(template.with_kids(kids[0].kids))
        if kind == "sub" and kids[0].kind == "name" and kids[1].kind == "num":
            return name(f"{kids[0].value}_{kids[1].value}")
        return template.with_kids(kids)


def _without_inner_fraction(top: Node, bottom: Node) -> Node:
    """(a/b)·z over c, written as az/(bc)."""
    if top.kind == "neg":
        return negated(_without_inner_fraction(top.kids[0], bottom))
    first, *rest = top.kids if top.kind == "mul" else (top,)
    if first.kind != "div" or bottom == tree.ONE or bottom.kind in ("div", "neg"):
        return divided(top, bottom)
    return divided(multiplied([first.kids[0], *rest]), multiplied([first.kids[1], bottom]))


def _times_j(size: Node) -> Node:
    if size.kind == "neg":
        return negated(_times_j(size.kids[0]))
    if size.kind == "div":
        return divided(_times_j(size.kids[0]), size.kids[1])
    return multiplied([size, name("j")] if size.kind == "num" else [name("j"), size])


def _functions_last(product: Node) -> Node:
    """2z cos θ, not 2 cos θ·z."""
    if product.kind == "neg":
        return negated(_functions_last(product.kids[0]))
    if product.kind != "mul" or "*" in product.value:
        return product
    return multiplied(sorted(product.kids, key=lambda f: is_call(f, "sin", "cos", "sinh", "cosh")))


def _sequence(items: list[Node], joint: str) -> Node:
    return node("seq", *items, value=(joint,) * (len(items) - 1))


def _signed(factor: Node) -> Node:
    """A sum that starts with a minus, with that sign taken out."""
    if factor.kind == "add" and factor.kids[0].kind == "neg":
        return node("neg", added(map(negated, factor.kids)))
    return factor


def _replaced(whole: Node, old: Node, new: Node) -> Node:
    if whole == old:
        return new
    kids = [_replaced(kid, old, new) for kid in whole.kids]
    return added(kids) if whole.kind == "add" else whole.with_kids(kids)


def leaves(value: Any) -> Iterator[Exact | sp.Basic]:
    """The exact values and SymPy expressions inside a value."""
    match value:
        case Exact() | sp.Expr() if not isinstance(value, sp.MatrixBase):
            yield value
        case Formula():
            yield from leaves(value.values)
        case Remarked():
            yield from leaves(value.value)
        case Poly():
            yield from (c for c in value.rising if c.ring or c)
        case Ratio():
            shape = value.arrangement
            yield from leaves(
                [shape.gain, shape.divisor, [f for f, _ in shape.above + shape.below]]
            )
        case Sequence():
            yield from leaves([weight for piece in value.pieces for _, weight in piece.pulses])
            yield from leaves([(m.base, m.even, m.odd, m.angle) for m in value.modes])
        case System():
            yield from leaves(value.terms)
        case Matrix():
            yield from value.entries
        case sp.MatrixBase() | list() | tuple():
            for item in value:
                yield from leaves(item)
        case sp.Basic():
            yield from leaves(value.args)


def root_objects(leaf: Exact | sp.Basic) -> set[balls.Root]:
    if isinstance(leaf, Exact):
        return {root for g in leaf.generators for root in g.roots}
    return leaf.atoms(balls.Root)


def has_irrational(leaf: Exact | sp.Basic) -> bool:
    """Whether a constant other than π occurs whose size cannot be seen at a glance."""
    if isinstance(leaf, Exact):
        return any(not g.symbols and g.expr not in (sp.pi, sp.I) for g in leaf.generators)
    return leaf.has(sp.E) or any(
        not p.free_symbols for p in leaf.atoms(sp.Pow, sp.Function, balls.Constant)
    )


def is_plain(leaf: Any) -> bool:
    """Whether a value inside a formula reads as well as its decimals: 2/3, 1 + 2j, π/4, aT/2."""
    if has_irrational(leaf):
        return False
    if isinstance(leaf, Exact) and leaf.size > 8:
        return bool(leaf.symbols) and all(c.q < 1000 or 10**6 % c.q == 0 for c in leaf.top.coeffs())
    expr = leaf.expr if isinstance(leaf, Exact) else leaf
    largest = 1000 if expr.free_symbols else 13
    short = all(r.q < largest or 10**6 % r.q == 0 for r in expr.atoms(sp.Rational))
    return short and (weight(leaf) < 3 or not expr.has(sp.pi))


def leaf_symbols(leaf: Exact | sp.Basic) -> bool:
    return bool(leaf.symbols if isinstance(leaf, Exact) else leaf.free_symbols)


def has_root_object(leaf: Exact | sp.Basic) -> bool:
    return bool(root_objects(leaf))


def weight(leaf: Exact | sp.Basic) -> float:
    """About how many terms a value takes to write."""
    if isinstance(leaf, Exact):
        if leaf.ring is None:
            return max(1, (leaf.top.p.bit_length() + leaf.top.q.bit_length()) / 16)
        bits = sum(c.height_bits() for poly in (leaf.top, leaf.bottom) for c in poly.coeffs())
        inner = sum(weight(g.argument) for g in leaf.generators if g.kind in ("sqrt", "opaque"))
        return leaf.size + bits / 20 + inner
    if isinstance(leaf, balls.Constant):
        return weight(leaf.value) + 200
    if leaf.is_Rational:
        return (abs(leaf.p).bit_length() + leaf.q.bit_length()) / 16
    return sum(map(weight, leaf.args)) + (len(leaf.args) - 1 if leaf.is_Add else 0)


def typeset(value: Any, digits: int = 4, decimals: bool = False) -> Node:
    """The exact tree of one value."""
    with scope.aside():
        return Typesetter(digits, decimals).value(value)
