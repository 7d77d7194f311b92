"""The closed loop of an RST controller, and its robustness."""

from __future__ import annotations

from math import log10

import sympy as sp

from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import poles
from zsym.algebra.symbols import z
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Remarked, Sentence
from zsym.reading.earlier import Earlier
from zsym.reading.period import read_period
from zsym.reading.polynomials import read_delay_polynomial
from zsym.second_route.numerically import agree_at_probe
from zsym.steps import Layer, Panel, Plot
from zsym.tasks.design.loop_plots import loop_plot
from zsym.tasks.design.rst import plant_polynomials
from zsym.tasks.loops.boundary import Circle
from zsym.tasks.loops.frequency_plots import decibels, sweep
from zsym.tasks.loops.peaks import find_peak, peak_agrees
from zsym.tasks.systems.models import load_model
from zsym.tasks.transforms.final_value import pole_table
from zsym.working import Given, Working, task


@task
def rst_analysis(
    plant: Given, R: Given, S: Given = None, T: Given = None, period: Given = None
) -> Derivation:
    """Find the closed-loop poles and the sensitivities of an RST controller.

    Args:
        plant: The plant B/A; one in s goes behind a zero-order hold.
        R: A polynomial in q⁻¹, or a whole derivation by rst, which then gives S and T too.
        S: A polynomial in q⁻¹.
        T: Likewise; R if omitted.
        period: The sampling period.

    Results:
        P: AS + BR.
        tracking: BT/P.
        output_sensitivity: AS/P.
        input_sensitivity: −AR/P.
        modulus_margin: One over the peak of the output sensitivity; None with symbols.
        input_peak_db: The peak of the input sensitivity; None with symbols.

    Example:
        zsym rst-analysis "0.2q^-2/(1 - 0.8q^-1)" 0.5 --S "1 - 0.5q^-1" --T 1
    """
    clock = read_period(period, plant, R, S, T)
    work = Working("Analysis of an RST loop", clock)
    work.has_period_symbol = False
    model = load_model(work, plant)
    given = {"R": R, "S": S, "T": T}
    for name, value in list(given.items()):
        source = R if value is None else value
        if isinstance(source, Earlier) and name in source.results:
            given[name] = source.results[name]
    if given["S"] is None:
        raise ZsymError("Give S as well as R.")
    r, s_, t_ = (
        read_delay_polynomial(given["R"] if value is None else value, name)
        for name, value in given.items()
    )
    for name, poly in zip("RST", (r, s_, t_), strict=True):
        work.given(f"{name}(q^-1) = #", poly)
    B, A = plant_polynomials(work, model)
    P = A * s_ + B * r
    if not P[0]:
        raise ZsymError(
            "AS + BR has no constant term, so the loop is not causal: S must start with one."
        )
    work.step("poles", "The closed-loop poles are the roots of $P$.")
    work.show("P = A S + B R = # ≈", P)
    stable = bool(P.symbols) or all(where == -1 for where in pole_table(work, poles(P.reversed(z))))
    work.result("P", P, "P(q^-1) = # ≈")
    work.step(
        "sensitivities",
        "These lead from the reference to $y$, and from a disturbance of the output to "
        "$y$ and to $u$.",
    )
    paths = {
        "tracking": ("H = B T/P", B * t_),
        "output_sensitivity": ("S_yp = A S/P", A * s_),
        "input_sensitivity": ("S_up = -A R/P", -A * r),
    }
    for name, (formula, top) in paths.items():
        work.show(
            formula.replace("_yp", "_{yp}").replace("_up", "_{up}") + " = #/#",
            Readable(top),
            Readable(P),
        )
        work.result(name, top.expr / P.expr)
    closed = [Ratio.from_delays(top, P) for _, top in paths.values()]
    work.confirm(
        agree_at_probe(
            closed[1].ball, lambda x: 1 / (1 + model.ratio.ball(x) * r.ball(1 / x) / s_.ball(1 / x))
        ),
        "At two test points, $S_{yp}$ is $1/(1 + L)$ of the open loop $L = G R/S$.",
    )
    if any(ratio.symbols for ratio in closed[1:]):
        work.result("modulus_margin", None, Sentence("The peaks need numbers for the symbols."))
        work.result("input_peak_db", None)
        return work.finish()
    _peaks(work, Circle(clock.value), closed[1], closed[2], stable)
    responses = loop_plot(closed[0], Ratio.from_delays(A * t_, P), closed[1], model.plant, clock)
    step = 1.0 if clock.value.symbols else float(clock.value)
    return work.finish(
        plot=lambda: Plot(
            "Sensitivities and responses",
            [
                _sensitivities(closed[1], closed[2], step),
                *(responses().panels[:2] if responses else []),
            ],
        )
    )


def _peaks(work: Working, circle: Circle, output: Ratio, control: Ratio, stable: bool) -> None:
    peaks = []
    for ratio, label, words in ((output, "S_{yp}", "output"), (control, "S_{up}", "input")):
        work.step(
            "peak",
            f"On $q = e^(j θ)$, the peak of the {words} sensitivity is at a stationary point "
            "or at an end.",
        )
        peaks.append(find_peak(work, circle, ratio.cancelled(), Formula(label)))
    margin, gain = peaks[0].reciprocal, peaks[1].gain
    verdict = (
        "reaches 0.5, the usual least value"
        if peaks[0].gain is not None and peaks[0].gain <= 2
        else "is below 0.5, so the design is not robust enough"
    )
    verdict = verdict if stable else "means nothing here, as the closed loop is not stable"
    work.result(
        "modulus_margin",
        margin,
        Sentence(f"The modulus margin $ΔM = #$ {verdict}.", Readable(margin)),
    )
    in_db = (
        sp.oo if gain is None else 20 * sp.log(gain.expr, evaluate=gain.ring is None) / sp.log(10)
    )
    shown = Remarked(20 * log10(float(gain)) or 0, "dB") if gain else in_db
    work.result(
        "input_peak_db",
        in_db if gain is None or gain else -sp.oo,
        Formula("max(|S_{up}|) = #", shown),
    )
    agrees = all(
        peak_agrees(circle, ratio.cancelled(), peak)
        for ratio, peak in zip((output, control), peaks, strict=True)
    )
    work.confirm(agrees, "Each peak is reached at its frequency, and no point of a grid is higher.")


def _sensitivities(output: Ratio, control: Ratio, period: float) -> Panel:
    layers = []
    for ratio, label in ((output, "output sensitivity"), (control, "input sensitivity")):
        frequencies, values = sweep(ratio, period)
        layers.append(Layer("line", list(frequencies), decibels(values), label))
    ends = [min(layer.x[0] for layer in layers), layers[0].x[-1]]
    return Panel(
        "ω (rad/s)",
        "gain (dB)",
        [*layers, Layer("dashed", ends, [20 * log10(2)] * 2, "modulus margin 0.5")],
        logarithmic=True,
    )
