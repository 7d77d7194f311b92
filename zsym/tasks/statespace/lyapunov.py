"""The discrete Lyapunov equation."""

from __future__ import annotations

import sympy as sp

from zsym import limits
from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.factoring import gcd
from zsym.algebra.matrix import Matrix, Singular
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Sentence, total
from zsym.reading.lists import read_square
from zsym.tasks.stability.stability import matrix_verdict
from zsym.tasks.statespace.loading import load_square
from zsym.working import Given, Working, task

_MOST_SHOWN = 4


@task
def lyapunov(A: Given, Q: Given = None) -> Derivation:
    """Solve AᵀPA − P = −Q, and decide stability from P.

    Args:
        A: A square matrix, or a state model.
        Q: A symmetric, positive definite matrix; I if omitted.

    Results:
        P: The solution; None where it is not unique.
        verdict: stable, marginal, unstable, or depends where symbols decide.

    Example:
        zsym lyapunov "[0 1; -0.5 -1]"
    """
    work = Working("Lyapunov equation")
    matrix = load_square(work, A)
    size = matrix.height
    limits.require(size, limits.LYAPUNOV_ORDER, "The order of a Lyapunov equation")
    weight = Matrix.identity(size) if Q is None or Q == "I" else read_square(Q, "Q")
    if weight.shape != matrix.shape:
        raise ZsymError(f"The sizes do not fit: Q must be {size}×{size}, as A is.")
    if weight != weight.T:
        raise ZsymError("Q must be symmetric.")
    work.given("Q = #", weight)
    try:
        P = _solve(work, matrix, weight)
    except Singular:
        work.step(
            "singular",
            "These equations are singular, since two eigenvalues multiply to 1. "
            "So $P$ is not unique, and the eigenvalues must decide.",
        )
        work.result("P", None, Sentence("There is no unique $P$."))
        _record_verdict(work, matrix_verdict(work, matrix) or "depends")
        work.confirm(
            gcd(matrix.characteristic, matrix.characteristic.reversed()).degree > 0,
            "The characteristic polynomial shares a root with its reverse, so two eigenvalues do "
            "multiply to 1.",
        )
        return work.finish()
    transposed = (
        "this solves APAᵀ − P = −Q, with A and its transpose exchanged",
        lambda: _solve(Working(), matrix.T, weight),
    )
    work.result("P", P, "P = # ≈", slips=[transposed])
    minors = _leading_minors(P)
    if all(minor.sign() == 1 or (minor.symbols and minor > 0) for minor in _leading_minors(weight)):
        work.step(
            "minors",
            "The system is stable exactly when $P$ is positive definite: "
            "when all its leading minors are positive.",
        )
        for i, minor in enumerate(minors, 1):
            work.show("Δ_# = # ≈", i, minor)
        signs = {minor.sign() for minor in minors}
        verdict = "unstable" if signs & {0, -1} else "depends" if None in signs else "stable"
    else:
        work.step(
            "eigenvalues",
            "$Q$ is not positive definite, so $P$ does not decide; the eigenvalues do.",
        )
        verdict = matrix_verdict(work, matrix) or "depends"
    _record_verdict(work, verdict)
    scratch = Working()
    scratch.step("eigenvalues", "")
    agrees = verdict == "depends" or matrix_verdict(scratch, matrix) in (verdict, None)
    work.confirm(
        matrix.T @ P @ matrix - P == -weight and agrees,
        "Put back in, $P$ satisfies the equation"
        + ", and the eigenvalues give the same verdict" * (not matrix.symbols)
        + ".",
    )
    return work.finish()


def _record_verdict(work: Working, verdict: str) -> None:
    words = {
        "depends": "Stability depends on the symbols.",
        "marginal": "The system is marginally stable.",
    }
    work.result("verdict", verdict, Sentence(words.get(verdict, f"The system is {verdict}.")))


def _leading_minors(matrix: Matrix) -> list[Exact]:
    return [matrix.part(range(i), range(i)).determinant for i in range(1, matrix.height + 1)]


def _solve(work: Working, A: Matrix, Q: Matrix) -> Matrix:
    size = A.height
    places = [(i, j) for i in range(size) for j in range(i, size)]
    names = {(i, j): sp.Symbol(f"p_{i + 1}{',' * (size > 9)}{j + 1}") for i, j in places}
    system = Matrix(
        [
            A[a, i] * A[b, j] + (A[b, i] * A[a, j] if a != b else ZERO) - int((a, b) == (i, j))
            for a, b in places
        ]
        for i, j in places
    )
    work.step(
        "equations",
        "$P$ is symmetric, so it has # unknown entries. "
        "Each entry of $A^T P A - P = -Q$ on or above the diagonal gives an equation.",
        len(places),
    )
    if size <= _MOST_SHOWN:
        work.show("P = #", sp.ImmutableMatrix(size, size, lambda i, j: names[min(i, j), max(i, j)]))
        for row, place in zip(system.rows, places, strict=True):
            work.show(
                "# = #",
                total(Formula("# #", c, x) for c, x in zip(row, names.values(), strict=True)),
                -Q[place],
            )
    values = dict(
        zip(places, system.solve(Matrix.column(-Q[place] for place in places)).entries, strict=True)
    )
    P = Matrix.build(size, size, lambda i, j: values[min(i, j), max(i, j)])
    work.step("solve", "Solve them.")
    work.show("P = #", P)
    return P
