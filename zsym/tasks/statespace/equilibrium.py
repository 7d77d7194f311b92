"""The equilibria of a nonlinear recursion, and their stability by linearising."""

from __future__ import annotations

import random
from typing import Any

import sympy as sp
from flint import arb

from zsym import scope
from zsym.algebra import balls, newton, rolle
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

Values = dict[sp.Symbol, float]
_TRIALS = 24


@task
def equilibrium(update: Given, input: Given = None) -> Derivation:
    """Find the equilibria of x(k+1) = f(x, u), and linearise at each.

    Where there may be more equilibria than are listed, the answer says where it looked.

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
    solver, trials = Solver(), _trials(others - inputs.keys(), inputs)
    points = _fixed_points(work, solver, maps, states, trials)
    verdicts = []
    if points:
        jacobian = sp.ImmutableMatrix([[rolle.slope(f, x) for x in states] for f in maps])
        work.step(
            "jacobian",
            "Near an equilibrium the deviations obey a linear model, whose matrix is the Jacobian.",
        )
        work.show("A = #", jacobian)
        verdicts = [_linearise(work, jacobian, point, states) for point in points]
    coordinates = [[_rounded(point[x]) for x in states] for point in points]
    rows = tuple((*row, verdict) for row, verdict in zip(coordinates, verdicts, strict=True))
    caveats = _caveats(solver)
    none = Sentence("No equilibrium was found." if caveats else "There is no equilibrium.")
    work.result("points", coordinates, Table((*states, ""), rows) if rows else none, kind="points")
    if not all(_is_fixed(maps, point, states, values) for point in points for values in trials):
        caveats.append(Sentence("A point counts only where the symbols make it a real solution."))
    remarks = Sentence(" ".join("#" * len(caveats)), *caveats) if caveats else None
    work.result("verdicts", verdicts, remarks)
    listed = [dict(zip(states, row, strict=True)) for row in coordinates]
    _confirm(work, solver, maps, states, listed, trials)
    return work.finish()


def _trials(symbols: set[sp.Symbol], inputs: Point) -> list[Values]:
    """Values for the free symbols: small and large, and of either sign where that is allowed."""
    symbols = symbols.union(*(value.free_symbols for value in inputs.values()))
    draw, positive = random.Random(0), scope.current().positive
    return [
        {
            x: 10 ** draw.uniform(-1 - i / 12, 0.5 + i / 8)
            * (1 if i % 2 == 0 or x in positive else draw.choice((-1, -1, 1)))
            for x in sorted(symbols, key=str)
        }
        for i in range(_TRIALS if symbols else 1)
    ]


def _rounded(value: sp.Expr) -> sp.Expr:
    return value.xreplace({number: sp.Float(number, 15) for number in value.atoms(sp.Float)})


def _caveats(solver: Solver) -> list[Sentence]:
    """Where more equilibria may lie."""
    found = [
        Sentence("Only one turn of the angle $#$ is listed.", turn.quantity)
        for turn in solver.turns
    ]
    found += [
        Sentence(
            "The search covered $-#1 <= #2 <= #1$; there may be equilibria beyond.",
            sp.Integer(round(span.high)) if span.high < 1e6 else sp.Float(span.high, 3),
            span.quantity,
        )
        for span in solver.ranges
    ]
    for x in dict.fromkeys(x for x, _ in solver.doubts):
        places = [sp.Float(place, 9) if place else 0 for y, place in solver.doubts if y == x]
        found.append(Sentence("The search could not decide right beside $# = #$.", x, places))
    return [sentence for i, sentence in enumerate(found) if sentence not in found[:i]]


def _confirm(
    work: Working,
    solver: Solver,
    maps: list[sp.Expr],
    states: list[sp.Symbol],
    points: list[Point],
    trials: list[Values],
) -> None:
    """Newton's method on the maps as they were given shares nothing with the solver."""
    windows = solver.turns + solver.ranges
    gaps = [f - x for f, x in zip(maps, states, strict=True)]
    system = newton.Equations(gaps, states)
    if points:
        work.confirm(
            all(_is_ever_fixed(maps, point, states, trials) for point in points),
            "One step of the recursion, computed in numbers, leaves each point where it is.",
        )

    def is_covered(place: Values) -> bool:
        return all(
            w.low <= float(balls.accurate(w.quantity, values=place).real) <= w.high for w in windows
        ) and all(abs(place[x] - at) > 1e-6 * (1 + abs(at)) for x, at in solver.doubts)

    missing = [
        place
        for values in trials[:2]
        for place in system.other_solutions(points, values)
        if is_covered(place | values)
    ]
    work.confirm(
        not missing,
        f"Newton's method, from # starting points, finds no {'other ' * bool(points)}equilibrium"
        + " within these limits" * bool(windows or solver.doubts)
        + " at test values of the symbols" * bool(trials[0])
        + ".",
        newton.STARTS,
    )


def _is_fixed(
    maps: list[sp.Expr], point: Point, states: list[sp.Symbol], values: Values, real: bool = True
) -> bool:
    """Whether one step leaves the point in place, as far as its digits tell."""
    exact_part = {x: value for x, value in point.items() if not value.has(sp.Float)}
    images = [f.xreplace(exact_part) for f in maps]
    if any(e.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for e in (*images, *point.values())):
        return False
    with balls.precision(300):
        try:
            place = {
                x: balls.evaluate(point[x], values) * arb(1, 0 if x in exact_part else 1e-14)
                for x in states
            }
            moves = [
                balls.evaluate(image, values | place) - place[x]
                for x, image in zip(states, images, strict=True)
            ]
        except balls.NoValue:
            return False
    return all(move.is_finite() and move.contains(0) for move in moves) and (
        not real or all(coordinate.imag.contains(0) for coordinate in place.values())
    )


def _is_ever_fixed(
    maps: list[sp.Expr], point: Point, states: list[sp.Symbol], trials: list[Values]
) -> bool:
    """A point with symbols need not be real at a trial: it may be so for other values."""
    real = not any(value.free_symbols for value in point.values())
    return any(_is_fixed(maps, point, states, values, real) for values in trials)


def _fixed_points(
    work: Working,
    solver: Solver,
    maps: list[sp.Expr],
    states: list[sp.Symbol],
    trials: list[Values],
) -> list[Point]:
    work.step("fixed points", "At an equilibrium the next state is the present one.")
    gaps = [f - x for f, x in zip(maps, states, strict=True)]
    for gap in gaps:
        work.show("# = 0", gap)
    with scope.aside():  # both signs of every root are tried, so none is assumed
        candidates = solver.solve(gaps, states)
    work.step("solve", "Solve, for one unknown at a time.")
    for equation, unknown, values in solver.log[:12]:
        if values:
            work.show("# = 0 => # = #", _rounded(equation), unknown, list(map(_rounded, values)))
        else:
            work.say("$# = 0$ gives no real $#$.", _rounded(equation), unknown)
    if solver.turns:
        work.say(
            "The solutions repeat with the period of the angle; those within one turn are listed."
        )
    if solver.numeric:
        work.say(
            "No formula solves this, so the line is cut into pieces on which the function or one "
            "of its derivatives keeps its sign, and the roots in each are found numerically."
        )
    points: list[Point] = []
    for candidate in candidates:
        if _is_ever_fixed(maps, candidate, states, trials):
            point = {x: _tidied(value) for x, value in candidate.items()}
            points += [point] * all(
                _place(point, states) != _place(known, states) for known in points
            )
    return sorted(points, key=lambda point: _place(point, states))


def _tidied(value: sp.Expr) -> sp.Expr:
    if value.has(sp.Float):
        return value.evalf(rolle.DIGITS)
    with scope.aside() as inner:
        tidy = exact(value).expr
    return value if inner.assumptions or tidy.has(sp.I) else tidy


def _place(point: Point, states: list[sp.Symbol]) -> list[tuple[float, float]]:
    values = (complex(balls.accurate(point[x])) for x in states)
    return [(float(f"{v.real:.14g}"), float(f"{v.imag:.14g}")) for v in values]


def _linearise(
    work: Working, jacobian: sp.ImmutableMatrix, point: Point, states: list[sp.Symbol]
) -> str:
    place: Any = [Formula("# = #", x, Readable(_rounded(point[x]))) for x in states]
    work.step("linearise", "At $#$:", place)
    entries = _rounded(jacobian.xreplace(point))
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
