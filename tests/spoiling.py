"""Wrong values that are near a right one: in sign, in size, and with an element dropped."""

import re
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from zsym.algebra.exact import ONE, ZERO, Exact
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.sequence import Piece, Sequence
from zsym.algebra.system import System

LARGER = Exact(Fraction(101, 100))
VERDICTS = ["stable", "marginal", "unstable"]


def spoiled(value, any_scale=False):
    """Pairs of a fault's name and the value with it. With `any_scale`, a multiple is no fault."""
    match value:
        case None:
            return []
        case bool():
            return [("opposite", not value)]
        case int():
            return [("one more", value + 1), *[("one less", value - 1)] * (value > 0)]
        case str():
            return _text(value)
        case dict():
            return [
                (f"{key} {why}", value | {key: x})
                for key in value
                for why, x in spoiled(value[key])
            ]
        case list() | tuple():
            return _items(list(value), any_scale)
        case Exact():
            return [("sign", -value), ("size", value * LARGER)] if value else [("size", ONE)]
        case Matrix() if any_scale:  # a basis, in which one entry may well be free
            first = Matrix.build(*value.shape, lambda i, j: value[i, j] if j else value[i, -1])
            return [("column repeated", first)] if value.width > 1 else []
        case Poly() | Ratio() | Matrix() | Sequence():
            whole = [] if any_scale or _is_zero(value) else [-ONE, LARGER]
            return [
                *zip(("sign", "size"), (value * x for x in whole), strict=False),
                *_parts(value),
            ]
        case System():
            (delay, ratio), *others = value.terms
            return [(why, System(value.var, [(delay, x), *others])) for why, x in spoiled(ratio)]
    return _of_sympy(value)


def _is_zero(value):
    if isinstance(value, Matrix):
        return not any(value.entries)
    return not (value.pieces if isinstance(value, Sequence) else value)


def _text(value):
    if value in (*VERDICTS, "depends", "undecided"):
        return [(word, word) for word in VERDICTS if word != value]
    last = [found.start() for found in re.finditer(r"(?<=[\w\])] )[+-](?= )", value)][-1:]
    return [("sign", value[:i] + "+-"[value[i] == "+"] + value[i + 1 :]) for i in last]


def _items(items, any_scale):
    found = [("last dropped", items[:-1])] * bool(items)
    for i in sorted({0, len(items) - 1}) if items else []:
        for why, x in spoiled(items[i], any_scale):
            found.append((f"item {i} {why}", [*items[:i], x, *items[i + 1 :]]))
    return found


def _parts(value):
    if isinstance(value, Poly):
        if sum(map(bool, value.rising)) < 2:
            return [("term added", value + Poly.monomial(value.degree + 1, value.var))]
        lowest = Poly.monomial(value.lowest, value.var) * value[value.lowest]
        return [("term dropped", value - lowest), ("term's sign", value - 2 * lowest)]
    if isinstance(value, Ratio):
        moved = Ratio(value.num, value.den + Poly.monomial(value.den.degree + 1, value.var))
        return [("pole added", moved)] if value else [("size", value + 1)]
    if isinstance(value, Matrix):
        corner = value.height - 1, 0
        added = Matrix.build(*value.shape, lambda i, j: LARGER if (i, j) == corner else ZERO)
        return [("one entry", value + added)] * bool(value.entries)
    late = Sequence.of([Piece(pulses=((1, LARGER),))], value.var)
    found = [] if value.continuous else [("pulse added", value + late)]
    if len(value.modes) > 1 and (first := value.pieces[0]).modes:
        pieces = (replace(first, modes=first.modes[:-1]), *value.pieces[1:])
        found.append(("mode dropped", Sequence.of(pieces, value.var)))
    return found


def _of_sympy(value):
    larger = LARGER.expr
    if isinstance(value, sp.MatrixBase):
        if value.is_zero_matrix:
            return [("size", value + sp.ones(*value.shape))]
        return [("sign", -value), ("size", value * larger)]
    if isinstance(value, sp.Union):
        return [("interval dropped", sp.Union(*value.args[1:]))]
    if isinstance(value, sp.Interval):
        low, high = (x * larger if x else sp.Rational(1, 100) for x in (value.start, value.end))
        ends = [(low, value.end), (value.start, high)]
        moved = [sp.Interval(*pair, value.left_open, value.right_open) for pair in ends]
        return [("emptied", sp.S.EmptySet), *(("end moved", x) for x in moved if x != value)]
    if isinstance(value, sp.Set):
        return [("other set", sp.Interval.open(0, 1) if value.is_empty else sp.S.EmptySet)]
    if isinstance(value, sp.Eq):
        return [(why, sp.Eq(value.lhs, x, evaluate=False)) for why, x in _of_sympy(value.rhs)]
    if isinstance(value, sp.logic.boolalg.Boolean) and not isinstance(value, sp.Expr):
        return [("opposite", sp.Not(value))]
    if value.is_infinite:
        return [("sign", -value), ("finite", ONE)]
    if value == 0:
        return [("size", sp.S.One)]
    dropped = [("term dropped", sp.Add(*value.args[1:]))] if value.is_Add else []
    return [("sign", -value), ("size", value * larger), *dropped]
