"""Gain, phase and modulus margins, from the roots of polynomials."""

from __future__ import annotations

from dataclasses import dataclass
from math import log, log10
from typing import Any

import sympy as sp
from flint import acb

from zsym.algebra import balls
from zsym.algebra import functions as fn
from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import census
from zsym.derivation import Derivation
from zsym.formula import Formula, Readable, Remarked, Sentence
from zsym.reading.period import read_period
from zsym.tasks.common import equation_form, show_cancellation
from zsym.tasks.loops.boundary import Axis, Circle
from zsym.tasks.loops.closing import closed_polynomial
from zsym.tasks.loops.frequency_plots import bode
from zsym.tasks.loops.peaks import find_peak, peak_agrees, response_at
from zsym.tasks.systems.models import load_model
from zsym.working import Given, Working, require_numbers, task


@dataclass(frozen=True)
class Crossing:
    """A frequency, with the margin there."""

    frequency: Exact
    margin: Exact


@task
def margins(loop: Given, period: Given = None) -> Derivation:
    """Find the gain, phase and modulus margins of a loop.

    The steps list every crossing, 0 and π/T included; the results are those nearest instability.

    Args:
        loop: The open loop, with numbers for coefficients.
        period: The sampling period. With one, a loop in s goes behind a zero-order hold.

    Results:
        gain_margin: A ratio; oo with no phase crossover.
        phase_margin_deg: oo with no gain crossover.
        modulus_margin: The least distance of L from −1.
        phase_crossover, gain_crossover: The frequencies in rad/s; None where there is none.

    Example:
        zsym margins "1/(s(s+1))" --period 1
    """
    clock = read_period(period, loop)
    work = Working("Stability margins", clock)
    model = load_model(work, loop, "L", continuous=True)
    require_numbers(model.ratio.symbols, "Finding margins")
    closed = closed_polynomial(model.ratio)
    ratio = show_cancellation(work, model.label, model.ratio)
    boundary = Axis() if model.continuous else Circle(clock.value)
    show_parts(work, boundary, ratio)
    phase = _phase_crossovers(work, boundary, ratio)
    gain = _gain_crossovers(work, boundary, ratio)
    work.step(
        "modulus margin",
        "The modulus margin is the least $|1 + L|$: one over the peak of $S = 1/(1 + L)$. "
        "That is at a stationary point or at an end.",
    )
    sensitivity = Ratio(ratio.den, ratio.den + ratio.num)
    peak = find_peak(work, boundary, sensitivity, Formula("S"))
    if census(closed, model.continuous).verdict != "stable":
        work.say(
            "Warning: the closed loop is not stable, so these figures are no margins of safety."
        )
    nearest_phase = min(phase, key=lambda c: abs(log(float(c.margin))), default=None)
    nearest_gain = min(gain, key=lambda c: abs(float(c.margin)), default=None)
    _record(work, nearest_phase, nearest_gain, peak.reciprocal)

    def pairs() -> list[tuple[acb, acb]]:
        found = [
            (response_at(boundary, ratio, c.frequency.ball()) * c.margin.ball(), acb(-1))
            for c in phase
        ]
        return found + [
            (-response_at(boundary, ratio, c.frequency.ball()), (c.margin.ball() / 180).exp_pi_i())
            for c in gain
        ]

    work.confirm(
        balls.same_values(pairs) and peak_agrees(boundary, sensitivity, peak),
        "Evaluated in complex numbers at these frequencies, the loop has these margins, and no "
        "point of a grid comes nearer to $-1$.",
    )
    step = None if model.continuous else 1.0 if clock.value.symbols else float(clock.value)
    scale = clock.value if not model.continuous and clock.value.symbols else 1
    marks = [
        (float(c.frequency * scale), text.format(float(c.margin)))
        for c, text in (
            (nearest_phase, "gain margin {:.3g}"),
            (nearest_gain, "phase margin {:.3g}°"),
        )
        if c is not None
    ]
    return work.finish(
        plot=lambda: bode(ratio, step, "Bode plot with margins", marks, margins=True)
    )


def show_parts(work: Working, boundary: Axis, ratio: Ratio) -> None:
    real, imaginary = boundary.products(ratio.num, ratio.den)
    work.step(
        "real and imaginary parts",
        f"Put ${ratio.var} = {boundary.point_shown}$ in $L = N/D$, multiply by the conjugate of "
        f"$D$, and write ${boundary.variable}$.",
    )
    work.show("Re(L) = #/#", real, boundary.squared(ratio.den))
    work.show(f"Im(L) = (#/#) {boundary.height_shown}", imaginary, boundary.squared(ratio.den))


def real_axis_points(boundary: Axis, ratio: Ratio) -> list[tuple[Exact, Exact]]:
    """Each x at which the response is real and finite, with its value there."""
    (real, imaginary), size = boundary.products(ratio.num, ratio.den), boundary.squared(ratio.den)
    inner = [x for x in boundary.within(imaginary) if x not in boundary.ends]
    return [
        (x, real(x) / size(x)) for x in (boundary.ends[0], *inner, *boundary.ends[1:]) if size(x)
    ]


def _phase_crossovers(work: Working, boundary: Axis, ratio: Ratio) -> list[Crossing]:
    found = [
        (x, Crossing(boundary.frequency(x), -1 / value))
        for x, value in real_axis_points(boundary, ratio)
        if value < 0
    ]
    work.step(
        "phase crossover",
        "At a phase crossover $L$ is real and negative, and the gain margin is $1/|L|$.",
    )
    if ratio and not boundary.products(ratio.num, ratio.den)[1]:
        work.say("Here $L$ is real at every frequency, so only the ends are listed.")
    _tabulate(work, found, "gain margin")
    return [crossing for _, crossing in found]


def _gain_crossovers(work: Working, boundary: Axis, ratio: Ratio) -> list[Crossing]:
    real, imaginary = boundary.products(ratio.num, ratio.den)
    equation = boundary.squared(ratio.num) - boundary.squared(ratio.den)
    found = []
    for x in boundary.within(equation):
        across = -imaginary(x) * boundary.height(x)
        found.append(
            (x, Crossing(boundary.frequency(x), fn.angle_of(-real(x), across) * 180 / fn.PI))
        )
    work.step(
        "gain crossover",
        "At a gain crossover $|N|^2 = |D|^2$, and the phase margin is $180° + ∠L$.",
    )
    if equation.degree > 0:
        work.show("# = 0", equation_form(equation))
    elif not equation:
        work.say("Here $|L| = 1$ at every frequency, so no one crossover stands out.")
    _tabulate(work, found, "phase margin in degrees")
    return [crossing for _, crossing in found]


def _tabulate(work: Working, found: list[tuple[Exact, Crossing]], margin: str) -> None:
    if found:
        work.table(
            [Formula("x"), Formula("ω"), margin],
            ([Readable(x), Readable(c.frequency), Readable(c.margin)] for x, c in found),
        )
    else:
        work.say("There is none.")


def _record(work: Working, phase: Crossing | None, gain: Crossing | None, modulus: Any) -> None:
    if phase is None:
        work.result("gain_margin", sp.oo, '"gain margin" = #')
    else:
        in_db = Remarked(20 * log10(float(phase.margin)) or 0, "dB")
        slip = (
            "this is the margin in dB; the result is a ratio",
            lambda: 20 * sp.log(phase.margin.expr, 10),
        )
        work.result(
            "gain_margin",
            phase.margin,
            Formula("#, #", Formula('"gain margin" = # ≈', phase.margin), in_db),
            slips=[slip],
        )
    work.result(
        "phase_margin_deg",
        sp.oo if gain is None else gain.margin,
        Formula(
            '"phase margin" = #', sp.oo if gain is None else Formula("#°", Readable(gain.margin))
        ),
    )
    work.result("modulus_margin", modulus, '"modulus margin" = # ≈')
    for name, crossing in (("phase_crossover", phase), ("gain_crossover", gain)):
        words = name.replace("_", " ")
        work.result(
            name,
            crossing and crossing.frequency,
            f'"{words}" = # ≈' if crossing else Sentence(f"There is no {words}."),
        )
