"""The final value theorem, with its condition tested first."""

from __future__ import annotations

from functools import partial
from typing import Any

from zsym import scope
from zsym.algebra import functions as fn
from zsym.algebra.exact import Exact
from zsym.algebra.factoring import multiplicity
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import NotRational, Ratio
from zsym.algebra.roots import Pole, poles, side
from zsym.algebra.symbols import z
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Sentence
from zsym.reading.period import read_period
from zsym.reading.systems import delayed_parts
from zsym.second_route.transforms.final_value import is_final_value
from zsym.tasks.common import of, other_case, pole_value, require_causal, show_cancellation
from zsym.tasks.pictures import sequence_plot
from zsym.tasks.transforms.inverse import read_transform
from zsym.working import Given, Working, task

_DIFFERENCE = Ratio(Poly([-1, 1]), Poly([0, 1]))
_SIDES = {-1: "inside", 0: "on the circle", 1: "outside", None: "assumed inside"}


@task
def final_value(transform: Given, period: Given = None) -> Derivation:
    """Find the value at which a sequence settles, if it does.

    It is the limit of (1 − z⁻¹)F(z) as z → 1, provided that all poles of that product lie
    inside the unit circle.

    Args:
        transform: A rational function of z.
        period: A value for T, if the transform holds one.

    Results:
        value: The limit of f(k); None where there is none.

    Example:
        zsym final-value "0.5z/((z-1)(z-0.5))"
    """
    work = Working("Final value", read_period(period, transform))
    found = read_transform(work, transform)
    name = found.name or "F"
    work.given("# = #", of(name), found.shown)
    try:
        parts = delayed_parts(found.expr, z)
    except NotRational:
        raise ZsymError(
            "The poles of a transform can be tested only if it is a ratio of polynomials."
        ) from None
    if any(delay for delay, _ in parts):
        raise ZsymError(
            "Give the delay as a number, or leave it out: it does not change the final value."
        )
    ratio = show_cancellation(work, of(name), parts[0][1])
    require_causal(ratio)
    value = settle(work, ratio, name)
    record_final(work, "value", name, ratio, value)
    confirm_final(work, ratio, value)
    return work.finish(plot=sequence_plot(ratio, other_case(name)))


def pole_table(work: Working, found: list[Pole], continuous: bool = False) -> list[int | None]:
    """Each pole with its distance from 0, or its real part, and the side that it is on."""
    sides = [side(pole, continuous) for pole in found]
    words = (
        {-1: "left", 0: "on the axis", 1: "right", None: "assumed left"} if continuous else _SIDES
    )
    rows = []
    for pole, where in zip(found, sides, strict=True):
        with scope.aside():
            size: Any = fn.parts(pole.value)[0] if continuous else fn.modulus(pole.value)
        if size.symbols and not continuous and size.sign() is None:
            size = Formula("|#|", pole.value)
        if where is None:
            scope.assume("$Re(#) < 0$" if continuous else "$|#| < 1$", pole.value.expr)
        repeated = f", {pole.multiplicity} times" * (pole.multiplicity > 1)
        rows.append([pole_value(pole), Readable(size), words[where] + repeated])
    if rows:
        work.table([Formula("p"), Formula("Re(p)" if continuous else "|p|"), ""], rows)
    return sides


def settle(work: Working, transform: Ratio, name: str) -> Exact | None:
    """The steps of the theorem; None where it does not apply."""
    product = transform * _DIFFERENCE
    label = Formula("(1 - z^-1) #", of(name))
    work.step(
        "test poles",
        "The final value theorem needs every pole of $#$ inside the unit circle.",
        label,
    )
    work.show("# = #", label, product)
    sides = pole_table(work, poles(product.den))
    if 1 in sides or 0 in sides:
        grows = 1 in sides or multiplicity(transform.den, 1) > 1
        fate = "grows without bound" if grows else "keeps oscillating"
        work.say(
            f"A pole lies {'outside' if 1 in sides else 'on'} the circle: "
            f"the sequence {fate}, and the theorem does not apply."
        )
        return None
    value = product(1)
    work.step("final value", "The condition holds, so take the limit.")
    top, bottom = product.num(1), product.den(1)
    numbers = Formula("(#)/(#)", top, bottom) if bottom != 1 and top else value
    work.show(
        "# = lim_{z -> 1} # = # = #", of(other_case(name), Formula("oo")), label, numbers, value
    )
    return value


def record_final(
    work: Working, result: str, name: str, transform: Ratio, value: Exact | None
) -> None:
    check = partial(is_final_value, transform)
    if value is not None:
        work.result(result, value, "# = # ≈", of(other_case(name), Formula("oo")), check=check)
        return
    slip = "the final value theorem was used although a pole is not inside the unit circle"
    work.result(
        result,
        None,
        Sentence("There is no final value."),
        slips=[(slip, lambda: (transform * _DIFFERENCE)(1))],
        check=check,
    )


def confirm_final(work: Working, transform: Ratio, value: Exact | None) -> None:
    """Say how the check that `record_final` attaches goes."""
    if value is None:
        work.checked("The recursion, run very far ahead, does not settle.")
    elif transform.den.symbols:
        work.checked("The constant term of the sequence, the residue at $z = 1$, has this value.")
    else:
        work.checked("The recursion, run very far ahead, settles at this value.")
