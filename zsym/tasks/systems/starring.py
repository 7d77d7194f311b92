"""Starred algebra: the rules by which a sampler acts on sums and products."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from zsym.algebra.balls import sample
from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.functions import exact, substitute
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


def agrees_on_aliases(diagram: Diagram, starrer: Starrer, output: sp.Symbol, result: Exact) -> bool:
    """Solve the diagram directly, for signals that have three aliases, and compare.

    A sampler averages a signal over its aliases. A continuous block has another value at each;
    a discrete one has the same at all.
    """
    signals, aliases = list(diagram.equations), range(3)
    variables = [*signals, *diagram.starred, starrer.source]
    table = coefficients(diagram, signals, variables)
    names = table.symbols | {starrer.source}
    settings = [
        {x: Exact(sample(x.name, 0 if x in starrer.constant else i)) for x in names}
        for i in aliases
    ]
    size = len(signals)
    loop = [[ZERO] * (3 * size) for _ in range(3 * size)]
    drive = [ZERO] * (3 * size)
    for i in aliases:
        for row in range(size):
            for variable, entry in zip(variables, table.rows[row], strict=True):
                signal = diagram.starred.get(variable, variable)
                for j in aliases if variable in diagram.starred else [i]:
                    weight = substitute(entry, settings[i]) / (
                        3 if variable in diagram.starred else 1
                    )
                    if signal == starrer.source:
                        drive[i * size + row] += weight * settings[j][signal]
                    else:
                        loop[i * size + row][j * size + signals.index(signal)] += weight
    values = solved(Matrix(loop), Matrix.column(drive))
    direct = sum((values[i * size + signals.index(output), 0] for i in aliases), ZERO) / 3
    means = {
        name: sum((substitute(p, setting) for setting in settings), ZERO) / 3
        for name, p in starrer.products.items()
    }
    return direct == substitute(result, settings[0] | means)
