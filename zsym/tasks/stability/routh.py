"""Routh's test, through the bilinear map."""

from __future__ import annotations

from zsym.algebra.exact import ONE, Exact
from zsym.algebra.poly import Poly
from zsym.algebra.roots import Census
from zsym.algebra.symbols import w, z
from zsym.derivation import Derivation
from zsym.formula import Formula, Sentence, total
from zsym.reading.period import read_period
from zsym.reading.polynomials import read_characteristic
from zsym.tasks.stability.routh_table import build_table
from zsym.tasks.stability.schur_cohn import conditions_agree, positive, require_real
from zsym.tasks.stability.verdicts import (
    confirm_counts,
    record_counts,
    roots_picture,
    verdict_sentence,
)
from zsym.working import Given, Working, task


@task
def routh(polynomial: Given, period: Given = None) -> Derivation:
    """Test stability by Routh's table.

    A polynomial in z is first mapped by z = (1 + w)/(1 − w), which turns the inside of the unit
    circle into the left half-plane. One in s is tested as it is.

    Args:
        polynomial: A polynomial, an equation such as 1 + G = 0, or a list of coefficients.
        period: With a period, wT/2 stands in place of w.

    Results:
        verdict: stable, marginal, unstable, or depends where symbols decide.
        w_polynomial: The polynomial that is tested.
        first_column: The first column of the table; a zero pivot appears as the symbol epsilon.
        table: The rows.
        inside: The number of stable roots; None where symbols decide.
        on: The number on the boundary.
        outside: The number beyond it.

    Example:
        zsym routh "2z^3 + z^2 + z + 1"
    """
    clock = read_period(period, polynomial if period is not None else None)
    given, shown = read_characteristic(polynomial)
    require_real(given)
    work, continuous = Working("Routh's stability test", clock), given.var != z
    work.given("#", shown)
    mapped = (
        given if continuous else bilinear(work, given, ONE if period is None else clock.value / 2)
    )
    lost = given.degree - mapped.degree
    table = build_table(work, mapped)
    count, conditions = table.census(), table.conditions()
    if count is not None:
        work.step(
            "count",
            "Each change of sign in the first column is one unstable root. Here there # #.",
            "is" if count.outside < 2 else "are",
            count.outside or "none",
        )
        if table.auxiliaries:
            work.say(
                "The auxiliary polynomial has as many roots to the left as sign changes follow "
                "it, and as many to the right. That leaves # on the axis.",
                count.on,
            )
        count += Census(0, lost, 0, lost > 1)
        work.result("verdict", count.verdict, verdict_sentence(count, continuous))
    elif {1, -1} <= set(table.signs):
        work.result(
            "verdict",
            "unstable",
            Sentence("Unstable: the first column changes its sign, whatever the symbols are."),
        )
    elif lost or table.auxiliaries or table.perturbed:
        work.result(
            "verdict",
            "depends",
            Sentence(
                "Never stable, as the table is singular; the symbols decide whether it is marginal."
            ),
        )
    else:
        work.result(
            "verdict",
            "depends",
            Sentence(
                "Stable exactly when the first column keeps its sign: $#$.",
                [c.numbers for c in conditions],
            ),
        )
    backwards = (
        "the coefficients run backwards, as from another course's map z = (w + 1)/(w − 1)",
        lambda: mapped.reversed(degree=given.degree),
    )
    work.result("w_polynomial", mapped, kind="scaled", slips=[backwards])
    work.result("first_column", table.first_column)
    work.result("table", table.rows, kind="scaled")
    record_counts(work, count)
    if count is not None and not given.symbols:
        confirm_counts(work, given, count, continuous)
    else:
        singular = lost or table.auxiliaries or table.perturbed
        never = [positive(Formula("0 > 0"), Exact(0))] if singular else conditions
        work.confirm(
            conditions_agree(given, never, continuous),
            "At test values of the symbols, the first column keeps its sign just where the "
            "roots are stable.",
        )
    return work.finish(plot=roots_picture(given, continuous))


def bilinear(work: Working, poly: Poly, scale: Exact) -> Poly:
    """The polynomial under z = (1 + scale·w)/(1 − scale·w), times the denominator's power."""
    top, bottom, order = Poly([1, scale], w), Poly([1, -scale], w), poly.degree
    plus, minus = Formula("1 + # w", scale), Formula("1 - # w", scale)
    mapped = poly.substituted(top, bottom)
    work.step(
        "bilinear map",
        "Put $z = #/#$ and multiply by $#^#$. The inside of the circle becomes the "
        "left half-plane.",
        plus,
        minus,
        minus,
        order,
    )
    terms = (
        Formula("# #^# #^#", c, plus, i, minus, order - i)
        for i, c in reversed(list(enumerate(poly.rising)))
    )
    work.show("Q(w) = # = #", total(terms), mapped)
    if mapped.degree < order:
        work.say(
            "The degree drops by #: so many roots are at $z = -1$, on the circle, which goes "
            "to infinity.",
            order - mapped.degree,
        )
    return mapped
