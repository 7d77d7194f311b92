"""Starred algebra: the rules by which a sampler acts on sums and products."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.functions import exact
from zsym.algebra.matrix import Matrix, Singular
from zsym.errors import ZsymError
from zsym.reading.diagrams import Diagram

NO_SOLUTION = (
    "The diagram has an algebraic loop with no solution: its equations do not fix the signals."
)


def coefficients(diagram: Diagram, signals: list[sp.Symbol], variables: list[sp.Symbol]) -> Matrix:
    """For each signal's equation, what multiplies each variable."""
    every = [*diagram.equations, *diagram.starred, *variables]
    rows = []
    for signal in signals:
        right = diagram.equations[signal]
        row = [right.diff(variable) for variable in variables]
        if any(entry.has(*every) for entry in row):
            raise ZsymError(
                f"The equation of {signal} is nonlinear: two signals multiply or divide in it."
            )
        rows.append(map(exact, row))
    return Matrix(rows, len(variables))


def solved(loop: Matrix, drive: Matrix) -> Matrix:
    """X from X = loop·X + drive."""
    try:
        return (-loop).less(-1).solve(drive)
    except Singular:
        raise ZsymError(NO_SOLUTION) from None


@dataclass
class Starrer:
    """Gives each product of continuous blocks that is transformed whole a symbol of its own."""

    source: sp.Symbol
    constant: set[sp.Symbol]
    products: dict[sp.Symbol, Exact] = field(default_factory=dict)
    inner_loops: dict[sp.Symbol, Exact] = field(default_factory=dict)

    def star(self, value: Exact) -> Exact:
        """(a·G·H + D·G)* = a·GH(z) + D·G(z): what is discrete or constant comes out."""
        below = value.denominator
        looped = bool(below.symbols - self.constant)
        result = ZERO
        for term in sp.Add.make_args(sp.expand(value.numerator.expr)) if value else ():
            outside, inside = term.as_independent(*(value.symbols - self.constant), as_Add=False)
            if looped:
                result += exact(outside) * self._symbol_for(exact(inside) / below)
            else:
                result += (
                    exact(outside) / below * (self._symbol_for(exact(inside)) if inside != 1 else 1)
                )
        return result

    def _symbol_for(self, product: Exact) -> Exact:
        known = next((name for name, other in self.products.items() if other == product), None)
        if known is None:
            driven = self.source in product.symbols
            blocks = product / exact(self.source) if driven else product
            if blocks.denominator != 1:
                letter = next(
                    (n for n, other in self.inner_loops.items() if other == blocks),
                    sp.Symbol(f"P_{len(self.inner_loops) + 1}"),
                )
                self.inner_loops[letter], blocks = blocks, exact(letter)
            powers = sorted(blocks.expr.as_powers_dict().items(), key=lambda pair: str(pair[0]))
            name = "".join(base.name * int(count) for base, count in powers if base != 1)
            known = sp.Symbol(f"{name}{self.source.name * driven}~")
            self.products[known] = product
        return exact(known)
