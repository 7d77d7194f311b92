"""One written formula or number against the true one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from zsym import scope
from zsym.algebra import balls
from zsym.algebra.balls import NoValue
from zsym.algebra.ratio import NotRational, Ratio, ratio_of
from zsym.algebra.symbols import k, n, s, w, z
from zsym.checking.fitting import Fit
from zsym.checking.points import Point, aligned, identical, points_for, variable_of
from zsym.checking.verdict import EXACT, Verdict, best, verdict
from zsym.checking.written import CLOSE, Literal, Written
from zsym.formula import Formula, Readable, Sentence
from zsym.notation.tree import Node

ROUNDED = verdict("rounded", "It is right to the digits written.")
_DIFFERS = verdict("wrong", "It differs.")


def in_same_letters(claim: Written, truth: sp.Expr) -> tuple[Written, sp.Expr]:
    mine, theirs = aligned(claim.value, truth)
    return claim.mapped(lambda expr: expr.xreplace(mine)), truth.xreplace(theirs)


def judge_formula(claim: Written, truth: sp.Expr) -> Verdict:
    """The status, with no explanation of a wrong one unless a root has crossed the circle."""
    if any(value.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for value in (claim.value, truth)):
        return EXACT if claim.value == truth else _DIFFERS
    claim, truth = in_same_letters(claim, truth)
    if identical(claim.value, truth):
        return EXACT
    found = _as_written(claim, truth)
    if found.status != "rounded":
        found = best([found, _as_expanded(claim, truth)])
    if found.status == "close" and _crosses_circle(claim.value, truth):
        return verdict(
            "wrong",
            "It is within 2 %, but a root has moved from inside the unit circle to outside it.",
        )
    return found


def as_number(literal: Literal) -> Node:
    return Node("num", literal.digits or "1")


def _as_written(claim: Written, truth: sp.Expr) -> Verdict:
    template, literals = claim.template
    if not literals:
        return _DIFFERS
    # Decimals written alike, as in cos(1.96k) and sin(1.96k), are most likely one number.
    first = {own: symbol for symbol, own in reversed(literals.items()) if not own.is_whole}
    tied = {x: first[own] for x, own in literals.items() if first.get(own, x) != x}
    found = _DIFFERS
    if tied:
        rest = {x: own for x, own in literals.items() if x not in tied}
        found = _fitted(claim, template.xreplace(tied), rest, truth)
    return found if found is ROUNDED else best([found, _fitted(claim, template, literals, truth)])


def _fitted(
    claim: Written, template: sp.Expr, literals: dict[sp.Dummy, Literal], truth: sp.Expr
) -> Verdict:
    try:
        fit = Fit(template, literals, truth)
    except NoValue:
        return _DIFFERS
    alone = claim.is_lone_number
    precise = [i for i, own in enumerate(fit.literals) if not own.is_whole and own.significant > 1]
    attempts = [
        fit.independent(fit.by_precision(alone)),
        precise,
        fit.independent(fit.by_precision(True)),
    ]
    found = [_DIFFERS]
    for i, free in enumerate(attempts):
        if sorted(free) in map(sorted, attempts[:i]) or (numbers := fit.solve(free)) is None:
            continue
        off = [
            (own, true)
            for own, true in zip(fit.literals, numbers, strict=True)
            if not own.is_rounding_of(true, alone)
        ]
        if not off:
            return ROUNDED
        # Where several numbers share one error between them, each may carry only a part of it.
        share = 1 if free is not precise else len(fit.independent(free)) / len(free) / 2
        if all(
            own.is_close_to(float(own.value) + (true - float(own.value)) / share)
            for own, true in off
        ) and not (alone and truth.is_Integer and off[0][0].is_whole):
            own, true = max(off, key=lambda pair: abs(pair[1] / float(pair[0].value) - 1))
            found.append(
                verdict(
                    "close",
                    "It is within 2 %, as early rounding leaves it: $#$ stands for $#$.",
                    as_number(own),
                    true,
                )
            )
    return best(found)


@dataclass(frozen=True)
class Coefficient:
    """One coefficient of the expanded form, as claimed and as it is."""

    where: Sentence
    claimed: complex
    true: complex
    exact: Any

    @property
    def error(self) -> float:
        return (
            abs(self.claimed - self.true) / abs(self.true)
            if self.true
            else np.inf
            if self.claimed
            else 0.0
        )


def _ratios(claim: sp.Expr, truth: sp.Expr) -> tuple[Ratio, Ratio] | None:
    var = variable_of(claim, truth)
    if var not in (z, s, w) or claim.has(AppliedUndef) or truth.has(AppliedUndef):
        return None
    try:
        with scope.aside():
            return ratio_of(claim, var).cancelled(), ratio_of(truth, var).cancelled()
    except (NotRational, NoValue):
        return None


def coefficients(claim: sp.Expr, truth: sp.Expr) -> list[Coefficient] | None:
    """The two side by side over monic denominators, if these have one degree."""
    ratios = _ratios(claim, truth)
    if ratios is None or ratios[0].den.degree != ratios[1].den.degree:
        return None
    found = []
    for part in ("den", "num"):
        mine, theirs = (getattr(ratio, part) for ratio in ratios)
        place = {"num": " above the line", "den": " below the line"}[part] * bool(
            ratios[1].den.degree
        )
        for power in range(max(mine.degree, theirs.degree), -1, -1):
            where = (
                Sentence(f"the coefficient of $#${place}", Formula("#^#", theirs.var, power))
                if power
                else Sentence(f"the constant term{place}")
            )
            with balls.precision(200):
                pairs = [
                    [
                        complex(c.ball(trial).mid()) if c else 0j
                        for c in (mine[power], theirs[power])
                    ]
                    for trial in range(3)
                ]
            found.append(
                max(
                    (Coefficient(where, a, b, (mine[power], theirs[power])) for a, b in pairs),
                    key=lambda c: c.error,
                )
            )
    return found


def _as_expanded(claim: Written, truth: sp.Expr) -> Verdict:
    if not claim.value.free_symbols and not truth.free_symbols and not claim.is_lone_number:
        mine, true = (Point({}, 0).number(value) for value in (claim.value, truth))
        if all(
            abs(a - b) <= CLOSE * abs(b) + 1e-30
            for a, b in ((mine.real, true.real), (mine.imag, true.imag))
        ):
            return verdict(
                "close",
                "It is within 2 %: it is $#$, and the right value is $#$.",
                Readable(claim.value),
                Readable(truth),
            )
    found = coefficients(claim.value, truth)
    if not found or (farthest := max(found, key=lambda c: c.error)).error > CLOSE:
        return _DIFFERS
    return verdict(
        "close",
        "Multiplied out it is within 2 %: # is $#$ for $#$.",
        farthest.where,
        *map(Readable, farthest.exact),
    )


def _sizes(expr: sp.Expr) -> list[float]:
    """The distances from 0 of a function's poles, a polynomial's roots or a sequence's bases."""
    var = variable_of(expr)
    if var in (k, n):
        growths = {f for f in expr.atoms(sp.Pow, sp.exp) if f.as_base_exp()[1].has(var)}
        return [abs(Point({var: 1}, 0).number(f) / Point({var: 0}, 0).number(f)) for f in growths]
    if var != z or (ratios := _ratios(expr, expr)) is None or ratios[0].symbols:
        return []
    ratio = ratios[0]
    poly = ratio.den if ratio.den.degree > ratio.den.lowest else ratio.num
    return [abs(root) for root in np.roots([complex(c) for c in poly.falling])]


def _crosses_circle(claim: sp.Expr, truth: sp.Expr) -> bool:
    return sum(size > 1 + 1e-9 for size in _sizes(claim)) > sum(
        size > 1 - 1e-6 for size in _sizes(truth)
    )


def witness(claim: sp.Expr, truth: sp.Expr) -> Sentence | None:
    """Where the two differ: a coefficient, the first sample, or a point."""
    if any(value.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for value in (claim, truth)):
        return None
    if (found := coefficients(claim, truth)) and (
        farthest := max(found, key=lambda c: c.error)
    ).error > CLOSE:
        return Sentence(
            "Multiplied out, # is $#$, but should be $#$.",
            farthest.where,
            *map(Readable, farthest.exact),
        )
    var = variable_of(claim, truth)
    if claim.has(AppliedUndef) or truth.has(AppliedUndef):
        return None
    if var is None:
        return _witness_among_symbols(claim, truth)
    points = (
        points_for(claim, truth, 14)
        if var in (k, n)
        else [Point({var: i}, 0) for i in (2, 3, 5, 1, 7)]
    )
    values = [(p, p.number(claim), p.number(truth)) for p in points]
    values = [row for row in values if np.isfinite(row[1]) and np.isfinite(row[2])]
    floor = 0.01 * max((abs(true) for _, _, true in values[:4]), default=0)
    for tolerance in (1, 0):
        for point, mine, true in values:
            if abs(mine - true) > tolerance * (CLOSE * abs(true) + floor) + 1e-12 * abs(true):
                at = {x: sp.S(value) for x, value in point.values.items()}
                shown = [Readable(expr.xreplace(at).doit()) for expr in (claim, truth)]
                return Sentence(
                    "At $# = #$ it gives $#$, but should give $#$.", var, at[var], *shown
                )
    return None


def _witness_among_symbols(claim: sp.Expr, truth: sp.Expr) -> Sentence | None:
    symbols = sorted(claim.free_symbols | truth.free_symbols, key=str)
    at = {symbol: sp.S(value) for value, symbol in enumerate(symbols, 2)}
    shown = [Readable(expr.xreplace(at)) for expr in (claim, truth)]
    mine, true = (Point({}, 0).number(value.value) for value in shown)
    if not (np.isfinite(mine) and np.isfinite(true)) or mine == true:
        return None
    if symbols:
        place = [Formula("# = #", symbol, value) for symbol, value in at.items()]
        return Sentence("At $#$ it gives $#$, but should give $#$.", place, *shown)
    error = abs(mine - true) / abs(true) if true else np.inf
    return Sentence(f"It is {100 * error:.0f} % off.") if error < 1 else None
