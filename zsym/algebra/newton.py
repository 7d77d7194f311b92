"""Newton's method from many starting points, to look for real solutions that a list lacks."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping

import sympy as sp
from flint import acb, acb_mat

from zsym.algebra import balls
from zsym.algebra.rolle import slope

STARTS = 24
_BITS, _STEPS, _PATIENCE = 256, 140, 25


class Equations:
    """As many expressions as unknowns, which are all to vanish."""

    def __init__(self, gaps: list[sp.Expr], unknowns: list[sp.Symbol]) -> None:
        self.unknowns = unknowns
        self.gaps = [balls.compiled(gap) for gap in gaps]
        self.slopes = [[balls.compiled(slope(gap, x)) for x in unknowns] for gap in gaps]
        edges = {p.base for gap in gaps for p in gap.atoms(sp.Pow) if p.exp.is_negative}
        edges |= {f.args[0] for gap in gaps for f in gap.atoms(sp.log, sp.sign, sp.Heaviside)}
        self.edges = [balls.compiled(edge) for edge in edges]
        # √x·√(x − 1) comes out real for x < 0, which is still outside its domain.
        under = {p.base for gap in gaps for p in gap.atoms(sp.Pow) if not p.exp.is_Integer}
        under |= {f.args[0] for gap in gaps for f in gap.atoms(sp.log)}
        self.positive = [balls.compiled(part) for part in under]

    def other_solutions(
        self, known: list[dict[sp.Symbol, sp.Expr]], values: Mapping[sp.Symbol, float]
    ) -> list[dict[sp.Symbol, float]]:
        """Those that are reached and are not known, with these values for the other symbols."""
        with balls.precision(_BITS):
            places = [[complex(balls.evaluate(p[x], values)) for x in self.unknowns] for p in known]
            reached = [self._followed(start, places, values) for start in self._starts()]
        return [dict(zip(self.unknowns, place, strict=True)) for place in reached if place]

    def _starts(self) -> Iterator[list[acb]]:
        """From 0.01 to a million in size; every other one is positive, as many domains are."""
        draw = random.Random(0)
        for i in range(STARTS):
            size = 10 ** (-2 + 5 * i / (STARTS - 4) if i < STARTS - 4 else i - STARTS + 7)
            signs = [1 if i % 2 else draw.choice((-1, -1, -1, 1)) for _ in self.unknowns]
            yield [acb(sign * size * draw.uniform(0.5, 1.5)) for sign in signs]

    def _followed(
        self, place: list[acb], known: list[list[complex]], values: Mapping[sp.Symbol, float]
    ) -> list[float] | None:
        least, idle = float("inf"), 0
        for _ in range(_STEPS):
            here = [float(x.real) for x in place]
            if any(
                all(abs(a - b) <= 1e-5 * abs(b) + 1e-9 for a, b in zip(here, point, strict=True))
                for point in known
            ):
                return None
            at = {**values, **dict(zip(self.unknowns, place, strict=True))}
            if any(part(at, 0).real < 0 for part in self.positive):
                return None
            gaps = [gap(at, 0) for gap in self.gaps]
            if not all(gap.is_finite() and gap.imag.contains(0) for gap in gaps):
                return None
            slopes = acb_mat([[entry(at, 0) for entry in row] for row in self.slopes])
            steps = slopes.solve(acb_mat([[gap] for gap in gaps]), nonstop=True).entries()
            if not all(step.is_finite() for step in steps):
                return None
            size = max(float(abs(step)) for step in steps)
            if size < 1e-30:
                # The steps also shrink beside a pole, and towards a hole in the domain.
                solved = all(abs(gap) < 1e-20 for gap in gaps)
                return here if solved and all(abs(e(at, 0)) > 1e-20 for e in self.edges) else None
            least, idle = (size, 0) if size < 0.95 * least else (least, idle + 1)
            if idle > _PATIENCE or size > 1e30:
                return None
            place = [acb((x - step).real.mid()) for x, step in zip(place, steps, strict=True)]
        return None
