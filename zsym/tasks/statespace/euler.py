"""Euler's method for a model that may be nonlinear."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

import sympy as sp

from zsym.algebra.symbols import k, t
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula
from zsym.reading.expressions import note_period, read, read_symbol
from zsym.reading.mappings import read_mapping
from zsym.reading.period import read_period
from zsym.second_route.statespace.euler import are_states, follows_tangent
from zsym.working import Given, Working, task

_TIMED = re.compile(r"((?<![A-Za-z])[A-Za-z](?:_?\{?\d+\}?|_\w)?)[(\[][knt][)\]]")


@task
def euler(dynamics: Given, period: Given = None) -> Derivation:
    """Discretize dx/dt = f(x, u) by Euler's method: x(k+1) = x(k) + T·f.

    Args:
        dynamics: For each state its derivative, such as {"x": "v", "v": "-sin(x) + u"}.
        period: The sampling period; the symbol T if omitted.

    Results:
        update: The next value of each state, in the states' order.
        states: The states.

    Example:
        zsym euler "x = v; v = -sin(x) + u" --period 0.1
    """
    clock = read_period(period, symbolic=True)
    work = Working("Euler's method", clock)
    equations = read_states(dynamics, "dynamics")
    step = clock.value.expr
    for state, (_, shown) in equations.items():
        work.given(r"\dot{#} = #", state, shown)
        note_period(shown)
    if step.free_symbols & equations.keys():
        raise ZsymError(f"{step} is both a state and the period: give the period another name.")
    slopes = {state: slope for state, (slope, _) in equations.items()}
    update = [state + step * slope.xreplace({t: k * step}) for state, slope in slopes.items()]
    work.step("difference", "Replace each derivative by the forward difference over one period.")
    for state, slope in slopes.items():
        work.show("(#1(k + 1) - #1(k))/#2 = #3", state, step, slope)
    work.step("solve", "Solve for the next state. On the right, every signal is taken at $k$.")
    for state, slope in slopes.items():
        work.show("#1(k + 1) = #1 + #2 #3", state, step, slope.xreplace({t: k * step}))
    lines = [Formula("#(k + 1) = #", *pair) for pair in zip(slopes, update, strict=True)]
    work.result("update", update, Formula("#", lines), check=partial(follows_tangent, slopes, step))
    work.result("states", list(slopes), check=partial(are_states, slopes))
    work.checked(
        "With numbers for the signals, following the given slope for one period leads to the "
        "same next state."
    )
    return work.finish()


def read_states(value: Any, what: str) -> dict[sp.Symbol, tuple[sp.Expr, Any]]:
    """Each state with its formula and the echo of that. x(k) and u(t) in it stand for x and u."""
    given = read_mapping(value, what, "x = v; v = -sin(x)")
    if not given:
        raise ZsymError(f"{what} is empty: give one formula for each state.")
    states = [read_symbol(name, "A state's name") for name in given]
    if len(set(states)) < len(states):
        raise ZsymError("A state has two formulas.")
    found = {}
    for state, formula in zip(states, given.values(), strict=True):
        text = _TIMED.sub(r"\1 ", formula) if type(formula) is str else formula
        own = read(text, bindings={"i": sp.Symbol("i")})
        found[state] = own.expr, own.shown
    return found
