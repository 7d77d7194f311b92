"""A long constant as SymPy sees it: one atom."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from zsym.algebra.enclosure import AGREED, Enclosed
from zsym.errors import LimitError
from zsym.scope import TURN

_WRITTEN_IN_TEXT, _MOST_WRITTEN = 150, 20_000  # in operations
_DIGITS = 40


class Constant(sp.AtomicExpr):
    """An exact number that is not multiplied out.

    It evaluates to any precision and compares by value. `formula()` writes it out.
    """

    is_number = is_commutative = is_finite = is_complex = True
    is_zero = False
    node: Enclosed

    def __new__(cls, node: Enclosed) -> Constant:
        self: Constant = super().__new__(cls)
        with TURN, ctx.workprec(AGREED):
            value = node.accurate(AGREED + 40)
            parts = (
                (+part.mid()).mid() * (not part.contains(0)) for part in (value.real, value.imag)
            )
            self.node, self.key = node, tuple(int(x) for part in parts for x in part.man_exp())
        return self

    @property
    def is_short(self) -> bool:
        """Whether it has a formula in SymPy's own functions that is still of use to a reader."""
        nodes = self.node.history()
        return self.node.bulk <= _WRITTEN_IN_TEXT and all(x.operation != "root" for x in nodes)

    def _hashable_content(self) -> tuple[int, ...]:
        return tuple(self.key)

    def sort_key(self, order: Any = None) -> Any:
        return self.class_key(), (1, (str(self.key),)), sp.S.One.sort_key(), sp.S.One

    def _eval_evalf(self, prec: int) -> sp.Expr:
        with TURN:
            return as_float(self.node.accurate(prec + 10), prec)

    def _eval_is_extended_real(self) -> bool:
        return not self.key[2]

    def _eval_is_extended_positive(self) -> bool:
        return not self.key[2] and self.key[0] > 0

    def _eval_is_extended_negative(self) -> bool:
        return not self.key[2] and self.key[0] < 0

    def _eval_conjugate(self) -> sp.Expr:
        return self._applied("conjugate") if self.key[2] else self

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[sp.Expr, sp.Expr]:
        if not self.key[2]:
            return self, sp.S.Zero
        real = self._applied("re") if self.key[0] else sp.S.Zero
        return real, self._applied("im")

    def _applied(self, operation: str) -> Constant:
        with TURN:
            return Constant(Enclosed(operation, (self.node,)))

    def doit(self, **hints: Any) -> sp.Expr:
        return self.formula() if self.is_short else self

    def formula(self) -> sp.Expr:
        """The constant in elementary functions and roots of polynomials."""
        if self.node.bulk > _MOST_WRITTEN:
            raise LimitError(
                f"This formula is too long to write out: the limit is {_MOST_WRITTEN:,} operations."
            )
        with TURN:
            return written_out(self.node)

    def _sympystr(self, printer: Any) -> str:
        if not self.is_short:
            return self._code(printer, _DIGITS)
        text = printer.doprint(formula := self.formula())
        return str(text if formula.is_Function else f"({text})")

    def _latex(self, printer: Any) -> str:
        if self.is_short:
            return rf"\left({printer.doprint(self.formula())}\right)"
        return self._code(printer, 15)

    def _code(self, printer: Any, digits: int = _DIGITS) -> str:
        text = printer._print(self.evalf(digits))
        return str(text if self.is_extended_positive else f"({text})")

    _pythoncode = _lambdacode = _numpycode = _mpmathcode = _ccode = _octave = _sympyrepr = _code

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = list(self.node.history())
        places = {id(node): i for i, node in enumerate(nodes)}
        rows = [
            (
                node.operation,
                [places[id(operand)] for operand in node.operands],
                node.detail,
                node.fineness,
                node.bulk - sum(operand.bulk for operand in node.operands),
                _as_text(node.value) if node.operation == "root" else None,
            )
            for node in nodes
        ]
        return _restored, (rows,)

    def __deepcopy__(self, memo: Any) -> Constant:
        return self


def _as_text(value: acb) -> list[str]:
    return [part.str(300) for part in (value.real, value.imag)]


def _restored(rows: list[tuple[Any, ...]]) -> Constant:
    nodes: list[Enclosed] = []
    for operation, places, detail, fineness, bulk, root in rows:
        operands = tuple(nodes[i] for i in places)
        with TURN, ctx.workprec(2 * AGREED):
            known = root and acb(*map(arb, root))
            nodes.append(Enclosed(operation, operands, detail, fineness, max(bulk, 1), known))
    return Constant(nodes[-1])


def as_float(value: acb, bits: int) -> sp.Expr:
    """The middle of a ball, as SymPy's floats."""

    def part(x: arb) -> sp.Expr:
        if x.contains(0):
            return sp.S.Zero
        mantissa, exponent = map(int, x.mid().man_exp())
        return sp.Float((int(mantissa < 0), abs(mantissa), exponent), precision=bits)

    return part(value.real) + part(value.imag) * sp.I


def written_out(node: Enclosed) -> sp.Expr:
    """The formula of a node."""
    from zsym.algebra import balls  # which evaluates a Constant, and so imports this module

    def held(function: Any) -> Callable[..., sp.Expr]:
        return lambda _, x: function(x, evaluate=False)

    builders: dict[str, Callable[..., sp.Expr]] = {
        "leaf": lambda source: source.expr,
        "sum": lambda _, a, b: a + b,
        "product": lambda _, a, b: a * b,
        "products": lambda _, *xs: sp.Add(*map(sp.Mul, xs[::2], xs[1::2])),
        "negative": lambda _, x: -x,
        "inverse": lambda _, x: 1 / x,
        "power": lambda exponent, x: x**exponent,
        "polynomial": lambda _, x, *rising: sp.Add(*(c * x**i for i, c in enumerate(rising))),
        "root": lambda number, *rising: balls.Root(number, *reversed(rising)),
        "abs": held(sp.Abs),
        "sqrt": lambda _, x: sp.Pow(x, sp.S.Half, evaluate=False),
    }
    formulas: dict[int, sp.Expr] = {}
    for step in node.history():
        build = builders.get(step.operation) or held(getattr(sp, step.operation))
        formulas[id(step)] = build(step.detail, *(formulas[id(x)] for x in step.operands))
    return formulas[id(node)]
