"""The rank test and the Hautus test, for controllability and for its dual."""

from __future__ import annotations

from itertools import combinations, islice
from typing import Any

import sympy as sp

from zsym import scope
from zsym.algebra.exact import Exact
from zsym.algebra.matrix import Matrix
from zsym.algebra.roots import poles, roots, side
from zsym.formula import Formula, Readable, Sentence
from zsym.tasks.common import pole_value
from zsym.tasks.statespace.subspaces import fixed_polynomial, krylov_blocks
from zsym.tasks.systems.transfer_function import listed_roots
from zsym.working import Working

_MOST_MINORS = 200


def rank_tests(work: Working, A: Matrix, B: Matrix, dual: bool) -> None:
    """Both tests and their results. With `dual`, A and B are the transposes of A and C."""
    word, letter, size = ("observable", "O", A.height) if dual else ("controllable", "C", A.height)
    blocks = krylov_blocks(A, B)
    matrix = Matrix.beside(blocks)
    name, whole = Formula(f"W_{letter.lower()}"), matrix.T if dual else matrix
    products = [Formula("C A^#" if dual else "A^# B", i) for i in range(size)]
    work.step(
        "rank test",
        f"Form the {'rows' if dual else 'columns'} of the {word[:-2]}ility matrix, each from "
        "the one before.",
    )
    if 1 < size <= 6:
        work.show(
            "#",
            [
                Formula("# = #", label, block.T if dual else block)
                for label, block in list(zip(products, blocks, strict=True))[1:]
            ],
        )
    work.show("# = #", name, whole)
    if matrix.width == size:
        work.show("det(#) = #", name, matrix.determinant)
    work.show("rank(#) = #", name, matrix.rank)
    fixed = fixed_polynomial(A, B)
    pencil = Formula("rank([λ I - A; C])" if dual else "rank([λ I - A, B;])")
    work.step("hautus", "A mode $λ$ is lost where $# < #$.", pencil, size)
    # rank [f(A), B] gives the rank at every root of a factor f at once, and needs no root.
    ranks = [
        (
            pole,
            size - (size - Matrix.beside([A.put_into(pole.factor), B]).rank) // pole.factor.degree,
        )
        for pole in poles(A.characteristic)
    ]
    named = (
        Formula('"roots of" #', p.factor)
        if p.is_root_object and p.value.symbols
        else Readable(pole_value(p))
        for p, _ in ranks
    )
    rows = [
        [label, rank, word if rank == size else "lost"]
        for label, (_, rank) in zip(named, ranks, strict=True)
    ]
    work.table(
        [Formula("λ"), "rank", ""],
        (
            row
            for i, row in enumerate(rows)
            if not ranks[i][0].value.symbols
            or all(ranks[i][0].factor is not p.factor or not p.is_root_object for p, _ in ranks[:i])
        ),
    )
    _record_verdict(work, word, matrix, fixed)
    work.result("matrix", whole)
    work.result("rank", matrix.rank, '"rank" = #')
    work.result(
        "lost_modes",
        roots(fixed),
        Sentence("The lost modes are at $λ = # ≈$.", listed_roots(fixed)) if fixed.degree else None,
        kind="roots",
    )
    agree = (
        all((rank < size) == (not fixed % pole.factor) for pole, rank in ranks)
        and fixed.degree == size - matrix.rank
    )
    work.confirm(
        agree,
        "The Hautus test finds the same lost modes as the rank test."
        if fixed.degree
        else "The Hautus test agrees with the rank test: no mode is lost.",
    )


def _record_verdict(work: Working, word: str, matrix: Matrix, fixed: Any) -> None:
    size = matrix.height
    if matrix.rank < size:
        sides = {side(pole) for pole in poles(fixed)}
        milder = "detectable" if word == "observable" else "stabilizable"
        remark = (
            ""
            if None in sides
            else f" The lost modes are stable, so it is {milder}."
            if sides == {-1}
            else f" A lost mode is not stable, so it is not {milder} either."
        )
        work.result(word, False, Sentence(f"The system is not {word}.{remark}"))
        return
    minors: list[Exact] = []
    for columns in islice(
        combinations(range(matrix.width), size), _MOST_MINORS if matrix.symbols else 0
    ):
        minor = matrix.part(range(size), columns).determinant
        if minor and all((minor / known).symbols for known in minors):
            minors.append(minor)
    if not minors or any(minor.sign() is not None for minor in minors):
        work.result(word, True, Sentence(f"The system is {word}."))
        return
    scope.assume("the ranks are those for general values of the symbols")
    condition = sp.Or(*(sp.Ne(minor.expr, 0, evaluate=False) for minor in minors))
    work.result(word, condition, Sentence(f"The system is {word} exactly when $#$.", condition))
