"""The values of a parameter for which a loop is stable."""

from __future__ import annotations

import cmath
from fractions import Fraction
from typing import Any, Literal

import sympy as sp

from zsym import scope
from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.functions import exact
from zsym.algebra.poly import Poly
from zsym.algebra.symbols import T, z
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Sentence
from zsym.reading.earlier import Earlier
from zsym.reading.expressions import read_symbol
from zsym.reading.lists import flat
from zsym.reading.period import Period, read_period
from zsym.reading.polynomials import NotPolynomial, read_characteristic
from zsym.tasks.stability import ranges
from zsym.tasks.stability.ranges import Range, between, conditions_for, stable_with
from zsym.tasks.stability.regions import several_parameters
from zsym.tasks.stability.schur_cohn import require_real
from zsym.tasks.systems.models import load_model
from zsym.working import Given, Working, refusal, task


@task
def stable_range(
    polynomial: Given = None,
    loop: Given = None,
    parameter: Given = None,
    period: Given = None,
    method: Literal["jury", "routh"] = "jury",
) -> Derivation:
    """Find the real values of a parameter for which a loop is stable.

    Args:
        polynomial: The characteristic polynomial.
        loop: Or the open loop, closed by unity negative feedback. One with no symbol gets a
            gain K.
        parameter: The symbol to solve for; it may be the period. Two give a region.
        period: The sampling period. With one, a loop in s goes behind a zero-order hold.
        method: Whose conditions to solve.

    Results:
        range: A set of open intervals; with two parameters, the set where the conditions hold.

    Example:
        zsym stable-range --loop "K/(s(s+1))" --period 1
    """
    if (polynomial is None) == (loop is None):
        raise ZsymError("Give either a polynomial or a loop.")
    wanted = (
        []
        if parameter is None
        else [read_symbol(item, "The parameter") for item in flat(parameter, "The parameters")]
    )
    clock = read_period(
        T if period is None and T in wanted and loop is not None else period, polynomial, loop
    )
    if clock.known is None and T in wanted:
        scope.current().positive.add(T)
        scope.assume("$T > 0$, as it is the period")
    work = Working("Stable range", clock)
    poly = _characteristic(work, polynomial, loop, bool(wanted))
    require_real(poly)
    symbols = sorted(poly.symbols, key=str)
    if missing := [x for x in wanted if x not in symbols]:
        raise refusal(
            "The parameter $#$ does not occur in the characteristic polynomial $#$.", missing, poly
        )
    if not symbols:
        raise ZsymError(
            "There is no parameter to solve for: the polynomial holds only numbers. "
            "Use jury to test it."
        )
    conditions, poly = conditions_for(work, poly, method)
    if len(symbols) > 1:
        free = [x for x in symbols if x not in scope.current().positive]
        return several_parameters(
            work, poly, conditions, wanted or (free if len(free) == 1 else symbols)
        )
    (unknown,) = symbols
    solved = [ranges.solve_condition(condition, unknown) for condition in conditions]
    work.step(
        "conditions",
        f"Solve each of {'Jury' if method == 'jury' and poly.var == z else 'Routh'}'s "
        "conditions for $#$.",
        unknown,
    )
    for condition, part in zip(conditions, solved, strict=True):
        long = any(value.size > 6 for value in condition.numbers.values)
        work.show(
            "# => #" if long else "# => # => #",
            condition.statement,
            *[condition.numbers] * (not long),
            part.shown(decimals=True),
        )
    found = ranges.intersection(solved, unknown)
    if any(part.numeric for part in solved):
        work.say(
            "Where $#$ stands both inside and outside a function, there is no closed form: "
            "those ends are found numerically, by a search up to $#$.",
            unknown,
            int(ranges.SEARCHED[1]),
        )
    work.step("intersect", "All the conditions must hold together.")
    work.add(found.shown(decimals=True))
    _show_crossings(work, poly, found, clock)
    work.result(
        "range",
        found.set,
        found.shown() if found.intervals else Sentence("No value of $#$ makes it stable.", unknown),
    )
    work.confirm(
        _agrees_with_roots(poly, found),
        "The roots are stable just inside each end, and no longer so just outside it."
        if found.ends
        else "The roots agree at values on either side of each condition's ends.",
    )
    return work.finish()


def _characteristic(work: Working, polynomial: Any, loop: Any, named: bool) -> Poly:
    if (
        isinstance(polynomial, Earlier)
        and polynomial.system
        and "characteristic" not in polynomial.results
        and not polynomial.system.state
    ):
        loop = polynomial
    elif polynomial is not None:
        try:
            poly, shown = read_characteristic(polynomial)
        except NotPolynomial:
            loop = polynomial
            scope.notice("The fraction is taken as the open loop.")
        else:
            work.given("#", shown)
            work.step("polynomial", "Collect the powers of $#$.", poly.var)
            work.show("F(#) = #", poly.var, poly)
            return poly
    model = load_model(work, loop, "L", continuous=True)
    ratio = model.ratio
    gain = exact(sp.Symbol("K")) if not ratio.symbols and not named else Exact(1)
    if gain != 1:
        scope.notice("The loop has no symbol, so a gain $K$ is put before it.")
    poly = ratio.den + ratio.num * gain
    if poly.degree < 1:
        raise ZsymError("The loop has no poles, so there is nothing to keep stable.")
    work.step(
        "characteristic polynomial",
        "The closed loop's poles solve $1 + # # = 0$.",
        gain,
        model.label,
    )
    work.show("F(#) = #", poly.var, poly)
    return poly


def _show_crossings(work: Working, poly: Poly, found: Range, clock: Period) -> None:
    import numpy as np

    rows = []
    for end in found.ends:
        if found.parameter in scope.current().positive and not end:
            continue
        with balls.precision(400):
            values = [
                complex(balls.evaluate(c.expr, {found.parameter: end.ball()}).mid())
                for c in poly.falling
            ]
            known = (
                None
                if clock.known is None
                else complex(balls.evaluate(clock.known.expr, {found.parameter: end.ball()})).real
            )
        candidates = (
            [complex(root) for root in np.roots(values)] if np.all(np.isfinite(values)) else []
        )
        margin = (
            (lambda r: abs(abs(r) - 1)) if poly.var == z else (lambda r: abs(r.real) / (1 + abs(r)))
        )
        on = sorted(
            {
                (round(r.real, 7) + 0.0, round(abs(r.imag), 7))
                for r in candidates
                if margin(r) < 1e-6
            }
        )
        for real, imaginary in on:
            place = Formula("# ± # j", real or 0, imaginary) if imaginary else round(real)
            turn = imaginary if poly.var != z else cmath.phase(complex(real, imaginary))
            angle = (turn or 0) if imaginary or poly.var != z or real > 0 else sp.pi
            frequency = [turn / known or 0] if known and poly.var == z else []
            rows.append([Readable(found.end(end, 1)), place, angle, *frequency])
    if rows:
        work.step(
            "crossings",
            "At each end a root reaches the "
            + ("unit circle." if poly.var == z else "imaginary axis."),
        )
        header = [
            Formula("#", found.parameter),
            Formula("#", poly.var),
            Formula("ω T" if poly.var == z else "ω"),
            "ω in rad/s",
        ]
        work.table(header[: len(rows[0])], rows)


def _agrees_with_roots(poly: Poly, found: Range) -> bool:
    bounded = found.parameter in scope.current().positive
    cuts = sorted(found.ends, key=float)
    points = [Exact(Fraction(x, 7)) for x in (-50, -3, 2, 11, 90)] if not found.numeric else []
    for low, high in zip([None, *cuts], [*cuts, None], strict=True):
        if low is None or high is None or low < high:
            points += [
                Exact(between(low, high, share)) for share in (Fraction(1, 997), Fraction(996, 997))
            ]
    tested = [p for p in points if (p > 0 or not bounded) and all(p != cut for cut in cuts)]
    return all(
        stable_with(poly, {found.parameter: point.top}) == found.holds(point) for point in tested
    )
