"""The equilibria of a nonlinear recursion, and their stability by linearising."""

from __future__ import annotations

from typing import Any

import sympy as sp

from zsym.algebra import balls, nonlinear
from zsym.algebra.functions import exact
from zsym.algebra.matrix import Matrix
from zsym.algebra.nonlinear import Point, Solver
from zsym.algebra.roots import poles, side
from zsym.derivation import Derivation
from zsym.errors import ZsymError, suggestion
from zsym.formula import Formula, Readable, Sentence
from zsym.reading.earlier import Earlier
from zsym.reading.expressions import read, read_symbol
from zsym.reading.mappings import read_mapping
from zsym.steps import Table
from zsym.tasks.statespace.euler import read_states
from zsym.tasks.systems.transfer_function import listed_roots
from zsym.working import Given, Working, task


@task
def equilibrium(update: Given, input: Given = None) -> Derivation:
    """Find the equilibria of x(k+1) = f(x, u), and linearise at each.

    Args:
        update: For each state its next value, such as {"x": "3.2x(1 - x)"}; or a derivation by
            euler.
        input: Values for the inputs and other symbols, such as {"u": 1}.

    Results:
        points: The coordinates of each equilibrium.
        verdicts: For each: stable, unstable, depends, or undecided where linearising decides
            nothing.

    Example:
        zsym equilibrium "x = x - 0.5sqrt(x) + u" --input "u = 1"
    """
    if isinstance(update, Earlier) and "states" in update.results:
        update = dict(zip(map(str, update.results["states"]), update.answer, strict=True))
    work = Working("Equilibria")
    equations = read_states(update, "update")
    states = list(equations)
    for state, (_, shown) in equations.items():
        work.given("#(k + 1) = #", state, shown)
    others = {x for expr, _ in equations.values() for x in expr.free_symbols} - set(states)
    inputs = {
        read_symbol(name, "An input's name"): read(value).expr
        for name, value in read_mapping(input, "input", "u = 1").items()
    }
    for name, value in inputs.items():
        if name not in others:
            raise ZsymError(
                f"{name} is no input of these equations. "
                f"{suggestion(name.name, map(str, others)) if others else ''}"
            )
        work.given("# = #", name, value)
    maps = [expr.xreplace(inputs) for expr, _ in equations.values()]
    points = _fixed_points(work, maps, states)
    verdicts = []
    if points:
        jacobian = sp.ImmutableMatrix([[_slope(f, x) for x in states] for f in maps])
        work.step(
            "jacobian",
            "Near an equilibrium the deviations obey a linear model, whose matrix is the Jacobian.",
        )
        work.show("A = #", jacobian)
        verdicts = [_linearise(work, jacobian, point, states) for point in points]
    coordinates = [[point[x] for x in states] for point in points]
    rows = tuple((*row, verdict) for row, verdict in zip(coordinates, verdicts, strict=True))
    work.result(
        "points",
        coordinates,
        Table((*states, ""), rows) if rows else Sentence("There is no equilibrium."),
        kind="points",
    )
    work.result("verdicts", verdicts)
    stays = all(
        _is_fixed(maps, point, states, trial=1)
        or any(v.free_symbols for v in point.values())
        and _is_fixed(maps, point, states)
        for point in points
    )
    work.confirm(
        stays,
        "One step of the recursion, computed in numbers, leaves each point where it is."
        if points
        else "No candidate from the equations is a real point that the recursion leaves in place.",
    )
    return work.finish()


def _slope(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    real = sp.Dummy(real=True)
    return f.xreplace({x: real}).diff(real).xreplace({real: x})


def _is_fixed(maps: list[sp.Expr], point: Point, states: list[sp.Symbol], trial: int = 0) -> bool:
    with balls.precision(300):
        try:
            values = {x: balls.evaluate(point[x], trial=trial) for x in states}
        except balls.NoValue:
            return False
        symbolic = any(value.free_symbols for value in point.values())
        real = symbolic or all(value.imag.contains(0) for value in values.values())
        return (
            real
            and all(
                abs(balls.evaluate(f.xreplace(point), trial=trial) - values[x]) < 1e-9
                for f, x in zip(maps, states, strict=True)
                if not f.xreplace(point).has(sp.nan, sp.zoo)
            )
            and not any(f.xreplace(point).has(sp.nan, sp.zoo) for f in maps)
        )


def _fixed_points(work: Working, maps: list[sp.Expr], states: list[sp.Symbol]) -> list[Point]:
    work.step("fixed points", "At an equilibrium the next state is the present one.")
    gaps = [f - x for f, x in zip(maps, states, strict=True)]
    for gap in gaps:
        work.show("# = 0", gap)
    solver = Solver()
    candidates = solver.solve(gaps, states)
    work.step("solve", "Solve, for one unknown at a time.")
    for equation, unknown, values in solver.log[:12]:
        work.show("# = 0 => # = #", equation, unknown, values)
    if solver.periodic:
        work.say(
            "The solutions repeat with the period of the angle; those within one turn are listed."
        )
    if solver.numeric:
        work.say(
            "There is no closed form, so the solutions between $-#$ and $#$ are found numerically.",
            nonlinear.SEARCHED,
            nonlinear.SEARCHED,
        )
    points: list[Point] = []
    for candidate in candidates:
        if _is_fixed(maps, candidate, states):
            point = {x: v if v.has(sp.Float) else exact(v).expr for x, v in candidate.items()}
            points += [point] * all(
                _place(point, states) != _place(known, states) for known in points
            )
    return sorted(points, key=lambda point: _place(point, states))


def _place(point: Point, states: list[sp.Symbol]) -> list[float]:
    return [round(complex(balls.accurate(point[x])).real, 10) for x in states]


def _linearise(
    work: Working, jacobian: sp.ImmutableMatrix, point: Point, states: list[sp.Symbol]
) -> str:
    place: Any = [Formula("# = #", x, Readable(point[x])) for x in states]
    work.step("linearise", "At $#$:", place)
    entries = jacobian.xreplace(point)
    kinked = any(not exact(f.args[0].xreplace(point)) for f in jacobian.atoms(sp.sign))
    if kinked or entries.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        work.say("The map has no derivative here, so linearising decides nothing.")
        return "undecided"
    A = Matrix(map(exact, row) for row in entries.tolist())
    rounded = entries.has(sp.Float)
    work.show("A = #, λ = #", entries if rounded else A, Readable(listed_roots(A.characteristic)))
    sides = [
        0 if rounded and abs(abs(complex(p.value)) - 1) < 1e-9 else side(p)
        for p in poles(A.characteristic)
    ]
    verdict = (
        "unstable"
        if 1 in sides
        else "depends"
        if None in sides
        else "undecided"
        if 0 in sides
        else "stable"
    )
    work.say(
        {
            "unstable": "An eigenvalue lies outside the unit circle, so the point is unstable.",
            "depends": "The point is stable for those values of the symbols "
            "that put every eigenvalue inside the unit circle.",
            "undecided": "An eigenvalue lies on the unit circle, "
            "so the nonlinear terms decide, and linearising cannot.",
            "stable": "All eigenvalues lie inside the unit circle, so the point is stable.",
        }[verdict]
    )
    return verdict
