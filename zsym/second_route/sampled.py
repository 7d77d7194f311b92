"""The samples of a signal in s, by the matrix exponential."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from flint import acb, acb_mat

from zsym.algebra.decomposition import ceiling
from zsym.algebra.exact import Exact
from zsym.algebra.system import Delayed, StateModel
from zsym.second_route.ball_matrices import exponential


def impulse_samples(
    terms: Delayed,
    period: Exact,
    values: dict[sp.Symbol, int],
    shifts: list[tuple[Exact, Exact]] | None = None,
) -> Callable[[int], acb]:
    """The samples of the signal by the matrix exponential, with no partial fractions."""
    shifts = shifts or [_shift(delay, period) for delay, _ in terms]
    starts = [int(whole.expr.xreplace(values)) for whole, _ in shifts]
    models = [StateModel.controllable_form(ratio) for _, ratio in terms]
    runs: list[tuple[acb_mat, acb_mat, list[acb_mat]]] = []

    def sample(i: int) -> acb:
        if i == 0:  # the precision may have changed since the last run
            runs.clear()
            for model, (_, advance) in zip(models, shifts, strict=True):
                A, B, C = _balanced(model)
                start = exponential(A * advance.ball()) * B if advance and model.order else B
                runs.append((exponential(A * period.ball()), C, [start]))
        value = acb(0)
        for model, first, (step, output, state) in zip(models, starts, runs, strict=True):
            if i == first:
                value += model.D[0, 0].ball()
            if i >= first and model.order:
                value += (output * state[0])[0, 0]
                state[0] = step * state[0]
        return value

    return sample


def _shift(delay: Exact, period: Exact) -> tuple[Exact, Exact]:
    """The first sample that a delayed signal reaches, and its age then."""
    samples = delay / period
    first = samples if samples.symbols else Exact(ceiling(samples))
    return first, first * period - delay


def _balanced(model: StateModel) -> tuple[acb_mat, acb_mat, acb_mat]:
    """A, B and C of a companion form, scaled so that A is about as large as its eigenvalues."""
    A, B, C, order = model.A.ball(), model.B.ball(), model.C.ball(), model.order
    if order < 4:
        return A, B, C
    radius = max((abs(A[order - 1, j]).upper() + 1).root(order - j).mid() for j in range(order))
    scale, inverse = acb_mat(order, order), acb_mat(order, order)
    for i in range(order):
        scale[i, i], inverse[i, i] = radius**i, radius**-i
    return inverse * A * scale, inverse * B, C * scale
