"""Stability from the roots or the eigenvalues."""

from __future__ import annotations

from functools import partial

from zsym import scope
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.algebra.roots import Census, census, poles, roots, side
from zsym.algebra.system import StateModel
from zsym.derivation import Derivation
from zsym.formula import Formula, Sentence
from zsym.reading.period import read_period
from zsym.second_route.numerically import are_all_roots
from zsym.second_route.stability.stability import is_bibo, is_verdict, mixed_transfer
from zsym.tasks.common import pole_value
from zsym.tasks.stability import schur_cohn
from zsym.tasks.stability.ranges import conditions_for
from zsym.tasks.stability.signs import side_throughout, sign_over
from zsym.tasks.stability.verdicts import record_conditions, roots_picture, verdict_sentence
from zsym.tasks.statespace.resolvent import show_characteristic
from zsym.tasks.statespace.subspaces import minimal
from zsym.tasks.systems.models import echo_system, model_of
from zsym.tasks.systems.transfer_function import listed_roots
from zsym.tasks.transforms.expansion import factored
from zsym.tasks.transforms.final_value import pole_table
from zsym.working import Given, Working, task


@task
def stability(system: Given, period: Given = None) -> Derivation:
    """Decide stability from the poles or the eigenvalues, before any cancellation.

    Args:
        system: A transfer function, an equation or a state model.
        period: The sampling period. With one, a system in s goes behind a zero-order hold.

    Results:
        verdict: stable, marginal, unstable, or depends where symbols decide.
        bibo: Whether every bounded input gives a bounded output, which is decided after
            cancellation; None where symbols decide.
        roots: The roots of the characteristic polynomial.
        condition: Where symbols decide whether it is stable, what they must meet; else None.

    Example:
        zsym stability "A=[1 1; 0 1]"
    """
    work = Working("Stability", read_period(period, system))
    given, name = echo_system(work, system, "G")
    state = given.state
    if state:
        poly = show_characteristic(work, state.A, given.var)
        eye = Matrix.identity(state.order)
        B, C = (m if m.entries else eye for m in (state.B, state.C))
        visible = minimal(
            StateModel(state.A, B, C, Matrix.zero(C.height, B.width))
        ).A.characteristic.renamed(given.var)
        proper, ratio = True, mixed_transfer(state, given.var)
    else:
        ratio = model_of(work, given, name, continuous=True).ratio
        poly, visible, proper = ratio.den, ratio.cancelled().den, ratio.is_proper
        work.step(
            "characteristic polynomial",
            "The characteristic polynomial is the denominator, before any cancellation.",
        )
        work.show("# = 0", factored(poly))
    continuous = poly.var.name == "s"
    count = _locate(work, poly, continuous)
    eigenvectors = (
        count is not None and count.repeated_on and not count.outside and state is not None
    )
    if eigenvectors and count is not None and state is not None:
        judged: Census | None = Census(
            count.inside, count.on, 0, not _has_all_eigenvectors(work, state.A, continuous)
        )
    else:
        judged = count
    conditions = conditions_for(Working(), poly, "jury")[0] if count is None else []
    undecided = [c for c in conditions if any(sign_over(m) != 1 for m in c.margins)]
    if judged is not None:
        verdict, sentence = judged.verdict, verdict_sentence(judged, continuous)
    elif 1 in [side_throughout(pole, continuous) for pole in poles(poly)] or any(
        c.sign == -1 for c in conditions
    ):
        verdict, sentence = "unstable", Sentence("Unstable, whatever the symbols are.")
    elif any(c.sign == 0 for c in conditions):
        verdict = "depends"
        sentence = Sentence("Never stable; the symbols decide whether it is marginal.")
    elif undecided:
        verdict = "depends"
        sentence = Sentence("Stable exactly when $#$.", [c.numbers for c in undecided])
    else:
        verdict, sentence = "stable", Sentence("Stable, whatever the symbols are.")
    A = state.A if state else None
    work.result("verdict", verdict, sentence, check=partial(is_verdict, poly, A))
    bibo = _bibo(work, poly, visible, continuous, proper, verdict == "stable")
    words = {True: "It is BIBO stable.", False: "It is not BIBO stable.", None: ""}[bibo]
    work.result("bibo", bibo, Sentence(words) if words else None, check=partial(is_bibo, ratio))
    long = any(pole.is_root_object and pole.value.symbols for pole in poles(poly))
    work.result(
        "roots",
        roots(poly),
        None if long or not poly.degree else Formula('"roots" = # ≈', listed_roots(poly)),
        kind="roots",
        check=partial(are_all_roots, poly),
    )
    decided = verdict != "depends" or any(c.sign == 0 for c in conditions)
    record_conditions(work, poly, None if decided else undecided)
    if poly.symbols:
        work.checked("With numbers put in for the symbols, the roots lie where this says.")
    elif poly.degree:
        work.checked("A test on the coefficients, which needs no roots, gives the same verdict.")
    else:
        work.checked("There are no poles, so no mode can grow.")
    return work.finish(plot=roots_picture(poly, continuous))


def matrix_verdict(work: Working, A: Matrix) -> str | None:
    """The verdict on x(k + 1) = Ax(k) from the eigenvalues; None where symbols decide."""
    count = _count(A.characteristic, False)
    if count is None:
        outside = [pole for pole in poles(A.characteristic) if side_throughout(pole) == 1]
        if outside:
            work.say("The eigenvalue $#$ lies outside the unit circle.", pole_value(outside[0]))
        else:
            work.say("Where the eigenvalues lie depends on the symbols.")
        return "unstable" if outside else None
    _show_sides(work, A.characteristic, False)
    if count.repeated_on and not count.outside:
        return "marginal" if _has_all_eigenvectors(work, A, False) else "unstable"
    return count.verdict


def _show_sides(work: Working, poly: Poly, continuous: bool) -> None:
    """The table assumes a side that is not evident, so those that are proved stand apart."""
    found = poles(poly)
    pole_table(work, [pole for pole in found if side(pole, continuous) is not None], continuous)
    for pole in found:
        if side(pole, continuous) is None:
            relation = "<" if side_throughout(pole, continuous) == -1 else ">"
            work.say(
                (f"$Re(#) {relation} 0$" if continuous else f"$|#| {relation} 1$")
                + " for every value that $#$ may take.",
                pole.value,
                sorted(pole.value.symbols, key=str),
            )


def _count(poly: Poly, continuous: bool) -> Census | None:
    if not poly.symbols:
        return census(poly, continuous)
    count = Census(0, 0, 0)
    for pole in poles(poly):
        if (where := side_throughout(pole, continuous)) is None:
            return None
        inside, on, outside = (
            len(pole.members) * pole.multiplicity * (where == x) for x in (-1, 0, 1)
        )
        count += Census(inside, on, outside, bool(on) and pole.multiplicity > 1)
    return count


def _locate(work: Working, poly: Poly, continuous: bool) -> Census | None:
    schur_cohn.require_real(poly)
    count = _count(poly, continuous)
    if count is None:
        work.step(
            "conditions",
            "Where the roots lie depends on the symbols, so use the conditions on the "
            "coefficients.",
        )
        conditions_for(work, poly, "jury")
    elif poly.degree:
        work.step(
            "roots",
            "Find the roots, and "
            + ("their real parts." if continuous else "their distances from 0."),
        )
        _show_sides(work, poly, continuous)
    return count


def _has_all_eigenvectors(work: Working, A: Matrix, continuous: bool) -> bool:
    work.step(
        "eigenvectors",
        "A repeated eigenvalue on the boundary keeps the state bounded only if it has as many "
        "eigenvectors as its multiplicity.",
    )
    enough = True
    for pole in poles(A.characteristic):
        if pole.multiplicity > 1 and side_throughout(pole, continuous) == 0:
            vectors = (A.height - A.put_into(pole.factor).rank) // pole.factor.degree
            work.show("λ = # => n - rank(A - λ I) = #", pole_value(pole), vectors)
            work.say(
                "Its multiplicity is #, so "
                + (
                    "it has enough."
                    if vectors == pole.multiplicity
                    else "there is a Jordan block, and the state grows."
                ),
                pole.multiplicity,
            )
            enough &= vectors == pole.multiplicity
    return enough


def _bibo(
    work: Working, poly: Poly, visible: Poly, continuous: bool, proper: bool, stable: bool
) -> bool | None:
    with scope.aside():
        sides = [side_throughout(pole, continuous) for pole in poles(visible) if not stable]
    bibo = False if 0 in sides or 1 in sides or not proper else None if None in sides else True
    if visible.degree < poly.degree:
        work.step(
            "cancellation",
            "The factor $#$ cancels from the transfer function, so only the other roots matter "
            "between input and output.",
            factored(poly // visible),
        )
    return bibo
