"""A hold's model answers samples as the plant answers the signal that the hold makes of them."""

from __future__ import annotations

from flint import acb

from zsym.algebra.decomposition import ceiling
from zsym.algebra.exact import Exact
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.symbols import s
from zsym.algebra.system import Delayed, StateModel
from zsym.second_route.ball_matrices import exponential, identity
from zsym.second_route.defining_sum import sum_agrees
from zsym.second_route.sampled import impulse_samples

HOLDS = ("zoh", "foh", "foh-causal", "impulse")


def trial_input(method: str, period: Exact) -> tuple[Ratio, Ratio]:
    """The transform of some samples, and that of the signal which the hold makes of them."""
    if method == "zoh":  # 1, 1, 1, … become a step
        return Ratio(Poly([0, 1]), Poly([-1, 1])), Ratio.power(-1, s)
    if method == "foh":  # 0, T, 2T, … become t
        return Ratio(Poly([0, period]), Poly([1, -2, 1])), Ratio.power(-2, s)
    if method == "foh-causal":  # 1, 2, 3, … become 1 + t/T
        line = Ratio(Poly([1 / period, 1], s), Poly([0, 0, 1], s))
        return Ratio(Poly([0, 0, 1]), Poly([1, -2, 1])), line
    return Ratio.constant(1 / period), Ratio.constant(1, s)


def is_hold_model(plant: Delayed, period: Exact, method: str, model: Delayed) -> bool:
    """The plant's response comes from the matrix exponential."""
    samples, signal = trial_input(method, period)
    continuous = [(delay, ratio.times(signal)) for delay, ratio in plant]
    discrete = [(delay, ratio.times(samples)) for delay, ratio in model]
    return all(ratio.is_proper for _, ratio in continuous) and sum_agrees(
        discrete, lambda values: impulse_samples(continuous, period, values)
    )


def sampled_transform(signal: Delayed, period: Exact, point: acb) -> acb:
    """The defining sum at a point, as a geometric series in the matrix exponential."""
    total = acb(0)
    for delay, ratio in signal:
        first = delay / period
        first = first if first.symbols else Exact(ceiling(first))
        model = StateModel.controllable_form(ratio)
        value = model.D[0, 0].ball()
        if model.order:
            A, state = model.A.ball(), model.B.ball()
            if age := first * period - delay:
                state = exponential(A * age.ball()) * state
            series = identity(model.order) - exponential(A * period.ball()) / point
            value += (model.C.ball() * series.solve(state, nonstop=True))[0, 0]
        total += value * point ** -first.ball()
    return total
