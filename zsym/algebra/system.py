"""One notion of a linear system, under every task."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.symbols import k, s, z

Delayed = list[tuple[Exact, Ratio]]
"""A sum of rational functions, each behind a delay: in seconds for s, in samples for z."""


@dataclass(frozen=True)
class StateModel:
    """x⁺ = Ax + Bu, y = Cx + Du. A model without B or C has them with no columns or rows."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix

    @property
    def order(self) -> int:
        return self.A.height

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return self.A.symbols | self.B.symbols | self.C.symbols | self.D.symbols

    @property
    def dual(self) -> StateModel:
        return StateModel(self.A.T, self.C.T, self.B.T, self.D.T)

    def in_basis(self, basis: Matrix) -> StateModel:
        """The model of x̂, where x = basis·x̂."""
        inverse = basis.inverse()
        return StateModel(inverse @ self.A @ basis, inverse @ self.B, self.C @ basis, self.D)

    def transfer(self, var: sp.Symbol = z) -> list[list[Ratio]]:
        """C(zI − A)⁻¹B + D over det(zI − A), not cancelled."""
        characteristic, adjugate = self.A.resolvent
        den = characteristic.renamed(var)
        layers = [self.C @ layer @ self.B for layer in adjugate]
        return [
            [
                Ratio(Poly([layer[i, j] for layer in layers], var) + den * self.D[i, j], den)
                for j in range(self.B.width)
            ]
            for i in range(self.C.height)
        ]

    @staticmethod
    def controllable_form(ratio: Ratio) -> StateModel:
        """The realization of a proper ratio with −aₙ … −a₁ in the last row."""
        order = ratio.den.degree
        direct = ratio.num[order]
        rest = ratio.num - ratio.den * direct
        return StateModel(
            Matrix.build(
                order, order, lambda i, j: -ratio.den[j] if i == order - 1 else int(j == i + 1)
            ),
            Matrix.build(order, 1, lambda i, j: int(i == order - 1)),
            Matrix.build(1, order, lambda i, j: rest[j]),
            Matrix([[direct]]),
        )


@dataclass(frozen=True)
class Equation:
    """Σ outputs[i]·y(k + i) = Σ inputs[i]·u(k + i) + forcing; for t, i counts derivatives."""

    outputs: dict[int, Exact]
    inputs: dict[int, Exact]
    forcing: sp.Expr = sp.S.Zero
    output: str = "y"
    input: str = "u"
    index: sp.Symbol = k
    input_delay: Exact = field(default_factory=lambda: ZERO)


@dataclass(frozen=True)
class System:
    """A system in z or in s, with the form in which it was given."""

    var: sp.Symbol
    terms: Delayed = field(default_factory=list)
    state: StateModel | None = None
    equation: Equation | None = None

    @staticmethod
    def of(ratio: Ratio) -> System:
        return System(ratio.var, [(ZERO, ratio)])

    @property
    def continuous(self) -> bool:
        return bool(self.var == s)

    @property
    def has_delay(self) -> bool:
        return any(delay for delay, _ in self.terms)

    @cached_property
    def matrix(self) -> list[list[Ratio]]:
        """The transfer functions of a system without delay, not cancelled."""
        return self.state.transfer(self.var) if self.state else [[self.terms[0][1]]]

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        if self.state:
            return self.state.symbols
        return frozenset().union(*(d.symbols | r.symbols for d, r in self.terms))

    @property
    def expr(self) -> sp.Expr:
        def shift(delay: Exact) -> sp.Expr:
            return sp.exp(-delay.expr * s) if self.continuous else z**-delay.expr

        return sp.Add(
            *(shift(delay) * ratio.expr if delay else ratio.expr for delay, ratio in self.terms)
        )
