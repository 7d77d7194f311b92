"""The steady-state error, and the error constants."""

from __future__ import annotations

from itertools import combinations
from math import prod
from typing import Any

import sympy as sp

from zsym import scope
from zsym.algebra import balls
from zsym.algebra import functions as fn
from zsym.algebra.decomposition import sequence_of
from zsym.algebra.exact import ONE, ZERO, Exact
from zsym.algebra.factoring import multiplicity
from zsym.algebra.fractions import principal_part
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import Pole, poles, side
from zsym.algebra.symbols import s, t
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Sentence
from zsym.reading.period import Period, read_period
from zsym.reading.signals import Signal, read_signal
from zsym.reading.systems import delayed_parts
from zsym.tasks.loops.closing import closed_polynomial, show_closed_loop_stability
from zsym.tasks.stability.ranges import between, conditions_for, stable_values
from zsym.tasks.stability.signs import sign_over
from zsym.tasks.systems.models import load_model
from zsym.tasks.transforms.of_laplace import laplace_of
from zsym.tasks.transforms.ztransform import transform_input
from zsym.working import Given, Working, task

_CONSTANTS = ("Kp", "Kv", "Ka")


@task
def steady_state_error(loop: Given, reference: Given = "step", period: Given = None) -> Derivation:
    """Find the steady-state error of a unity feedback loop, once it is known to be stable.

    Kp = lim L, Kv = lim (z−1)L/T and Ka = lim (z−1)²L/T², as z → 1.

    Args:
        loop: The open loop L.
        reference: step, ramp, parabola (t²/2), or any signal.
        period: The sampling period. With one, a loop in s goes behind a zero-order hold.

    Results:
        error: Its limit; for a sinusoid, its amplitude; None if the loop is not stable.
        type: The number of integrators in the loop.
        Kp, Kv, Ka: The error constants.

    Example:
        zsym steady-state-error "5/(s(s+1))" --reference ramp --period 0.1
    """
    clock = read_period(period, loop, reference)
    work = Working("Steady-state error", clock)
    model = load_model(work, loop, "L", continuous=True)
    signal = read_signal(reference, named=True)
    work.given("r(#) = #", signal.var, signal.shown)
    stable = show_closed_loop_stability(work, model.ratio, model.label)
    ratio = model.ratio.cancelled()
    closed = closed_polynomial(model.ratio) if stable else None
    order, constants = error_constants(work, ratio, model.label, clock, closed)
    drive = _reference(work, signal, clock, model.continuous)
    error = drive / (1 + ratio)
    if stable:
        work.step("error", "The error is the reference divided by $1 + L$.")
        work.show("E(#1) = R(#1)/(1 + #2) = #3", ratio.var, model.label, error)
        value, words = _limit(work, error, drive, closed)
        work.result("error", value, f"{words} = # ≈")
    else:
        unchecked = (
            "the final value theorem was used although the closed loop is not stable",
            lambda: _limit(Working(), error, drive, None)[0],
        )
        work.result(
            "error",
            None,
            Sentence("The loop is not stable, so there is no steady-state error."),
            slips=[unchecked],
        )
    work.result("type", order, '"type" = #')
    for power, (name, constant) in enumerate(zip(_CONSTANTS, constants, strict=True)):
        without = (
            "this is another course's convention, without the division by T",
            lambda c=constant, p=power: c * clock.value.expr**p,
        )
        work.result(name, constant, f"K_{name[1]} = # ≈", slips=[without] * bool(power))
    _confirm(work, ratio, constants, clock)
    return work.finish()


def _origin(ratio: Ratio, clock: Period) -> tuple[Exact, Poly]:
    """Where an integrator's pole lies, and the factor that cancels it."""
    if ratio.var == s:
        return ZERO, Poly([0, 1], s)
    return ONE, Poly([-1, 1]) / (clock.value if not ratio.den(1) else ONE)


def _sign_where_stable(value: Exact, closed: Poly | None) -> int | None:
    """The one sign that a value has wherever the closed loop's polynomial is stable."""
    if (sign := sign_over(value)) is not None or closed is None or closed.degree < 1:
        return sign
    if len(closed.symbols) == 1:
        span = stable_values(closed, *closed.symbols)
        if (sign := sign_over(value, span)) is not None:
            return sign
    # What stability makes positive may be divided out.
    conditions = conditions_for(Working(), closed, "jury")[0]
    margins = [m for condition in conditions for m in condition.margins if m.sign() is None][:6]
    divisors = (prod(some, start=ONE) for n in (1, 2) for some in combinations(margins, n))
    return next(filter(None, ((value / divisor).sign() for divisor in divisors)), None)


def _infinity(factor: Exact, closed: Poly | None, what: str) -> sp.Expr:
    """∞ with the sign of the factor. Where the symbols decide that, the answer says so."""
    sign = _sign_where_stable(factor, closed)
    if sign is None:
        scope.assume(f"$# > 0$ (where it is negative, {what} $-oo$)", factor)
    return (sign or 1) * sp.oo


def error_constants(
    work: Working, ratio: Ratio, label: Any, clock: Period, closed: Poly | None
) -> tuple[int, list[sp.Expr]]:
    """The loop's type, and Kp, Kv and Ka."""
    point, factor = _origin(ratio, clock)
    order, var = multiplicity(ratio.den, point), ratio.var
    finite = (ratio * factor**order)(point)
    infinite = _infinity(finite, closed, "an infinite error constant is") if order else None
    constants = [
        infinite if i < order else finite.expr if i == order else sp.S.Zero for i in range(3)
    ]
    convention = (
        "" if var == s else " The constants here are per second, so they are divided by $T$."
    )
    work.step(
        "error constants",
        f"The loop has # at ${var} = #$, so it is of type #.{convention}",
        f"{order} pole{'s' * (order != 1)}",
        point,
        order,
    )
    weight = Formula("s") if var == s else Formula("(z - 1)/T")
    for power, (name, constant) in enumerate(zip(_CONSTANTS, constants, strict=True)):
        limit = f"K_{name[1]} = lim_{{{var} -> #}} #^# # = "
        if power == order:
            left = (ratio * factor**order).cancelled()
            work.show(
                limit + f"#|_{{{var} = #}} = #", point, weight, power, label, left, point, constant
            )
        else:
            work.show(limit + "#", point, weight, power, label, constant)
    return order, constants


def _reference(work: Working, signal: Signal, clock: Period, continuous: bool) -> Ratio:
    if not continuous:
        return transform_input(work, signal, clock, "r")
    if signal.var not in (s, t) and signal.expr.has(signal.var):
        raise ZsymError(
            "The loop is continuous, so give the reference in t or in s, or give a period."
        )
    terms = (
        delayed_parts(signal.expr, s)
        if signal.var == s
        else laplace_of(sequence_of(signal.expr, t))
    )
    if len(terms) > 1:
        raise ZsymError(
            "For a continuous loop, give the reference as it is after its last switch, "
            "without delays."
        )
    work.step("input", "Transform the reference.")
    work.show("R(s) = #", terms[0][1])
    return terms[0][1]


def _limit(work: Working, error: Ratio, drive: Ratio, closed: Poly | None) -> tuple[Any, str]:
    """What is left of the error once the closed loop's own modes have died away."""
    continuous, point = error.var == s, Exact(int(error.var != s))
    lasting = []
    for pole in poles(drive.den):
        where = side(pole, continuous)
        if where is None:
            scope.assume("the reference's mode at $#$ dies away", pole.value.expr)
        elif where >= 0 and (count := multiplicity(error.den, pole.value)):
            lasting.append((type(pole)(pole.value, count, pole.factor, pole.pair), where))
    divided = error if continuous else error * Ratio.power(-1)
    if growing := [pole for pole, where in lasting if where > 0 or pole.multiplicity > 1]:
        return _growth(work, divided, growing, closed)
    waves = [pole for pole, _ in lasting if pole.value != point]
    weight = Ratio.power(1, s) if continuous else Ratio(Poly([-1, 1]), Poly([0, 1]))
    offset = (error * weight)(point)
    if not waves:
        work.step("final value", "The loop is stable, so the final value theorem applies.")
        work.show(
            "e_ss = lim_{s -> 0} s E(s) = #|_{s = 0} = #"
            if continuous
            else "e_ss = lim_{z -> 1} (1 - z^-1) E(z) = #|_{z = 1} = #",
            (error * weight).cancelled(),
            offset,
        )
        _confirm_limit(work, error, weight, point, offset)
        return offset, "e_ss"
    if len(waves) > 1:
        raise ZsymError(
            "The reference has several frequencies, so the error has no one amplitude: "
            "take them one at a time."
        )
    residue = principal_part(divided, waves[0]).coefficients[0]
    size = fn.kept_sqrt(sum((part**2 for part in fn.parts(residue)), ZERO)) * len(waves[0].members)
    work.step(
        "amplitude",
        "The reference's poles on the boundary remain, so the error keeps oscillating"
        + " about $#$" * bool(offset)
        + ".",
        *[offset] * bool(offset),
    )
    work.show(
        '"amplitude" = # |Res_{# = #} #| = #',
        len(waves[0].members),
        error.var,
        waves[0].value,
        Formula("E(s)" if continuous else "E(z)/z"),
        size,
    )
    _confirm_limit(
        work, divided, Ratio(Poly([-waves[0].value, 1], error.var)), waves[0].value, residue
    )
    return size, '"amplitude of the error"'


def _growth(
    work: Working, divided: Ratio, growing: list[Pole], closed: Poly | None
) -> tuple[Any, str]:
    """The mode that grows fastest decides the sign, unless it oscillates."""
    continuous = divided.var == s

    def speed(pole: Pole) -> tuple[float, int, bool]:
        place = complex(pole.value)
        oscillates = pole.pair or (not continuous and place.real < 0)
        return round(place.real if continuous else abs(place), 12), pole.multiplicity, oscillates

    fastest = max(growing, key=speed)
    work.step(
        "growth",
        "$E$ has a pole at $#$ that is repeated or unstable, so the error grows without bound.",
        fastest.value,
    )
    if speed(fastest)[-1]:
        work.say("It oscillates as it grows.")
        return sp.oo, '"amplitude of the error"'
    lead = principal_part(divided, fastest).coefficients[-1]
    value = _infinity(lead, closed, "the error is")
    work.say("It takes the sign of that pole's leading coefficient, $#$.", lead)
    if closed is not None and _sign_where_stable(lead, closed):
        _confirm_sign(work, divided, fastest.value, closed, value)
    return value, "e_ss"


def _confirm_sign(work: Working, divided: Ratio, pole: Exact, closed: Poly, value: sp.Expr) -> None:
    if len(closed.symbols) > 1 or closed.degree < 1:
        return
    trials = [
        {symbol: between(*interval)}
        for symbol in closed.symbols
        for interval in stable_values(closed, symbol).intervals
    ]
    beside = divided.expr.xreplace({divided.var: pole.expr + sp.Rational(1, 10**40)})
    work.confirm(
        all(
            (balls.accurate(beside, values=values).real > 0) == (value is sp.oo)
            for values in trials or [{}]
        ),
        "Evaluated in numbers just beyond the pole"
        + ", in each stable range" * bool(trials)
        + ", the error's transform has this sign.",
    )


def _near(ratio: Ratio, weight: Ratio, point: Exact, value: Any) -> bool:
    """Whether ratio·weight has this value, or is very large, a hair from the point."""
    with balls.precision(4000):
        place = point.ball() + balls.probe() / 10**60
        found = ratio.ball(place) * weight.ball(place)
        return bool(
            abs(found) > 1e25 if value.is_infinite else abs(found - balls.evaluate(value)) < 1e-25
        )


def _confirm_limit(work: Working, ratio: Ratio, weight: Ratio, point: Exact, value: Exact) -> None:
    work.confirm(
        _near(ratio, weight, point, value.expr),
        "Evaluated in numbers very near the pole, the error's transform gives the same value.",
    )


def _confirm(work: Working, ratio: Ratio, constants: list[sp.Expr], clock: Period) -> None:
    point, factor = _origin(ratio, clock)
    agrees = all(
        _near(ratio, Ratio(factor**power), point, value) for power, value in enumerate(constants)
    )
    work.confirm(
        agrees,
        "Evaluated in numbers very near $# = #$, the loop gives the same constants.",
        ratio.var,
        point,
    )
