"""Closed forms in time, against iterating the model and against the power series."""

from __future__ import annotations

import sympy as sp
from flint import acb, acb_mat, fmpq

from zsym.algebra import balls
from zsym.algebra.matrix import Matrix
from zsym.algebra.ratio import Ratio
from zsym.algebra.sequence import Sequence
from zsym.algebra.simulation import ball_samples
from zsym.algebra.symbols import t
from zsym.algebra.system import StateModel
from zsym.second_route.ball_matrices import identity
from zsym.second_route.statespace.matrices import largest, pulse_states

_STIFF = 100  # at the test time, a mode so fast has died out below the digits that are compared


def is_exponential(A: Matrix, value: sp.Matrix) -> bool:
    times = [balls.sample("time")]
    with balls.precision(64):
        if (size := largest(A.ball())) > _STIFF:
            times.append(times[0] / fmpq(2) ** int(float(size.log_base(2))))
    return value.shape == A.shape and balls.same_values(
        lambda: [
            (summed, balls.evaluate(entry, {t: time}))
            for time in times
            for summed, entry in zip((A.ball() * time).exp().entries(), value, strict=True)
        ]
    )


def _pairs(formulas: list[sp.Expr], index: sp.Symbol, run: list[acb_mat]) -> list[tuple[acb, acb]]:
    functions = [balls.compiled(formula) for formula in formulas]
    return [
        (entry, function({index: i}, 0))
        for i, matrix in enumerate(run)
        for entry, function in zip(matrix.entries(), functions, strict=True)
    ]


def is_power(A: Matrix, index: sp.Symbol, value: sp.Matrix) -> bool:
    return value.shape == A.shape and balls.same_values(
        lambda: _pairs(list(value), index, pulse_states(A.ball(), identity(A.height), A.height + 2))
    )


def steps_compared(model: StateModel, drives: list[Ratio]) -> int:
    return model.order + sum(2 * drive.den.degree for drive in drives) + 3


def _iterated(
    model: StateModel, start: Matrix, drives: list[Ratio]
) -> tuple[list[acb_mat], list[acb_mat]]:
    """The states and the outputs."""
    count = steps_compared(model, drives)
    inputs = [ball_samples(drive, count) for drive in drives]
    A, B, C, D = (matrix.ball() for matrix in (model.A, model.B, model.C, model.D))
    states, outputs = [start.ball()], []
    for i in range(count):
        u = acb_mat(len(drives), 1, [samples[i] for samples in inputs])
        outputs.append(C * states[i] + D * u)
        states.append(A * states[i] + B * u)
    return states[:count], outputs


def is_state(
    model: StateModel, start: Matrix, drives: list[Ratio], index: sp.Symbol, value: sp.Matrix
) -> bool:
    return value.shape == start.shape and balls.same_values(
        lambda: _pairs(list(value), index, _iterated(model, start, drives)[0])
    )


def is_output(
    model: StateModel,
    start: Matrix,
    drives: list[Ratio],
    index: sp.Symbol,
    value: Sequence | sp.Matrix | None,
) -> bool:
    if value is None:
        return not model.C.height
    formulas = [value.expr] if isinstance(value, Sequence) else list(value)
    return len(formulas) == model.C.height and balls.same_values(
        lambda: _pairs(formulas, index, _iterated(model, start, drives)[1])
    )
