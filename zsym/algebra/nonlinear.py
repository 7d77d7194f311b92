"""The real solutions of a few nonlinear equations, by substitution, factoring and resultants."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import lcm

import sympy as sp

from zsym.algebra import balls
from zsym.algebra.functions import exact, is_real
from zsym.algebra.ratio import NotRational, ratio_of
from zsym.algebra.roots import poles
from zsym.errors import ZsymError

Point = dict[sp.Symbol, sp.Expr]
SEARCHED = 100
_INVERSES = {
    sp.sin: lambda v: [sp.asin(v), sp.pi - sp.asin(v)],
    sp.cos: lambda v: [sp.acos(v), -sp.acos(v)],
    sp.tan: lambda v: [sp.atan(v)],
    sp.exp: lambda v: [sp.log(v)],
    sp.log: lambda v: [sp.exp(v)],
    sp.Abs: lambda v: [v, -v],
}


@dataclass
class Solver:
    """Finds candidates, which the caller must put back in. `log` has each equation in one unknown
    with its solutions; `periodic` and `numeric` tell how they were found."""

    log: list[tuple[sp.Expr, sp.Symbol, list[sp.Expr]]] = field(default_factory=list)
    periodic: bool = False
    numeric: bool = False

    def solve(self, equations: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[Point]:
        cleared = [sp.expand(sp.together(equation).as_numer_denom()[0]) for equation in equations]
        if any(not e.has(*unknowns) and not _vanishes(e) for e in cleared):
            return []
        left = [e for e in cleared if e.has(*unknowns)]
        if not unknowns:
            return [{}]
        if not left:
            raise ZsymError(
                f"There are infinitely many equilibria: the equations leave {unknowns[0]} free."
            )
        for equation in left:
            if len(present := [x for x in unknowns if equation.has(x)]) == 1:
                return self._with_values(
                    left, equation, unknowns, present[0], self._one_unknown(equation, present[0])
                )
        for equation in left:
            for x in unknowns:
                if (slope := equation.diff(x)) != 0 and not slope.has(*unknowns):
                    return self._with_values(
                        left, equation, unknowns, x, [-equation.xreplace({x: sp.S.Zero}) / slope]
                    )
        for equation in left:
            pieces = (
                [piece for piece, _ in sp.factor_list(equation)[1] if piece.has(*unknowns)]
                if equation.is_polynomial(*unknowns)
                else []
            )
            if len(pieces) > 1:
                others = [e for e in left if e is not equation]
                return [
                    point for piece in pieces for point in self.solve([piece, *others], unknowns)
                ]
        return self._by_resultant(left, unknowns)

    def _with_values(
        self,
        equations: list[sp.Expr],
        used: sp.Expr,
        unknowns: list[sp.Symbol],
        x: sp.Symbol,
        values: list[sp.Expr],
    ) -> list[Point]:
        self.log.append((used, x, values))
        rest = [y for y in unknowns if y != x]
        return [
            point | {x: value.xreplace(point)}
            for value in values
            for point in self.solve(
                [e.xreplace({x: value}) for e in equations if e is not used], rest
            )
        ]

    def _by_resultant(self, equations: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[Point]:
        x, rest = unknowns[0], unknowns[1:]
        holding = [e for e in equations if e.has(x)]
        if len(equations) < len(unknowns):
            raise ZsymError(
                "There are infinitely many equilibria: the equations do not fix every state."
            )
        if not holding or not all(e.is_polynomial(x) for e in holding):
            raise ZsymError("These equations for the equilibria cannot be solved in closed form.")
        reduced = [e for e in equations if not e.has(x)] + [
            sp.resultant(holding[0], e, x) for e in holding[1:]
        ]
        return [
            point | own
            for point in self.solve(reduced, rest)
            for own in self.solve([e.xreplace(point) for e in holding], [x])
        ]

    def _one_unknown(self, equation: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
        y = sp.Dummy("y")
        radicals = {p for p in equation.atoms(sp.Pow) if p.base == x and p.exp.is_Rational}
        order = lcm(*(p.exp.q for p in radicals))
        functions = {
            f
            for f in equation.atoms(sp.Function, sp.Pow)
            if f.has(x) and not (f.is_Pow and (f.exp.is_Integer or f in radicals))
        }
        if not functions:
            values = _polynomial_roots(
                equation.xreplace({p: y ** (p.exp * order) for p in radicals}).xreplace(
                    {x: y**order}
                ),
                y,
            )
            return [
                exact(v**order).expr
                for v in values
                if order == 1 or v.free_symbols or exact(v) >= 0
            ]
        inner, *more = functions
        if (
            not more
            and not equation.xreplace({inner: y}).has(x)
            and (inner.func in _INVERSES or (inner.is_Pow and not inner.exp.has(x)))
        ):
            self.periodic |= inner.func in (sp.sin, sp.cos, sp.tan)
            invert = _INVERSES.get(inner.func, lambda v: [v ** (1 / inner.exp)])
            targets = [
                a
                for v in _polynomial_roots(equation.xreplace({inner: y}), y)
                for a in invert(v)
                if _is_real(a)
            ]
            return [
                value
                for target in dict.fromkeys(targets)
                for value in self._one_unknown(inner.args[0] - target, x)
            ]
        if equation.free_symbols != {x}:
            raise ZsymError(
                "These equations for the equilibria have no closed form: "
                "give numbers for the other symbols."
            )
        self.numeric = True
        return _sign_changes(equation, x)


def _vanishes(expr: sp.Expr) -> bool:
    return (
        abs(complex(balls.evaluate(expr))) < 1e-9
        if expr.has(sp.Float)
        else not expr.has(sp.nan, sp.zoo) and not exact(expr)
    )


def _is_real(value: sp.Expr) -> bool:
    if value.free_symbols:
        return True
    return bool(value.is_finite) and bool(balls.accurate(value).imag.contains(0))


def _polynomial_roots(expr: sp.Expr, y: sp.Symbol) -> list[sp.Expr]:
    try:
        poly = ratio_of(expr, y).cancelled().num
    except NotRational:
        raise ZsymError(
            "These equations for the equilibria cannot be solved in closed form."
        ) from None
    return [
        pole.value.expr
        for pole in poles(poly)
        if not pole.pair and (pole.value.symbols or is_real(pole.value))
    ]


def _sign_changes(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    function = balls.compiled(expr)

    def value(at: float) -> float:
        found = function({x: at}, 0)
        return float(found.real) if found.is_finite() and found.imag.contains(0) else float("nan")

    grid = [SEARCHED * (i / 1500) ** 3 for i in range(-1500, 1501)]
    values, found = list(map(value, grid)), []
    for low, high, before, after in zip(grid, grid[1:], values, values[1:], strict=False):
        if before == 0:
            found.append(sp.S.Zero if not low else sp.Float(low, 15))
        elif before * after < 0:
            for _ in range(80):
                middle = (low + high) / 2
                low, high = (middle, high) if value(middle) * before > 0 else (low, middle)
            found.append(sp.Float(high, 15))
    return found
